// The embedded store: one SQLite file in WAL mode with full sync, for one server at a time.
// Appends that wait together share a commit, whatever their sessions.
#pragma once

#include "ahpack/server/store/store.h"

namespace ahpack {

// Creates the file and its folder if need be.
absl::StatusOr<std::unique_ptr<Store>> OpenSqliteStore(const std::string& path);

}  // namespace ahpack
