// A few connections to PostgreSQL, opened as they are needed and closed when idle, since behind a
// pooler they are scarce.
#pragma once

#include "ahpack/core/base/mutex.h"
#include "ahpack/server/store/postgres_connection.h"

namespace ahpack {

// Thread-safe.
class PostgresPool final : public SqlConnection {
 public:
  PostgresPool(std::string uri, int most) : uri_(std::move(uri)), most_(most) {}

  // Never runs `work` twice, since a failed commit may have taken effect.
  absl::Status With(absl::FunctionRef<absl::Status(PostgresConnection&)> work);
  absl::StatusOr<SqlResult> Query(std::string_view sql,
                                  std::initializer_list<SqlValue> values) override;
  void CloseIdle();

 private:
  using Clock = std::chrono::steady_clock;
  using Connection = std::unique_ptr<PostgresConnection>;

  absl::StatusOr<Connection> Take();
  // Null if there is room for a new one.
  absl::StatusOr<Connection> Reserve(Clock::time_point deadline);
  void Return(Connection connection);

  const std::string uri_;
  const int most_;
  Mutex mutex_;
  std::condition_variable returned_;
  // With the time of its return; the latest last.
  std::vector<std::pair<Connection, Clock::time_point>> idle_ ABSL_GUARDED_BY(mutex_);
  int lent_ ABSL_GUARDED_BY(mutex_) = 0;
  int connecting_ ABSL_GUARDED_BY(mutex_) = 0;  // Of those.
  // Until then, callers share the connections that exist.
  Clock::time_point refused_until_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace ahpack
