#include "ahpack/server/net/stream_count.h"

#include "ahpack/core/base/status.h"

namespace ahpack {

absl::StatusOr<StreamCount::Ticket> StreamCount::Admit(Kind kind, const std::string& owner) {
  constexpr auto kFull = absl::StatusCode::kResourceExhausted;
  const MutexLock lock(mutex_);
  if (kind == Kind::kPack && by_kind_[kind] >= limits_.max_streams) {
    return Error(kFull, "STREAM_LIMIT", "the server is at its limit of {} streams (--max-streams)",
                 limits_.max_streams);
  }
  if (kind == Kind::kWatcher && by_kind_[kind] >= limits_.max_watchers) {
    return Error(kFull, "WATCHER_LIMIT",
                 "the server is at its limit of {} watchers (--max-watchers)",
                 limits_.max_watchers);
  }
  if (limits_.max_owner_streams > 0 && by_owner_[owner] >= limits_.max_owner_streams) {
    return Error(kFull, "STREAM_LIMIT",
                 "the owner is at its limit of {} streams and watchers (--max-owner-streams)",
                 limits_.max_owner_streams);
  }
  ++by_kind_[kind];
  ++by_owner_[owner];
  return Ticket(nullptr, [this, kind, owner](void*) {
    const MutexLock release(mutex_);
    --by_kind_[kind];
    if (--by_owner_[owner] == 0) by_owner_.erase(owner);
  });
}

std::int64_t StreamCount::open(Kind kind) {
  const MutexLock lock(mutex_);
  return by_kind_[kind];
}

}  // namespace ahpack
