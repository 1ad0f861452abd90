#include "ahpack/server/store/sql_store.h"

#include <algorithm>

#include "ahpack/core/base/status.h"
#include "ahpack/server/store/schema.h"

// A deleted session keeps its row, with no owner, until Purge has removed all else.

namespace ahpack {
namespace {

constexpr const char* kCountSessions =
    "SELECT (SELECT count(*) FROM ahpack_sessions_2) - (SELECT count(*) FROM ahpack_sessions_2 "
    "WHERE owner = '')";

absl::StatusOr<std::vector<SessionRow>> ToRows(absl::StatusOr<SqlResult> result) {
  AHPACK_TRY(result.status());
  std::vector<SessionRow> rows;
  for (auto& cells : result->rows) {
    cells.resize(6);
    rows.push_back({cells[0].number, std::move(cells[1].bytes), std::move(cells[2].bytes),
                    std::move(cells[4].bytes), std::move(cells[5].bytes), cells[3].number});
  }
  return rows;
}

absl::StatusOr<std::optional<SessionRow>> FindOn(SqlConnection& connection,
                                                 const std::string& owner, const std::string& id) {
  AHPACK_ASSIGN(std::vector<SessionRow> rows,
                ToRows(connection.Query("SELECT uid, owner, id, due, settings, summary FROM "
                                        "ahpack_sessions_2 WHERE owner = $1 AND id = $2",
                                        {owner, id})));
  return rows.empty() ? std::nullopt : std::optional(std::move(rows[0]));
}

// A session of the row's own id does not count, since it may be gone by the next statement.
absl::StatusOr<bool> HasRoom(SqlConnection& connection, const SessionRow& row, Store::Quota quota) {
  AHPACK_ASSIGN(
      const std::int64_t all,
      connection.Number(
          fmt::format("{} - (SELECT count(*) FROM ahpack_sessions_2 WHERE owner = $1 AND id = $2)",
                      kCountSessions),
          {row.owner, row.id}));
  if (all >= quota.sessions || quota.owner_sessions == 0) return all < quota.sessions;
  AHPACK_ASSIGN(
      const std::int64_t owned,
      connection.Number("SELECT count(*) FROM ahpack_sessions_2 WHERE owner = $1 AND id <> $2",
                        {row.owner, row.id}));
  return owned < quota.owner_sessions;
}

absl::Status PutBlob(SqlConnection& connection, Uid uid, const Blob& blob) {
  return connection.Execute(
      "INSERT INTO ahpack_blobs VALUES ($1, $2, $3, $4, $5) ON CONFLICT DO NOTHING",
      {uid, blob.kind, blob.key, blob.needed_until, SqlBlob{blob.bytes}});
}

absl::Status EraseRange(SqlConnection& connection, Uid uid, const BlobRange& range) {
  return range.kind == kLogKind
             ? connection.Execute(
                   "DELETE FROM ahpack_records WHERE uid = $1 AND position >= $2 AND position < $3",
                   {uid, range.first, range.end})
             : connection.Execute(
                   "DELETE FROM ahpack_blobs WHERE uid = $1 AND kind = $2 AND place >= $3 AND "
                   "place < $4",
                   {uid, range.kind, range.first, range.end});
}

}  // namespace

absl::StatusOr<std::optional<SessionRow>> SqlStore::Create(const SessionRow& row, Quota quota) {
  AHPACK_ASSIGN(std::optional<SessionRow> found, Find(row.owner, row.id));
  if (found) return found;
  AHPACK_TRY(Write(true, 0, [&](SqlConnection& connection) -> absl::Status {
    // Another server may create the id after one statement, and delete it before the next.
    for (;;) {
      AHPACK_ASSIGN(const bool room, HasRoom(connection, row, quota));
      if (room) {
        AHPACK_ASSIGN(const SqlResult insert,
                      connection.Query("INSERT INTO ahpack_sessions_2 VALUES ($1, $2, $3, $4, 0, "
                                       "$5, 0, 0, 0, $6) ON CONFLICT (owner, id) DO NOTHING",
                                       {row.uid, row.owner, row.id, SqlBlob{row.settings},
                                        SqlBlob{row.summary}, row.due}));
        found = row;
        if (insert.changed_rows > 0) return absl::OkStatus();
      }
      AHPACK_ASSIGN(found, FindOn(connection, row.owner, row.id));
      if (found || !room) return absl::OkStatus();
    }
  }));
  return found;
}

absl::StatusOr<std::optional<SessionRow>> SqlStore::Find(const std::string& owner,
                                                         const std::string& id) {
  return FindOn(reads(), owner, id);
}

absl::StatusOr<std::vector<SessionRow>> SqlStore::List(const std::string& owner,
                                                       const std::string& after_id, int limit) {
  return ToRows(
      reads().Query("SELECT uid, owner, id, due, settings, summary FROM ahpack_sessions_2 WHERE "
                    "owner = $1 AND id > $2 ORDER BY id LIMIT $3",
                    {owner, after_id, std::int64_t{limit}}));
}

absl::StatusOr<std::vector<SessionRow>> SqlStore::Schedule(std::int64_t due, Uid uid, int limit) {
  // The number is spelled out so that the partial index applies.
  return ToRows(
      reads().Query(fmt::format("SELECT uid, owner, id, due FROM ahpack_sessions_2 WHERE due < {} "
                                "AND (due, uid) > ($1, $2) ORDER BY due, uid LIMIT $3",
                                kNeverDue),
                    {due, uid, std::int64_t{limit}}));
}

absl::StatusOr<std::int64_t> SqlStore::Count() { return reads().Number(kCountSessions); }

absl::Status SqlStore::Delete(Uid uid, std::optional<LogMark> unchanged) {
  return Write(true, 0, [&](SqlConnection& connection) -> absl::Status {
    AHPACK_ASSIGN(const LogHead head, HeadOn(connection, uid, true));
    if (unchanged && head.end != *unchanged) return PositionMismatch();
    return connection.Execute(
        "UPDATE ahpack_sessions_2 SET owner = '', id = $1, due = $2 WHERE uid = $3",
        {std::to_string(uid), kDueForChore, uid});
  });
}

absl::StatusOr<bool> SqlStore::Purge(Uid uid) {
  constexpr int kMostRows = 128;
  AHPACK_ASSIGN(
      const std::int64_t kind,
      reads().Number("SELECT kind FROM ahpack_blobs WHERE uid = $1 ORDER BY kind LIMIT 1", {uid}));
  BlobRange step{kind, 0, 0};
  AHPACK_ASSIGN(const std::vector<BlobInfo> blobs, Keys(uid, {kind}, kMostRows));
  for (std::int64_t bytes = 0; const BlobInfo& blob : blobs) {
    step.end = blob.key + 1;
    bytes += blob.bytes;
    if (bytes >= kStepBytes) break;
  }
  AHPACK_TRY(Write(false, kStepBytes, [&](SqlConnection& connection) -> absl::Status {
    // After a failover the session may be alive again.
    AHPACK_ASSIGN(
        const std::int64_t deleted,
        connection.Number("SELECT count(*) FROM ahpack_sessions_2 WHERE uid = $1 AND owner = ''",
                          {uid}));
    if (deleted == 0) return SessionGone();
    return blobs.empty() ? connection.Execute("DELETE FROM ahpack_sessions_2 WHERE uid = $1", {uid})
                         : EraseRange(connection, uid, step);
  }));
  return !blobs.empty();
}

absl::StatusOr<LogHead> SqlStore::HeadOn(SqlConnection& connection, Uid uid, bool lock) const {
  constexpr std::string_view kSelect =
      "SELECT length, chain, archived, snapshot FROM ahpack_sessions_2 WHERE uid = $1 AND owner <> "
      "'' FOR UPDATE";
  AHPACK_ASSIGN(const SqlResult result,
                connection.Query(
                    lock && shared() ? kSelect : kSelect.substr(0, kSelect.rfind(" FOR")), {uid}));
  if (result.rows.empty()) return SessionGone();
  const auto& cells = result.rows[0];
  return LogHead{{cells[0].number, cells[1].number}, cells[2].number, cells[3].number};
}

absl::Status SqlStore::ReadOn(SqlConnection& connection, Uid uid, std::int64_t first,
                              std::int64_t end, Reader reader) const {
  // Short queries keep memory small, and let other sessions use the connection in between.
  constexpr std::int64_t kBytesPerQuery = 1 << 20;
  constexpr std::int64_t kMaxRecordsPerQuery = 512;
  for (std::int64_t step = 2; first < end;) {
    const std::int64_t count = std::min(step, end - first);
    AHPACK_ASSIGN(const SqlResult result,
                  connection.Query("SELECT record FROM ahpack_records WHERE uid = $1 AND position "
                                   ">= $2 AND position < $3 ORDER BY position",
                                   {uid, first, first + count}));
    if (std::ssize(result.rows) != count) {
      AHPACK_TRY(HeadOn(connection, uid, false).status());
      return Damaged(fmt::format("a record from {} to {} is missing, so the session's log", first,
                                 first + count - 1));
    }
    std::int64_t bytes = 1;
    for (const auto& cells : result.rows) {
      AHPACK_TRY(reader(cells[0].bytes));
      bytes += std::ssize(cells[0].bytes);
    }
    first += count;
    step = std::clamp<std::int64_t>(count * kBytesPerQuery / bytes, 1,
                                    std::min(2 * step, kMaxRecordsPerQuery));
  }
  return absl::OkStatus();
}

absl::Status SqlStore::AppendOn(SqlConnection& connection, Uid uid, LogMark seen,
                                const LogEntry& entry) const {
  AHPACK_ASSIGN(
      const SqlResult update,
      connection.Query(
          "UPDATE ahpack_sessions_2 SET length = length + 1, chain = $1, summary = $2, due = $3 "
          "WHERE uid = $4 AND length = $5 AND chain = $6 AND owner <> ''",
          {entry.chain, SqlBlob{entry.summary}, entry.due, uid, seen.length, seen.chain}));
  if (update.changed_rows == 0) {
    AHPACK_TRY(HeadOn(connection, uid, false).status());
    return PositionMismatch();
  }
  return connection.Execute("INSERT INTO ahpack_records VALUES ($1, $2, $3, $4)",
                            {uid, seen.length, SqlBlob{entry.record}, seen.chain});
}

absl::Status SqlStore::CheckNeeds(SqlConnection& connection, Uid uid, const LogHead& head,
                                  const Amendment& amendment) const {
  const LogMark& mark = amendment.needs.end;
  if (!Reaches(head, amendment.needs)) return PositionMismatch();
  // Only a shared store can change its history under a running server.
  if (shared() && head.end.length > mark.length) {
    AHPACK_ASSIGN(const std::int64_t same,
                  connection.Number("SELECT count(*) FROM ahpack_records WHERE uid = $1 AND "
                                    "position = $2 AND previous = $3",
                                    {uid, mark.length, mark.chain}));
    if (same == 0) return PositionMismatch();
  }
  if (amendment.needs_count == 0) return absl::OkStatus();
  const BlobRange& range = amendment.needs_range;
  AHPACK_ASSIGN(const std::int64_t count,
                connection.Number("SELECT count(*) FROM ahpack_blobs WHERE uid = $1 AND kind = $2 "
                                  "AND place >= $3 AND place < $4",
                                  {uid, range.kind, range.first, range.end}));
  return count == amendment.needs_count ? absl::OkStatus() : PositionMismatch();
}

absl::Status SqlStore::Amend(Uid uid, const Amendment& amendment) {
  return Write(false, kStepBytes, [&](SqlConnection& connection) -> absl::Status {
    AHPACK_ASSIGN(const LogHead head, HeadOn(connection, uid, true));
    AHPACK_TRY(CheckNeeds(connection, uid, head, amendment));
    std::int64_t archived = head.archived;
    for (; archived < amendment.needs.archived + std::ssize(amendment.archive); ++archived)
      AHPACK_TRY(PutBlob(connection, uid, *amendment.archive[archived - amendment.needs.archived]));
    for (const BlobPtr& blob : amendment.put) AHPACK_TRY(PutBlob(connection, uid, *blob));
    for (const BlobRange& range : amendment.erase) AHPACK_TRY(EraseRange(connection, uid, range));
    if (archived == head.archived && amendment.publish <= head.snapshot) return absl::OkStatus();
    return connection.Execute(
        "UPDATE ahpack_sessions_2 SET archived = $1, snapshot = $2 WHERE uid = $3",
        {archived, std::max(head.snapshot, amendment.publish), uid});
  });
}

absl::StatusOr<BlobPtr> SqlStore::LastOn(SqlConnection& connection, Uid uid,
                                         const BlobRange& range) {
  AHPACK_ASSIGN(SqlResult result,
                range.kind == kLogKind
                    ? connection.Query(
                          "SELECT position, position + 1, record FROM ahpack_records WHERE uid = "
                          "$1 AND position >= $2 AND position < $3 ORDER BY position DESC LIMIT 1",
                          {uid, range.first, range.end})
                    : connection.Query(
                          "SELECT place, needed_until, bytes FROM ahpack_blobs WHERE uid = $1 AND "
                          "kind = $2 AND place >= $3 AND place < $4 ORDER BY place DESC LIMIT 1",
                          {uid, range.kind, range.first, range.end}));
  if (result.rows.empty()) return nullptr;
  auto& cells = result.rows[0];
  return std::make_shared<const Blob>(
      Blob{range.kind, cells[0].number, cells[1].number, std::move(cells[2].bytes)});
}

absl::StatusOr<std::vector<BlobInfo>> SqlStore::Keys(Uid uid, const BlobRange& range, int limit) {
  AHPACK_ASSIGN(
      const SqlResult result,
      range.kind == kLogKind
          ? reads().Query(
                "SELECT position, position + 1, CAST(length(record) AS BIGINT) FROM ahpack_records "
                "WHERE uid = $1 AND position >= $2 AND position < $3 ORDER BY position LIMIT $4",
                {uid, range.first, range.end, std::int64_t{limit}})
          : reads().Query(
                "SELECT place, needed_until, CAST(length(bytes) AS BIGINT) FROM ahpack_blobs WHERE "
                "uid = $1 AND kind = $2 AND place >= $3 AND place < $4 ORDER BY place LIMIT $5",
                {uid, range.kind, range.first, range.end, std::int64_t{limit}}));
  std::vector<BlobInfo> keys;
  keys.reserve(result.rows.size());
  for (const auto& cells : result.rows)
    keys.push_back({cells[0].number, cells[1].number, cells[2].number});
  return keys;
}

absl::Status SqlStore::Probe(SqlConnection& connection, std::string_view condition) {
  // A later release that migrates the store under this one thereby takes it out of service.
  AHPACK_ASSIGN(
      const SqlResult update,
      connection.Query(
          fmt::format("UPDATE ahpack_format SET probes = probes + 1 WHERE version = $1 AND {}",
                      condition),
          {kFormatVersion}));
  return update.changed_rows > 0
             ? absl::OkStatus()
             : absl::UnavailableError("the store's format has changed; upgrade ahpackd");
}

}  // namespace ahpack
