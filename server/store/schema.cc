#include "ahpack/server/store/schema.h"

#include "ahpack/core/base/status.h"
#include "ahpack/server/store/store.h"

namespace ahpack {
namespace {

// A new store takes the same steps as an old one, so the two cannot differ.
std::vector<std::string> StepsTo(std::int64_t version, const SqlDialect& dialect) {
  if (version == 1) {
    return {
        "CREATE TABLE ahpack_format (version BIGINT NOT NULL)",
        "INSERT INTO ahpack_format VALUES (1)",
        fmt::format("CREATE TABLE ahpack_sessions (uid {0} PRIMARY KEY, owner {1} NOT NULL, id {1} "
                    "NOT NULL, "
                    "settings {2} NOT NULL, length BIGINT NOT NULL, summary {2} NOT NULL, UNIQUE "
                    "(owner, id))",
                    dialect.key, dialect.bytewise_text, dialect.blob),
        fmt::format("CREATE TABLE ahpack_records (uid BIGINT NOT NULL REFERENCES ahpack_sessions "
                    "ON DELETE CASCADE, "
                    "position BIGINT NOT NULL, record {} NOT NULL, PRIMARY KEY (uid, position))",
                    dialect.blob)};
  }
  const auto add = [](const char* table, const char* column) {
    return fmt::format("ALTER TABLE {} ADD COLUMN {} BIGINT NOT NULL DEFAULT 0", table, column);
  };
  // Release 1.0.0 checks the version only as it starts. Each of its writes begins with the table of
  // sessions, so the new name shuts out one that is still running.
  return {"ALTER TABLE ahpack_sessions RENAME TO ahpack_sessions_2",
          add("ahpack_sessions_2", "chain"),
          add("ahpack_sessions_2", "archived"),
          add("ahpack_sessions_2", "snapshot"),
          add("ahpack_sessions_2", "due"),
          add("ahpack_records", "previous"),
          add("ahpack_format", "probes"),
          fmt::format("CREATE INDEX ahpack_schedule ON ahpack_sessions_2 (due, uid) WHERE due < {}",
                      kNeverDue),
          fmt::format(
              "CREATE TABLE ahpack_blobs (uid BIGINT NOT NULL, kind BIGINT NOT NULL, place BIGINT "
              "NOT NULL, "
              "needed_until BIGINT NOT NULL, bytes {} NOT NULL, PRIMARY KEY (uid, kind, place))",
              dialect.blob),
          "UPDATE ahpack_format SET version = 2"};
}

}  // namespace

absl::StatusOr<std::int64_t> ReadFormatVersion(SqlConnection& connection) {
  AHPACK_ASSIGN(const std::int64_t version,
                connection.Number("SELECT max(version) FROM ahpack_format"));
  if (version >= 1 && version <= kFormatVersion) return version;
  return absl::FailedPreconditionError(fmt::format(
      "it has format version {}, and this release reads versions 1 to {}{}", version,
      kFormatVersion,
      version > kFormatVersion ? "; a newer release wrote it, so upgrade ahpackd" : ""));
}

absl::Status PrepareTables(SqlConnection& connection, const SqlDialect& dialect, bool exist) {
  AHPACK_ASSIGN(std::int64_t version, exist ? ReadFormatVersion(connection) : 0);
  while (version < kFormatVersion) {
    for (const std::string& statement : StepsTo(++version, dialect))
      AHPACK_TRY(connection.Execute(statement));
  }
  return absl::OkStatus();
}

}  // namespace ahpack
