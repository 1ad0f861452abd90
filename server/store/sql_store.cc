#include "ahpack/server/store/sql_store.h"

#include <algorithm>

#include "ahpack/core/base/status.h"

namespace ahpack {
namespace {

absl::StatusOr<std::int64_t> LogLength(SqlConnection& connection, Uid uid) {
  AHPACK_ASSIGN(
      const SqlResult result,
      connection.Query("SELECT length, (SELECT coalesce(max(position) + 1, 0) FROM ahpack_records "
                       "WHERE uid = $1) FROM ahpack_sessions WHERE uid = $1",
                       {uid}));
  if (result.rows.empty()) return SessionGone();
  // The length has no checksum, so the records vouch for it.
  if (result.rows[0][0].number != result.rows[0][1].number) {
    return Error(absl::StatusCode::kDataLoss, "SESSION_DAMAGED",
                 "the session's log should have {} records, and ends after {}",
                 result.rows[0][0].number, result.rows[0][1].number);
  }
  return result.rows[0][0].number;
}

SessionRow ToSessionRow(const std::string& owner, std::vector<SqlResult::Cell>& cells) {
  return {cells[0].number, owner, std::move(cells[1].bytes), std::move(cells[2].bytes),
          std::move(cells[3].bytes)};
}

}  // namespace

absl::Status SqlConnection::Transact(absl::FunctionRef<absl::Status()> body) {
  AHPACK_TRY(Execute("BEGIN"));
  absl::Status status = body();
  if (status.ok()) status = Execute("COMMIT");
  // This fails harmlessly where the error has already ended the transaction.
  if (!status.ok()) Execute("ROLLBACK").IgnoreError();
  return status;
}

absl::Status SqlStore::PrepareTables(SqlConnection& connection, const Dialect& dialect,
                                     bool exist) {
  if (!exist) {
    AHPACK_TRY(connection.Execute("CREATE TABLE ahpack_format (version BIGINT NOT NULL)"));
    AHPACK_TRY(
        connection.Query("INSERT INTO ahpack_format VALUES ($1)", {kFormatVersion}).status());
    AHPACK_TRY(connection.Execute(fmt::format(
        "CREATE TABLE ahpack_sessions (uid {0} PRIMARY KEY, owner {1} NOT NULL, id {1} NOT NULL, "
        "settings {2} NOT NULL, length BIGINT NOT NULL, summary {2} NOT NULL, UNIQUE (owner, id))",
        dialect.key, dialect.bytewise_text, dialect.blob)));
    AHPACK_TRY(connection.Execute(
        fmt::format("CREATE TABLE ahpack_records (uid BIGINT NOT NULL REFERENCES ahpack_sessions "
                    "ON DELETE CASCADE, "
                    "position BIGINT NOT NULL, record {} NOT NULL, PRIMARY KEY (uid, position))",
                    dialect.blob)));
  }
  AHPACK_ASSIGN(const SqlResult format,
                connection.Query("SELECT max(version) FROM ahpack_format", {}));
  if (const std::int64_t version = format.rows.at(0)[0].number; version != kFormatVersion) {
    return absl::FailedPreconditionError(fmt::format(
        "it has format version {}, and this release reads version {}{}", version, kFormatVersion,
        version > kFormatVersion ? "; a newer release wrote it, so upgrade ahpackd" : ""));
  }
  return absl::OkStatus();
}

absl::StatusOr<std::optional<SessionRow>> SqlStore::Create(const SessionRow& row,
                                                           std::int64_t max_sessions) {
  AHPACK_TRY(autocommit()
                 .Query("INSERT INTO ahpack_sessions SELECT $1, $2, $3, $4, 0, $5 "
                        "WHERE (SELECT count(*) FROM ahpack_sessions) < $6 ON CONFLICT (owner, id) "
                        "DO NOTHING",
                        {row.uid, row.owner, row.id, SqlBlob{row.settings}, SqlBlob{row.summary},
                         max_sessions})
                 .status());
  return Find(row.owner, row.id);
}

absl::StatusOr<std::optional<SessionRow>> SqlStore::Find(const std::string& owner,
                                                         const std::string& id) {
  AHPACK_ASSIGN(
      SqlResult result,
      autocommit().Query(
          "SELECT uid, id, settings, summary FROM ahpack_sessions WHERE owner = $1 AND id = $2",
          {owner, id}));
  return result.rows.empty() ? std::nullopt : std::optional(ToSessionRow(owner, result.rows[0]));
}

absl::StatusOr<std::vector<SessionRow>> SqlStore::List(const std::string& owner,
                                                       const std::string& after_id, int limit) {
  AHPACK_ASSIGN(SqlResult result,
                autocommit().Query("SELECT uid, id, settings, summary FROM ahpack_sessions WHERE "
                                   "owner = $1 AND id > $2 ORDER BY id LIMIT $3",
                                   {owner, after_id, std::int64_t{limit}}));
  std::vector<SessionRow> rows;
  rows.reserve(result.rows.size());
  for (auto& cells : result.rows) rows.push_back(ToSessionRow(owner, cells));
  return rows;
}

absl::StatusOr<std::int64_t> SqlStore::Count() {
  AHPACK_ASSIGN(const SqlResult result,
                autocommit().Query("SELECT count(*) FROM ahpack_sessions", {}));
  return result.rows.at(0)[0].number;
}

absl::Status SqlStore::Delete(Uid uid) {
  AHPACK_ASSIGN(const SqlResult result,
                autocommit().Query("DELETE FROM ahpack_sessions WHERE uid = $1", {uid}));
  return result.changed_rows == 0 ? SessionGone() : absl::OkStatus();
}

absl::Status SqlStore::Read(Uid uid, std::int64_t position, Reader reader) {
  return ReadOn(autocommit(), uid, position, reader);
}

absl::Status SqlStore::Ping() { return autocommit().Execute("SELECT version FROM ahpack_format"); }

absl::Status SqlStore::ReadOn(SqlConnection& connection, Uid uid, std::int64_t position,
                              Reader reader) {
  // Short queries keep memory small, and let other sessions use the connection in between.
  constexpr std::int64_t kBytesPerQuery = 1 << 20;
  constexpr std::int64_t kMaxRecordsPerQuery = 512;
  AHPACK_ASSIGN(const std::int64_t length, LogLength(connection, uid));
  if (length < position) return PositionMismatch();
  for (std::int64_t step = 4; position < length;) {
    const std::int64_t count = std::min(step, length - position);
    AHPACK_ASSIGN(const SqlResult result,
                  connection.Query("SELECT record FROM ahpack_records WHERE uid = $1 AND position "
                                   ">= $2 AND position < $3 ORDER BY position",
                                   {uid, position, position + count}));
    if (std::ssize(result.rows) != count) {
      AHPACK_TRY(LogLength(connection, uid).status());
      return Error(absl::StatusCode::kDataLoss, "SESSION_DAMAGED",
                   "a record from {} to {} of the session's log is missing", position,
                   position + count - 1);
    }
    std::int64_t bytes = 1;
    for (const auto& cells : result.rows) {
      AHPACK_TRY(reader(cells[0].bytes));
      bytes += std::ssize(cells[0].bytes);
    }
    position += count;
    step = std::clamp<std::int64_t>(count * kBytesPerQuery / bytes, 1,
                                    std::min(2 * step, kMaxRecordsPerQuery));
  }
  return absl::OkStatus();
}

absl::Status SqlStore::AppendOn(SqlConnection& connection, Uid uid, std::int64_t position,
                                const LogEntry& entry) {
  AHPACK_ASSIGN(const SqlResult update,
                connection.Query("UPDATE ahpack_sessions SET length = length + 1, summary = $1 "
                                 "WHERE uid = $2 AND length = $3",
                                 {SqlBlob{entry.summary}, uid, position}));
  if (update.changed_rows == 0) {
    AHPACK_TRY(LogLength(connection, uid).status());
    return PositionMismatch();
  }
  return connection
      .Query("INSERT INTO ahpack_records VALUES ($1, $2, $3)",
             {uid, position, SqlBlob{entry.record}})
      .status();
}

}  // namespace ahpack
