#include "ahpack/server/store/store.h"

#include "ahpack/core/base/status.h"
#include "ahpack/server/store/memory_store.h"
#include "ahpack/server/store/postgres_store.h"
#include "ahpack/server/store/sqlite_store.h"

namespace ahpack {

absl::StatusOr<std::unique_ptr<Store>> OpenStore(const std::string& location) {
  constexpr std::string_view kSqlite = "sqlite:";
  if (location == "memory") return NewMemoryStore();
  if (location.starts_with(kSqlite)) return OpenSqliteStore(location.substr(kSqlite.size()));
  if (location.starts_with("postgresql://") || location.starts_with("postgres://"))
    return OpenPostgresStore(location);
  // The value may hold a password, so the message leaves it out.
  return Invalid("the store must be sqlite:PATH, memory or postgresql://...");
}

absl::Status SessionGone() {
  return Error(absl::StatusCode::kNotFound, "SESSION_NOT_FOUND", "the session has been deleted");
}

absl::Status PositionMismatch() {
  return Error(absl::StatusCode::kAborted, "LOG_MOVED", "the session's log has changed; try again");
}

}  // namespace ahpack
