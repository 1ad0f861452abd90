// All sessions of a server: creates them, loads each on first use, and drops the least recently
// used ones from memory when over the budget. Nothing expires.
#pragma once

#include <list>
#include <map>

#include "ahpack/server/session/session.h"

namespace ahpack {

// Each owner has ids of its own.
struct SessionKey {
  std::string owner;
  std::string id;

  auto operator<=>(const SessionKey&) const = default;
};

// Thread-safe.
class SessionManager {
 public:
  struct Usage {
    std::int64_t loaded_sessions = 0;
    std::int64_t bytes = 0;
  };

  // `store` must outlive the manager.
  SessionManager(Store& store, SessionOptions options)
      : store_(store), options_(std::move(options)) {}

  // Returns the session's id, which it makes if the key has none. Succeeds if the session exists
  // with the same settings.
  absl::StatusOr<std::string> Create(SessionKey key, SessionSettings settings);
  // Loads no session.
  absl::StatusOr<std::vector<SessionInfo>> List(const std::string& owner,
                                                const std::string& after_id, int limit);

  // These are as in Session.
  PackOutcome Pack(const SessionKey& key, std::span<const Batch> batches);
  absl::Status Finish(const SessionKey& key, std::string_view expected_uid, Session::Visitor visit);
  absl::Status Query(const SessionKey& key, Session::Visitor visit);
  // Works on a damaged session too.
  absl::Status Delete(const SessionKey& key, std::string_view expected_uid);

  const Limits& limits() const { return options_.limits; }
  Usage usage();

 private:
  struct Entry {
    SessionKey key;
    std::shared_ptr<Session> session;
    size_t bytes = 0;
  };

  absl::Status With(const SessionKey& key, absl::FunctionRef<absl::Status(Session&)> use);
  absl::StatusOr<SessionRow> FindRow(const SessionKey& key);
  absl::StatusOr<std::shared_ptr<Session>> Acquire(const SessionKey& key);
  std::shared_ptr<Session> FindLoaded(const SessionKey& key);
  void Release(const SessionKey& key, const Session& session, bool deleted);
  // Evicts idle sessions until memory is within the budget. An error if that is not enough.
  absl::Status MakeRoom();

  Store& store_;
  const SessionOptions options_;

  Mutex mutex_;
  // The least recently used comes first. A session in use is never evicted, so it has one copy.
  std::list<Entry> entries_ ABSL_GUARDED_BY(mutex_);
  std::map<SessionKey, std::list<Entry>::iterator> index_ ABSL_GUARDED_BY(mutex_);
  size_t bytes_ ABSL_GUARDED_BY(mutex_) = 0;
};

}  // namespace ahpack
