// The embedded store: one SQLite file in WAL mode with full sync, for one server at a time.
// Writes that wait together share a commit, whatever their sessions, and reads wait for none.
#pragma once

#include "ahpack/server/store/store.h"

namespace ahpack {

inline constexpr std::string_view kSqlitePrefix = "sqlite:";

// Creates the file and its folder if need be, for their owner alone.
absl::StatusOr<std::unique_ptr<Store>> OpenSqliteStore(const std::string& path);

}  // namespace ahpack
