#include "ahpack/server/store/store.h"

#include "ahpack/core/base/status.h"
#include "ahpack/server/store/memory_store.h"
#include "ahpack/server/store/postgres_store.h"
#include "ahpack/server/store/sqlite_store.h"

namespace ahpack {

absl::StatusOr<std::unique_ptr<Store>> OpenStore(const std::string& location, int connections) {
  if (location == "memory") return NewMemoryStore();
  if (location.starts_with(kSqlitePrefix))
    return OpenSqliteStore(location.substr(kSqlitePrefix.size()));
  if (location.starts_with("postgresql://") || location.starts_with("postgres://"))
    return OpenPostgresStore(location, connections);
  // The value may hold a password, so the message leaves it out.
  return Invalid("the store must be sqlite:PATH, memory or postgresql://...");
}

bool Reaches(const LogHead& head, const LogHead& needs) {
  return (head.end.length > needs.end.length || head.end == needs.end) &&
         head.archived >= needs.archived && head.snapshot >= needs.snapshot;
}

absl::Status Damaged(const std::string& what) {
  return Error(absl::StatusCode::kDataLoss, "SESSION_DAMAGED",
               "{} is damaged; restore the store from a backup, or delete the session", what);
}

absl::Status SessionGone() {
  return Error(absl::StatusCode::kNotFound, "SESSION_NOT_FOUND", "the session has been deleted");
}

absl::Status PositionMismatch() {
  return Error(absl::StatusCode::kAborted, "LOG_MOVED", "the session's log has changed; try again");
}

}  // namespace ahpack
