#include "ahpack/server/store/sqlite_backup.h"

#include <fcntl.h>
#include <unistd.h>

#include <absl/cleanup/cleanup.h>

#include <filesystem>

#include "ahpack/core/base/status.h"
#include "ahpack/core/base/text.h"
#include "ahpack/server/store/schema.h"
#include "ahpack/server/store/sqlite_connection.h"
#include "ahpack/server/store/sqlite_store.h"

namespace ahpack {
namespace {

absl::Status CopyRows(SqliteConnection& from, SqliteConnection& to, const std::string& table,
                      std::optional<std::int64_t> uid) {
  AHPACK_ASSIGN(sqlite3_stmt * select,
                from.Prepare("SELECT * FROM " + table + (uid ? " WHERE uid = ?" : "")));
  if (uid) sqlite3_bind_int64(select, 1, *uid);
  const std::unique_ptr<sqlite3_stmt, decltype(&sqlite3_reset)> reset(select, sqlite3_reset);
  std::string marks = "?";
  for (int i = 1; i < sqlite3_column_count(select); ++i) marks += ", ?";
  AHPACK_ASSIGN(sqlite3_stmt * insert,
                to.Prepare("INSERT INTO " + table + " VALUES (" + marks + ")"));
  for (int code = sqlite3_step(select); code != SQLITE_DONE; code = sqlite3_step(select)) {
    if (code != SQLITE_ROW) return from.Failure(code);
    for (int i = 0; i < sqlite3_column_count(select); ++i)
      sqlite3_bind_value(insert, i + 1, sqlite3_column_value(select, i));
    sqlite3_step(insert);
    if (code = sqlite3_reset(insert); code == SQLITE_CONSTRAINT)
      return absl::DataLossError("a row is malformed");
    if (code != SQLITE_OK) return to.Failure(code);
  }
  return absl::OkStatus();
}

absl::StatusOr<BackupReport> CopySessions(SqliteConnection& from, SqliteConnection& to) {
  AHPACK_TRY(from.Execute("BEGIN"));
  AHPACK_ASSIGN(const std::int64_t version, ReadFormatVersion(from));
  AHPACK_TRY(to.Execute("PRAGMA journal_mode = MEMORY"));
  AHPACK_TRY(to.Execute("PRAGMA synchronous = OFF"));
  AHPACK_ASSIGN(
      const SqlResult schema,
      from.Query("SELECT sql FROM sqlite_master WHERE name GLOB 'ahpack_*' ORDER BY type DESC",
                 {}));
  for (const auto& cells : schema.rows) AHPACK_TRY(to.Execute(cells[0].bytes));
  AHPACK_TRY(CopyRows(from, to, "ahpack_format", std::nullopt));
  const auto tables = version == 1 ? std::vector<std::string>{"ahpack_sessions", "ahpack_records"}
                                   : std::vector<std::string>{"ahpack_sessions_2", "ahpack_records",
                                                              "ahpack_blobs"};
  // The index on owner and id holds this list too, so either may be damaged.
  const std::string list = "SELECT uid, owner, id FROM " + tables[0];
  absl::StatusOr<SqlResult> sessions =
      from.Query(list + " WHERE owner > '' ORDER BY owner, id", {});
  if (!sessions.ok()) sessions = from.Query(list + " NOT INDEXED WHERE owner > ''", {});
  AHPACK_TRY(sessions.status());

  BackupReport report;
  for (const auto& cells : sessions->rows) {
    AHPACK_TRY(to.Execute("BEGIN"));
    absl::Status status;
    for (const std::string& table : tables) {
      if (status.ok()) status = CopyRows(from, to, table, cells[0].number);
    }
    if (!absl::IsDataLoss(status)) AHPACK_TRY(status);
    AHPACK_TRY(to.Execute(status.ok() ? "COMMIT" : "ROLLBACK"));
    if (status.ok()) {
      ++report.sessions;
    } else {
      report.left_out.push_back(fmt::format("session {} of {}: {}", Quote(cells[2].bytes),
                                            Quote(cells[1].bytes), Message(status)));
    }
  }
  return report;
}

absl::Status SyncPath(const std::string& path) {
  const int fd = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  const int error = fd >= 0 && fsync(fd) == 0 ? 0 : errno;
  if (fd >= 0) close(fd);
  return error == 0 ? absl::OkStatus()
                    : absl::UnavailableError(std::generic_category().message(error));
}

absl::StatusOr<BackupReport> BackUpFile(const std::string& path, const std::filesystem::path& to) {
  std::error_code error;
  if (std::filesystem::equivalent(path, to, error) ||
      std::filesystem::exists(to.string() + "-wal", error))
    return Invalid("that file is a store in use, or one that was not closed");
  std::string partial = to.string() + ".partial-XXXXXX";
  const int fd = mkostemp(partial.data(), O_CLOEXEC);
  if (fd < 0) return absl::FailedPreconditionError(std::generic_category().message(errno));
  close(fd);
  const absl::Cleanup remove = [&] { unlink(partial.c_str()); };
  BackupReport report;
  {
    SqliteConnection from;
    SqliteConnection copy;
    AHPACK_TRY(from.Open(path, false));
    AHPACK_TRY(copy.Open(partial, true));
    AHPACK_ASSIGN(report, CopySessions(from, copy));
  }
  AHPACK_TRY(SyncPath(partial));
  std::filesystem::rename(partial, to, error);
  if (error) return absl::FailedPreconditionError(error.message());
  AHPACK_TRY(SyncPath(std::filesystem::absolute(to).parent_path()));
  return report;
}

}  // namespace

absl::StatusOr<BackupReport> BackUpStore(const std::string& location, const std::string& to) {
  if (!location.starts_with(kSqlitePrefix))
    return Invalid("only a SQLite store can be backed up this way; for PostgreSQL use pg_dump");
  const std::string path = location.substr(kSqlitePrefix.size());
  absl::StatusOr<BackupReport> report = BackUpFile(path, to);
  AHPACK_TRY(Annotate(report.status(),
                      fmt::format("cannot back {} up to {}", Printable(path), Printable(to))));
  return report;
}

}  // namespace ahpack
