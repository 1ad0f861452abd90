// Looks after the sessions that are due when nobody calls: seals bins that have waited, deletes
// sessions that have expired, frees what deleted ones held, and migrates those of format 1.
//
// The store has each session's due time, so any server can do this, and a session that is not due
// costs nothing.
#pragma once

#include <set>

#include "ahpack/server/session/manager.h"

namespace ahpack {

// A time at which a thread is to wake, in microseconds since 1970. Thread-safe.
class Alarm {
 public:
  // Keeps the earlier of this and what is set.
  void Set(std::int64_t time);
  // Clears the time once it has come. False after Stop.
  bool Wait();
  void Stop();

 private:
  Mutex mutex_;
  std::condition_variable changed_;
  std::int64_t time_ ABSL_GUARDED_BY(mutex_) = 0;
  bool stopping_ ABSL_GUARDED_BY(mutex_) = false;
};

// Give Notify to the manager as `on_due`.
class Agenda {
 public:
  void Notify(std::int64_t due) { (due == kDueForChore ? chores_ : timers_).Set(due); }

 private:
  friend class Keeper;
  Alarm timers_;
  Alarm chores_;
};

class Keeper {
 public:
  // Starts at once. Both must outlive the keeper. `on_failure` is called from its threads.
  Keeper(SessionManager& sessions, Agenda& agenda,
         std::function<void(const absl::Status&)> on_failure);
  Keeper(const Keeper&) = delete;
  Keeper& operator=(const Keeper&) = delete;
  // Stop the manager first, or this waits for a migration.
  ~Keeper();

 private:
  // Returns when to look again.
  std::int64_t StartDueSessions();
  void Tend(const SessionRow& row);
  // Returns whether all were done.
  bool DoChores();
  absl::Status Purge(Uid uid);
  void Report(const SessionRow& row, const absl::Status& status) const;

  SessionManager& sessions_;
  Agenda& agenda_;
  const std::function<void(const absl::Status&)> on_failure_;
  Mutex mutex_;
  std::set<Uid> running_ ABSL_GUARDED_BY(mutex_);
  // When to try each session that has failed again.
  std::map<Uid, std::int64_t> retries_ ABSL_GUARDED_BY(mutex_);
  // Chores that damage rules out, as the uid and whether it is deleted. For the chores' thread.
  std::set<std::pair<Uid, bool>> hopeless_;
  // Many, so that their commits are shared and one that is stuck holds up no other.
  Workers tenders_{16};
  std::jthread timers_;
  std::jthread chores_;
};

}  // namespace ahpack
