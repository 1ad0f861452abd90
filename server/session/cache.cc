#include "ahpack/server/session/cache.h"

#include "ahpack/core/base/status.h"

namespace ahpack {

std::shared_ptr<Session> SessionCache::Find(const SessionKey& key) {
  const MutexLock lock(mutex_);
  const auto found = index_.find(key);
  return found == index_.end() ? nullptr : found->second->session;
}

std::shared_ptr<Session> SessionCache::Add(const SessionKey& key,
                                           std::shared_ptr<Session> session) {
  const MutexLock lock(mutex_);
  const auto [slot, is_new] = index_.try_emplace(key);
  if (is_new) slot->second = entries_.insert(entries_.end(), {key, std::move(session)});
  return slot->second->session;
}

void SessionCache::Resize(Entry& entry, std::int64_t bytes) {
  const std::int64_t change = bytes - std::exchange(entry.bytes, bytes);
  bytes_ += change;
  if (limits_.max_owner_memory > 0) owner_bytes_[entry.key.owner] += change;
}

void SessionCache::Remove(Entries::iterator entry, Entries& gone) {
  Resize(*entry, 0);
  index_.erase(entry->key);
  gone.splice(gone.end(), entries_, entry);
}

void SessionCache::Update(const SessionKey& key, const Session& session, bool deleted) {
  Entries gone;
  const MutexLock lock(mutex_);
  const auto found = index_.find(key);
  if (found == index_.end() || found->second->session.get() != &session) return;
  if (deleted) return Remove(found->second, gone);
  Resize(*found->second, static_cast<std::int64_t>(session.MemoryUsage()));
  entries_.splice(entries_.end(), entries_, found->second);
}

void SessionCache::Evict(const SessionKey& key) {
  Entries gone;
  const MutexLock lock(mutex_);
  const auto found = index_.find(key);
  if (found != index_.end() && found->second->session.use_count() == 1) Remove(found->second, gone);
}

absl::Status SessionCache::MakeRoom(const std::string& owner) {
  Entries gone;
  const MutexLock lock(mutex_);
  for (auto next = entries_.begin();;) {
    const bool server_over = std::cmp_greater(bytes_ + store_.MemoryUsage(), limits_.max_memory);
    if (!server_over &&
        (limits_.max_owner_memory == 0 || owner_bytes_[owner] <= limits_.max_owner_memory))
      return absl::OkStatus();
    if (next == entries_.end()) {
      return Error(absl::StatusCode::kResourceExhausted, "MEMORY_LIMIT",
                   "the {}sessions in use are over the memory limit of {} bytes ({})",
                   server_over ? "" : "owner's ",
                   server_over ? limits_.max_memory : limits_.max_owner_memory,
                   server_over ? "--max-memory" : "--max-owner-memory");
    }
    const auto entry = next++;
    if (entry->session.use_count() == 1 && (server_over || entry->key.owner == owner))
      Remove(entry, gone);
  }
}

SessionUsage SessionCache::usage() {
  const MutexLock lock(mutex_);
  SessionUsage usage{std::ssize(entries_),
                     bytes_ + static_cast<std::int64_t>(store_.MemoryUsage())};
  for (const Entry& entry : entries_) {
    usage.open_bins += entry.session->open_bins();
    usage.largest_lag = std::max(usage.largest_lag, entry.session->largest_lag());
  }
  return usage;
}

}  // namespace ahpack
