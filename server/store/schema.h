// The tables of the SQLite and PostgreSQL stores. docs/storage.md describes them.
#pragma once

#include "ahpack/server/store/sql_connection.h"

namespace ahpack {

inline constexpr std::int64_t kFormatVersion = 2;

// The types of the columns that differ between the databases.
struct SqlDialect {
  const char* key;
  const char* bytewise_text;
  const char* blob;
};

// Creates the tables unless they `exist`, migrates them from an earlier format, and refuses a later
// one. Call it in a transaction. It rewrites no row, so it is quick on a store of any size.
absl::Status PrepareTables(SqlConnection& connection, const SqlDialect& dialect, bool exist);

// The version of existing tables, if this release can read them.
absl::StatusOr<std::int64_t> ReadFormatVersion(SqlConnection& connection);

}  // namespace ahpack
