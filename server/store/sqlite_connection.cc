#include "ahpack/server/store/sqlite_connection.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "ahpack/core/base/status.h"

namespace ahpack {
namespace {

int Bind(sqlite3_stmt* statement, int index, const SqlValue& value) {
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

SqlResult::Cell ReadCell(sqlite3_stmt* statement, int column) {
  if (sqlite3_column_type(statement, column) == SQLITE_INTEGER)
    return {.number = sqlite3_column_int64(statement, column)};
  const auto* bytes = static_cast<const char*>(sqlite3_column_blob(statement, column));
  return {.bytes = std::string(std::string_view(bytes, sqlite3_column_bytes(statement, column)))};
}

}  // namespace

absl::Status SqliteConnection::Open(const std::string& path, bool writable) {
  constexpr int kBusyTimeoutMs = 5000;
  sqlite3* db = nullptr;
  const int code = sqlite3_open_v2(
      path.c_str(), &db,
      (writable ? SQLITE_OPEN_READWRITE : SQLITE_OPEN_READONLY) | SQLITE_OPEN_NOMUTEX, nullptr);
  db_.reset(db);
  if (code != SQLITE_OK) return Failure(code);
  // SQLite falls back to this without a word.
  if (writable && sqlite3_db_readonly(db, "main") != 0)
    return absl::FailedPreconditionError("it is read-only to this user");
  sqlite3_busy_timeout(db, kBusyTimeoutMs);
  return absl::OkStatus();
}

absl::Status SqliteConnection::Begin(bool durable) {
  // In WAL mode NORMAL may lose the last commits when the power fails, but keeps their order. The
  // pragma acts as it is compiled, so it cannot be a kept statement.
  if (durable_ != durable) {
    const int code = sqlite3_exec(
        db_.get(), durable ? "PRAGMA synchronous = FULL" : "PRAGMA synchronous = NORMAL", nullptr,
        nullptr, nullptr);
    if (code != SQLITE_OK) return Failure(code);
    durable_ = durable;
  }
  return Execute("BEGIN IMMEDIATE");
}

absl::StatusOr<SqlResult> SqliteConnection::Query(std::string_view sql,
                                                  std::initializer_list<SqlValue> values) {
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

absl::StatusOr<sqlite3_stmt*> SqliteConnection::Prepare(std::string_view sql) {
  if (const auto found = statements_.find(sql); found != statements_.end())
    return found->second.get();
  sqlite3_stmt* statement = nullptr;
  const int code =
      sqlite3_prepare_v2(db_.get(), sql.data(), static_cast<int>(sql.size()), &statement, nullptr);
  if (code != SQLITE_OK) return Failure(code);
  statements_.emplace(sql, Statement(statement, sqlite3_finalize));
  return statement;
}

absl::Status SqliteConnection::Failure(int code) const {
  const char* message = sqlite3_errmsg(db_.get());
  if (code == SQLITE_FULL)
    return Error(absl::StatusCode::kResourceExhausted, "STORE_FULL", "SQLite: {}", message);
  if (code == SQLITE_CORRUPT)
    return Error(absl::StatusCode::kDataLoss, "SESSION_DAMAGED", "SQLite: {}", message);
  return Error(absl::StatusCode::kUnavailable, "STORE_UNAVAILABLE", "SQLite: {}", message);
}

absl::Status CreatePrivateFile(const std::string& path) {
  const int fd = open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, S_IRUSR | S_IWUSR);
  if (fd < 0 && errno != EEXIST)
    return absl::FailedPreconditionError(std::generic_category().message(errno));
  if (fd >= 0) close(fd);
  return absl::OkStatus();
}

}  // namespace ahpack
