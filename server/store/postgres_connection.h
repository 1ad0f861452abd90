// One libpq connection as an SqlConnection.
#pragma once

#include <libpq-fe.h>

#include <map>

#include "ahpack/server/store/sql_store.h"

namespace ahpack {

// The host and the database of `uri`. Refuses a URI that libpq would misread, since its errors
// could then quote a part of the password.
absl::StatusOr<std::string> DescribePostgresUri(const std::string& uri);

class PostgresConnection final : public SqlConnection {
 public:
  absl::Status Connect(const std::string& uri);
  // Whether it is still open and outside a transaction. Does not wait for the network.
  bool Usable();
  absl::StatusOr<SqlResult> Query(std::string_view sql,
                                  std::initializer_list<SqlValue> values) override;

 private:
  using Result = std::unique_ptr<PGresult, decltype(&PQclear)>;

  absl::Status Check(const Result& result) const;
  absl::Status Failure(absl::StatusCode code, const char* reason) const;

  std::unique_ptr<PGconn, decltype(&PQfinish)> connection_{nullptr, PQfinish};
  // The name of each prepared statement, by its text.
  std::map<std::string, std::string, std::less<>> prepared_;
};

}  // namespace ahpack
