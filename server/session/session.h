// One session in memory, kept in step with its log.
//
// The lock is held from packing through the commit, so no query sees what is not durable. A packer
// cannot take an item back, so after a failed commit the image is dropped and loaded again.
#pragma once

#include <atomic>
#include <chrono>
#include <functional>

#include "ahpack/server/session/image.h"
#include "ahpack/server/store/combiner.h"

namespace ahpack {

// What one durable commit added.
struct CommitStats {
  std::int64_t items = 0;
  std::int64_t bins = 0;
  std::int64_t overruled_items = 0;
  std::int64_t excused_bins = 0;
  SealCounts seals{};
  std::chrono::duration<double> latency{};
};

// What a session needs of the server around it. Called from many threads.
class SessionHost {
 public:
  virtual ~SessionHost() = default;

  virtual Store& store() = 0;
  // As for Image::Compose.
  virtual std::int64_t checkpoint_bytes() const = 0;
  virtual void OnCommit(const CommitStats& stats, std::int64_t due) = 0;
  // Sees that the archivist runs, now or soon.
  virtual void Wake(const std::shared_ptr<Archivist>& archivist) = 0;
  // An error once long work should stop.
  virtual absl::Status Poll() const = 0;
};

// Thread-safe. Every method returns NOT_FOUND, and does nothing, once the session is deleted; and
// ABORTED, having done nothing, where it can be called again at once.
class Session {
 public:
  using Clock = std::chrono::steady_clock;
  // Both run under the lock.
  using Change = absl::FunctionRef<absl::Status(SessionState&, const Past& past)>;
  using Visitor = absl::FunctionRef<absl::Status(const SessionState&, const Past&)>;

  // `host` must outlive the session. Reads nothing yet.
  Session(SessionHost& host, SessionInfo settings) : host_(host), settings_(std::move(settings)) {}

  // Runs `change` at most once, and makes what it did durable, even if it then fails. Calls that
  // wait together share a commit. Returns the commit's error; the change's own goes to `refusal`.
  absl::Status Write(size_t bytes, Change change, absl::Status& refusal);
  absl::Status Write(Change change);
  // Does what is due: seals bins that have waited, and saves a snapshot that is wanted. It always
  // commits, which brings the time that the session is due up to date.
  absl::Status Tend();
  // Loads the session at half speed, until someone waits for it.
  absl::Status LoadGently();
  // True, once, if a load has replayed so much that Tend should save a snapshot.
  bool TakeSnapshotWish() { return wants_snapshot_ && !wish_taken_.exchange(true); }
  // On a state with every acknowledged batch.
  absl::Status Query(Visitor visit);
  // Holds up no writer, but for a moment on a shared store. It may lack what other servers have
  // written in the last `staleness`.
  absl::StatusOr<History> OpenHistory(Clock::duration staleness = {});
  // As Store::Delete.
  absl::Status Delete(std::optional<LogMark> unchanged);

  // The next use asks the store.
  void Unload();

  // Changes whenever the feed may have.
  std::int64_t version() const { return version_; }
  void AwaitChange(std::int64_t version, Clock::time_point deadline);

  const SessionInfo& settings() const { return settings_; }
  // Of a policy with AH.
  const ContainerCatalog& catalog();
  size_t MemoryUsage() const { return bytes_; }
  bool loaded() const { return bytes_ > sizeof(*this); }
  std::int64_t open_bins() const { return open_bins_; }
  std::int64_t largest_lag() const { return largest_lag_; }

 private:
  struct Call {
    Change change;
    absl::Status refusal;
    absl::Status status;
  };
  // The lock, in turn: a stream of commits must not keep a query out.
  class ABSL_SCOPED_LOCKABLE Turn {
   public:
    explicit Turn(Session& session) ABSL_EXCLUSIVE_LOCK_FUNCTION(session.mutex_)
        : session_(session) {
      ++session.waiting_;
      const MutexLock next(session.turnstile_);
      session.mutex_.Lock();
      --session.waiting_;
    }
    Turn(const Turn&) = delete;
    Turn& operator=(const Turn&) = delete;
    ~Turn() ABSL_UNLOCK_FUNCTION() { session_.mutex_.Unlock(); }

   private:
    Session& session_;
  };

  absl::Status Commit(std::span<Call* const> calls, bool always)
      ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  // Sets `behind`, and stops, if other servers have added more than `most_bytes`.
  absl::Status Append(std::span<Call* const> calls, bool always, size_t most_bytes, bool& behind)
      ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  // Brings the image up to date for a reader that has waited since `arrival`.
  absl::Status Refresh(Clock::time_point arrival) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  std::shared_ptr<Ledger> FreshLedger(Clock::duration staleness);
  absl::Status CatchUp(bool gently = false) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  // Ends a use of the store, dropping an image that may differ from the log.
  absl::Status Conclude(absl::Status status, bool changed) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);

  void WakeWatchers();

  SessionHost& host_;
  const SessionInfo settings_;
  Combiner<Call> calls_;
  std::atomic<size_t> bytes_ = 0;
  std::atomic<std::int64_t> open_bins_ = 0;
  std::atomic<std::int64_t> largest_lag_ = 0;
  std::atomic<bool> wants_snapshot_ = false;
  std::atomic<bool> wish_taken_ = false;
  std::once_flag catalog_made_;
  std::unique_ptr<const ContainerCatalog> catalog_;

  std::atomic<int> waiting_ = 0;  // For a Turn.
  Mutex turnstile_;
  Mutex mutex_;
  std::unique_ptr<Image> image_ ABSL_GUARDED_BY(mutex_);
  std::pair<std::int64_t, bool> announced_ ABSL_GUARDED_BY(mutex_);  // Sealed bins, and finished.
  // The last time that the store was out of reach.
  absl::Status outage_ ABSL_GUARDED_BY(mutex_);
  Clock::time_point outage_at_ ABSL_GUARDED_BY(mutex_);

  // What readers need, without waiting for a commit.
  Mutex feed_mutex_;
  std::condition_variable feed_changed_;
  std::atomic<std::int64_t> version_ = 0;
  std::shared_ptr<Ledger> ledger_ ABSL_GUARDED_BY(feed_mutex_);
  Clock::time_point fresh_at_ ABSL_GUARDED_BY(feed_mutex_);
};

}  // namespace ahpack
