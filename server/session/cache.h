// The sessions in memory. The least recently used go when the server, or their owner, is over
// budget.
#pragma once

#include <list>
#include <map>

#include "ahpack/server/session/session.h"

namespace ahpack {

struct SessionUsage {
  std::int64_t loaded_sessions = 0;
  std::int64_t bytes = 0;
  // Among the loaded sessions.
  std::int64_t open_bins = 0;
  std::int64_t largest_lag = 0;
};

// Thread-safe. A session in use is never evicted, so it has one copy.
class SessionCache {
 public:
  // Both must outlive the cache.
  SessionCache(const Store& store, const Limits& limits) : store_(store), limits_(limits) {}

  // Null if there is none.
  std::shared_ptr<Session> Find(const SessionKey& key);
  // Returns the session that now has the key.
  std::shared_ptr<Session> Add(const SessionKey& key, std::shared_ptr<Session> session);
  // Call it after each use.
  void Update(const SessionKey& key, const Session& session, bool deleted);
  // Unless it is in use.
  void Evict(const SessionKey& key);
  // Evicts idle sessions until memory is within the budgets. An error if that is not enough.
  absl::Status MakeRoom(const std::string& owner);

  SessionUsage usage();

 private:
  struct Entry {
    SessionKey key;
    std::shared_ptr<Session> session;
    std::int64_t bytes = 0;
  };
  using Entries = std::list<Entry>;

  void Resize(Entry& entry, std::int64_t bytes) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  // The caller frees `gone` after the lock is released.
  void Remove(Entries::iterator entry, Entries& gone) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);

  const Store& store_;
  const Limits& limits_;
  Mutex mutex_;
  // The least recently used comes first.
  Entries entries_ ABSL_GUARDED_BY(mutex_);
  std::map<SessionKey, Entries::iterator> index_ ABSL_GUARDED_BY(mutex_);
  std::int64_t bytes_ ABSL_GUARDED_BY(mutex_) = 0;
  std::map<std::string, std::int64_t> owner_bytes_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace ahpack
