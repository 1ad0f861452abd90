#include "ahpack/server/store/sqlite_store.h"

#include <fcntl.h>
#include <sqlite3.h>
#include <sys/file.h>
#include <unistd.h>

#include <filesystem>
#include <map>

#include "ahpack/core/base/status.h"
#include "ahpack/core/base/text.h"
#include "ahpack/server/store/combiner.h"
#include "ahpack/server/store/sql_store.h"

namespace ahpack {
namespace {

class SqliteConnection final : public SqlConnection {
 public:
  absl::Status Open(const std::string& path) {
    constexpr int kBusyTimeoutMs = 5000;
    sqlite3* db = nullptr;
    const int code =
        sqlite3_open_v2(path.c_str(), &db,
                        SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE | SQLITE_OPEN_NOMUTEX, nullptr);
    db_.reset(db);
    if (code != SQLITE_OK) return Failure(code);
    sqlite3_busy_timeout(db, kBusyTimeoutMs);
    return absl::OkStatus();
  }

  absl::StatusOr<SqlResult> Query(std::string_view sql,
                                  std::initializer_list<SqlValue> values) override {
    AHPACK_ASSIGN(sqlite3_stmt * statement, Prepare(sql));
    const std::unique_ptr<sqlite3_stmt, decltype(&sqlite3_reset)> reset(statement, sqlite3_reset);
    int index = 0;
    for (const SqlValue& value : values) {
      if (const int code = Bind(statement, ++index, value); code != SQLITE_OK) return Failure(code);
    }
    SqlResult result;
    for (int code = sqlite3_step(statement); code != SQLITE_DONE; code = sqlite3_step(statement)) {
      if (code != SQLITE_ROW) return Failure(code);
      auto& cells = result.rows.emplace_back();
      for (int i = 0; i < sqlite3_column_count(statement); ++i)
        cells.push_back(ReadCell(statement, i));
    }
    result.changed_rows = sqlite3_changes64(db_.get());
    return result;
  }

 private:
  using Statement = std::unique_ptr<sqlite3_stmt, decltype(&sqlite3_finalize)>;

  absl::StatusOr<sqlite3_stmt*> Prepare(std::string_view sql) {
    if (const auto found = statements_.find(sql); found != statements_.end())
      return found->second.get();
    sqlite3_stmt* statement = nullptr;
    const int code = sqlite3_prepare_v2(db_.get(), sql.data(), static_cast<int>(sql.size()),
                                        &statement, nullptr);
    if (code != SQLITE_OK) return Failure(code);
    statements_.emplace(sql, Statement(statement, sqlite3_finalize));
    return statement;
  }

  static int Bind(sqlite3_stmt* statement, int index, const SqlValue& value) {
    if (const auto* number = std::get_if<std::int64_t>(&value))
      return sqlite3_bind_int64(statement, index, *number);
    if (const auto* blob = std::get_if<SqlBlob>(&value)) {
      return sqlite3_bind_blob64(statement, index, blob->bytes.data(), blob->bytes.size(),
                                 SQLITE_STATIC);
    }
    const std::string_view text = std::get<std::string_view>(value);
    return sqlite3_bind_text64(statement, index, text.data(), text.size(), SQLITE_STATIC,
                               SQLITE_UTF8);
  }

  static SqlResult::Cell ReadCell(sqlite3_stmt* statement, int column) {
    if (sqlite3_column_type(statement, column) == SQLITE_INTEGER)
      return {.number = sqlite3_column_int64(statement, column)};
    const auto* bytes = static_cast<const char*>(sqlite3_column_blob(statement, column));
    return {.bytes = std::string(std::string_view(bytes, sqlite3_column_bytes(statement, column)))};
  }

  absl::Status Failure(int code) const {
    const char* message = sqlite3_errmsg(db_.get());
    if (code == SQLITE_FULL)
      return Error(absl::StatusCode::kResourceExhausted, "STORE_FULL", "SQLite: {}", message);
    if (code == SQLITE_CORRUPT)
      return Error(absl::StatusCode::kDataLoss, "SESSION_DAMAGED", "SQLite: {}", message);
    return Error(absl::StatusCode::kUnavailable, "STORE_UNAVAILABLE", "SQLite: {}", message);
  }

  std::unique_ptr<sqlite3, decltype(&sqlite3_close)> db_{nullptr, sqlite3_close};
  std::map<std::string, Statement, std::less<>> statements_;
};

// Keeps a second server out. It is a file of its own, because SQLite's exclusive mode would keep
// backups out as well.
class ServerLock {
 public:
  ServerLock() = default;
  ServerLock(const ServerLock&) = delete;
  ServerLock& operator=(const ServerLock&) = delete;
  ~ServerLock() {
    if (fd_ >= 0) close(fd_);
  }

  absl::Status Acquire(const std::string& path) {
    fd_ = open(path.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, S_IRUSR | S_IWUSR);
    if (fd_ >= 0 && flock(fd_, LOCK_EX | LOCK_NB) == 0) return absl::OkStatus();
    return absl::FailedPreconditionError(errno == EWOULDBLOCK
                                             ? "another ahpackd is using it; give each server its "
                                               "own --store, or share a PostgreSQL store"
                                             : std::generic_category().message(errno));
  }

 private:
  int fd_ = -1;
};

class SqliteStore final : public SqlStore, private SqlConnection {
 public:
  absl::Status Open(const std::string& path) {
    std::error_code error;
    path_ = std::filesystem::weakly_canonical(std::filesystem::absolute(path, error), error);
    if (!error) std::filesystem::create_directories(path_.parent_path(), error);
    if (error) return absl::FailedPreconditionError(error.message());
    if (std::filesystem::is_directory(path_, error))
      return Invalid("it is a folder; name a file in it");
    AHPACK_TRY(lock_.Acquire(path_.string() + ".lock"));

    const MutexLock lock(mutex_);
    AHPACK_TRY(connection_.Open(path_));
    // In WAL mode, anything less may lose the last commits when the power fails.
    AHPACK_TRY(connection_.Execute("PRAGMA synchronous = FULL"));
    AHPACK_TRY(connection_.Execute("PRAGMA foreign_keys = ON"));
    // Debian's default overwrites a deleted session through the WAL, which a full disk cannot hold.
    AHPACK_TRY(connection_.Execute("PRAGMA secure_delete = FAST"));
    AHPACK_TRY(connection_.Execute("PRAGMA journal_size_limit = 67108864"));
    AHPACK_ASSIGN(
        const SqlResult tables,
        connection_.Query("SELECT count(*), sum(name = 'ahpack_format') FROM sqlite_master", {}));
    const bool exist = tables.rows.at(0)[1].number > 0;
    if (!exist && tables.rows[0][0].number > 0)
      return absl::FailedPreconditionError("it is another program's database");
    AHPACK_TRY(connection_.Transact([&] {
      mutex_.AssertHeld();
      return PrepareTables(connection_, {"INTEGER", "TEXT", "BLOB"}, exist);
    }));
    return connection_.Execute("PRAGMA journal_mode = WAL");
  }

  absl::Status Append(Uid uid, std::int64_t position, Reader /*catch_up*/,
                      Composer compose) override {
    const std::optional<LogEntry> entry = compose();
    if (!entry) return absl::OkStatus();
    PendingAppend append{uid, position, *entry, {}};
    commits_.Run(append, entry->record.size(),
                 [this](std::span<PendingAppend* const> group) { Commit(group); });
    return append.status;
  }

  std::string Describe() const override { return "sqlite:" + Printable(path_.string()); }

 private:
  struct PendingAppend {
    Uid uid;
    std::int64_t position;
    const LogEntry& entry;
    absl::Status status;
  };

  void Commit(std::span<PendingAppend* const> group) {
    const MutexLock lock(mutex_);
    const absl::Status status = connection_.Transact([&] {
      mutex_.AssertHeld();
      for (PendingAppend* append : group) {
        append->status = AppendOn(connection_, append->uid, append->position, append->entry);
        if (!absl::IsNotFound(append->status) && !absl::IsAborted(append->status))
          AHPACK_TRY(append->status);
      }
      return absl::OkStatus();
    });
    // One session's damage is only a reason to try again for the others.
    const absl::Status shared = absl::IsDataLoss(status) ? PositionMismatch() : status;
    for (PendingAppend* append : group) append->status.Update(shared);
  }

  SqlConnection& autocommit() override { return *this; }
  absl::StatusOr<SqlResult> Query(std::string_view sql,
                                  std::initializer_list<SqlValue> values) override {
    const MutexLock lock(mutex_);
    return connection_.Query(sql, values);
  }

  std::filesystem::path path_;
  ServerLock lock_;
  Combiner<PendingAppend> commits_;
  Mutex mutex_;
  SqliteConnection connection_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace

absl::StatusOr<std::unique_ptr<Store>> OpenSqliteStore(const std::string& path) {
  if (path.empty()) return Invalid("the store sqlite: needs a path");
  auto store = std::make_unique<SqliteStore>();
  AHPACK_TRY(Annotate(store->Open(path), "cannot open " + Printable(path)));
  return store;
}

}  // namespace ahpack
