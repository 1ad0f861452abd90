// A copy of a SQLite store, taken while a server runs on it.
#pragma once

#include <absl/status/statusor.h>

#include <string>
#include <vector>

namespace ahpack {

struct BackupReport {
  std::int64_t sessions = 0;
  // For each session that SQLite could not read: its id, its owner and the fault.
  std::vector<std::string> left_out;
};

// Copies the sessions one by one, all as of one moment, so that a damaged page costs only those
// that it held. `location` is as for OpenStore. The copy takes the place of `to` only once it is on
// disk.
absl::StatusOr<BackupReport> BackUpStore(const std::string& location, const std::string& to);

}  // namespace ahpack
