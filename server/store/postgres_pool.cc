#include "ahpack/server/store/postgres_pool.h"

#include "ahpack/core/base/status.h"

namespace ahpack {

absl::StatusOr<PostgresPool::Connection> PostgresPool::Reserve(Clock::time_point deadline) {
  MutexLock lock(mutex_);
  for (;;) {
    while (!idle_.empty()) {
      Connection connection = std::move(idle_.back().first);
      idle_.pop_back();
      if (!connection->Usable()) continue;
      ++lent_;
      return connection;
    }
    if (lent_ == 0 || (lent_ < most_ && Clock::now() >= refused_until_)) {
      ++lent_;
      ++connecting_;
      return nullptr;
    }
    if (!lock.WaitUntil(returned_, deadline))
      return Error(absl::StatusCode::kUnavailable, "STORE_UNAVAILABLE",
                   "PostgreSQL: no connection has come free (--store-connections)");
  }
}

absl::StatusOr<PostgresPool::Connection> PostgresPool::Take() {
  constexpr std::chrono::seconds kPatience(10);
  for (const auto deadline = Clock::now() + kPatience;;) {
    AHPACK_ASSIGN(Connection connection, Reserve(deadline));
    if (connection) return connection;
    connection = std::make_unique<PostgresConnection>();
    absl::Status status = connection->Connect(uri_);
    const MutexLock lock(mutex_);
    --connecting_;
    if (status.ok()) return connection;
    --lent_;
    returned_.notify_one();
    // If others work, the database or its pooler is merely full.
    if ((lent_ == connecting_ && idle_.empty()) || Clock::now() >= deadline) return status;
    refused_until_ = Clock::now() + kPatience;
  }
}

void PostgresPool::Return(Connection connection) {
  const MutexLock lock(mutex_);
  if (connection->Usable()) idle_.emplace_back(std::move(connection), Clock::now());
  --lent_;
  returned_.notify_one();
}

absl::Status PostgresPool::With(absl::FunctionRef<absl::Status(PostgresConnection&)> work) {
  AHPACK_ASSIGN(Connection connection, Take());
  absl::Status status = work(*connection);
  Return(std::move(connection));
  return status;
}

absl::StatusOr<SqlResult> PostgresPool::Query(std::string_view sql,
                                              std::initializer_list<SqlValue> values) {
  SqlResult result;
  AHPACK_TRY(With([&](SqlConnection& connection) -> absl::Status {
    AHPACK_ASSIGN(result, connection.Query(sql, values));
    return absl::OkStatus();
  }));
  return result;
}

void PostgresPool::CloseIdle() {
  constexpr std::chrono::seconds kLongestIdle(2);
  const MutexLock lock(mutex_);
  while (idle_.size() > 1 && Clock::now() - idle_.front().second > kLongestIdle)
    idle_.erase(idle_.begin());
}

}  // namespace ahpack
