#include "ahpack/server/store/postgres_store.h"

#include "ahpack/core/base/mutex.h"
#include "ahpack/core/base/status.h"
#include "ahpack/server/store/postgres_connection.h"

namespace ahpack {
namespace {

// Opens connections as they are needed, and drops the ones that the database has closed.
class ConnectionPool final : public SqlConnection {
 public:
  explicit ConnectionPool(std::string uri) : uri_(std::move(uri)) {}

  // Never runs `work` twice, since a failed commit may have taken effect.
  absl::Status With(absl::FunctionRef<absl::Status(SqlConnection&)> work) {
    std::unique_ptr<PostgresConnection> connection = Take();
    absl::Status status;
    if (!connection || !connection->Usable()) {
      connection = std::make_unique<PostgresConnection>();
      status = connection->Connect(uri_);
    }
    if (status.ok()) {
      status = work(*connection);
    } else {
      connection.reset();
    }
    const MutexLock lock(mutex_);
    if (connection) idle_.push_back(std::move(connection));
    --lent_;
    returned_.notify_one();
    return status;
  }

  absl::StatusOr<SqlResult> Query(std::string_view sql,
                                  std::initializer_list<SqlValue> values) override {
    SqlResult result;
    AHPACK_TRY(With([&](SqlConnection& connection) -> absl::Status {
      AHPACK_ASSIGN(result, connection.Query(sql, values));
      return absl::OkStatus();
    }));
    return result;
  }

 private:
  // Five servers then fit PostgreSQL's default of 100 connections.
  static constexpr int kMaxConnections = 16;

  std::unique_ptr<PostgresConnection> Take() {
    MutexLock lock(mutex_);
    while (lent_ == kMaxConnections) lock.Wait(returned_);
    ++lent_;
    if (idle_.empty()) return nullptr;
    std::unique_ptr<PostgresConnection> connection = std::move(idle_.back());
    idle_.pop_back();
    return connection;
  }

  const std::string uri_;
  Mutex mutex_;
  std::condition_variable returned_;
  std::vector<std::unique_ptr<PostgresConnection>> idle_ ABSL_GUARDED_BY(mutex_);
  int lent_ ABSL_GUARDED_BY(mutex_) = 0;
};

class PostgresStore final : public SqlStore {
 public:
  PostgresStore(const std::string& uri, std::string description)
      : pool_(uri), description_(std::move(description)) {}

  absl::Status Open() {
    return Transact([](SqlConnection& connection) -> absl::Status {
      // Servers that start together take turns. The key is "ahpack" in ASCII.
      AHPACK_TRY(
          connection.Query("SELECT pg_advisory_xact_lock($1)", {std::int64_t{0x61687061636B}})
              .status());
      AHPACK_ASSIGN(const SqlResult tables,
                    connection.Query("SELECT 1 FROM pg_tables WHERE tablename = 'ahpack_format' "
                                     "AND schemaname = ANY (current_schemas(false))",
                                     {}));
      return PrepareTables(connection, {"BIGINT", "TEXT COLLATE \"C\"", "BYTEA"},
                           !tables.rows.empty());
    });
  }

  absl::Status Append(Uid uid, std::int64_t position, Reader catch_up, Composer compose) override {
    return Transact([&](SqlConnection& connection) -> absl::Status {
      AHPACK_ASSIGN(
          const SqlResult locked,
          connection.Query("SELECT length FROM ahpack_sessions WHERE uid = $1 FOR UPDATE", {uid}));
      if (locked.rows.empty()) return SessionGone();
      const std::int64_t length = locked.rows[0][0].number;
      if (length != position) AHPACK_TRY(ReadOn(connection, uid, position, catch_up));
      const std::optional<LogEntry> entry = compose();
      return entry ? AppendOn(connection, uid, length, *entry) : absl::OkStatus();
    });
  }

  bool shared() const override { return true; }
  std::string Describe() const override { return description_; }

 private:
  absl::Status Transact(absl::FunctionRef<absl::Status(SqlConnection&)> body) {
    return pool_.With([&](SqlConnection& connection) {
      return connection.Transact([&] { return body(connection); });
    });
  }
  SqlConnection& autocommit() override { return pool_; }

  ConnectionPool pool_;
  const std::string description_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Store>> OpenPostgresStore(const std::string& uri) {
  AHPACK_ASSIGN(const std::string description, DescribePostgresUri(uri));
  auto store = std::make_unique<PostgresStore>(uri, description);
  AHPACK_TRY(Annotate(store->Open(), "cannot open " + description));
  return store;
}

}  // namespace ahpack
