// One libpq connection as an SqlConnection. It leaves nothing on the server between transactions,
// no setting and no prepared statement, so it works behind a pooler in transaction mode.
#pragma once

#include <libpq-fe.h>

#include <chrono>
#include <memory>

#include "ahpack/server/store/sql_connection.h"

namespace ahpack {

// The host and the database of `uri`. Refuses a URI that libpq would misread, since its errors
// could then quote a part of the password.
absl::StatusOr<std::string> DescribePostgresUri(const std::string& uri);

class PostgresConnection final : public SqlConnection {
 public:
  absl::Status Connect(const std::string& uri);
  // Whether it is still open and outside a transaction. Does not wait for the network.
  bool Usable();
  // Gives up, and closes the connection, if the database is silent for too long.
  absl::StatusOr<SqlResult> Query(std::string_view sql,
                                  std::initializer_list<SqlValue> values) override;

  // Whether the last transaction failed for want of a lock.
  bool lost_a_lock() const { return lost_a_lock_; }
  // Ends other servers' transactions that have long been waiting for their server, which must be
  // frozen or cut off. No timeout of PostgreSQL's does so in the middle of a message.
  void EndStalledTransactions();

 private:
  using Result = std::unique_ptr<PGresult, decltype(&PQclear)>;

  absl::Status Begin(bool durable) override;
  // The result of the last statement that was sent, or the first error.
  absl::StatusOr<Result> Receive(bool sent);
  absl::Status Await(short events, std::chrono::steady_clock::time_point deadline);
  absl::Status Check(const Result& result);
  absl::Status Failure(absl::StatusCode code, const char* reason) const;

  std::unique_ptr<PGconn, decltype(&PQfinish)> connection_{nullptr, PQfinish};
  bool lost_a_lock_ = false;
};

}  // namespace ahpack
