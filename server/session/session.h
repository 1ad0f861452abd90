// One session in memory, kept in step with its log.
//
// The lock is held from packing through the commit, so no query sees what is not durable. A packer
// cannot take an item back, so after a failed commit the state is dropped and read again.
#pragma once

#include <atomic>
#include <chrono>
#include <functional>

#include "ahpack/server/session/state.h"
#include "ahpack/server/store/combiner.h"

namespace ahpack {

// What one durable commit added.
struct CommitStats {
  std::int64_t items = 0;
  std::int64_t bins = 0;
  std::int64_t overruled_items = 0;
  std::chrono::duration<double> latency{};
};

struct SessionOptions {
  Limits limits;
  // May be empty. Called from many threads.
  std::function<void(const CommitStats&)> on_commit;
};

// Thread-safe. Every method returns NOT_FOUND, and does nothing, once the session is deleted.
class Session {
 public:
  using Visitor = absl::FunctionRef<absl::Status(const SessionState&)>;

  // `store` and `options` must outlive the session. Reads nothing yet.
  Session(Store& store, const SessionOptions& options, SessionInfo settings)
      : store_(store), options_(options), settings_(std::move(settings)) {}

  // Calls that wait together share a commit. `room` is as for SessionState::Apply.
  PackOutcome Pack(std::span<const Batch> batches, const absl::Status& room);
  absl::Status Finish(std::string_view expected_uid, Visitor visit);
  // Runs `visit` under the lock, on a state with every acknowledged batch.
  absl::Status Query(Visitor visit);
  absl::Status Delete();

  Uid uid() const { return settings_.uid; }
  size_t MemoryUsage() const { return bytes_; }
  bool loaded() const { return bytes_ > sizeof(*this); }

 private:
  struct PackCall {
    std::span<const Batch> batches;
    const absl::Status& room;
    PackOutcome outcome;
  };
  using Change = absl::FunctionRef<void(SessionState&, log::v1::Record&)>;

  void PackGroup(std::span<PackCall* const> calls);
  absl::Status Commit(Change change) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  absl::Status CatchUp() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  absl::Status ReplayRecord(std::string_view bytes) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  // Ends a use of the store, dropping a state that may differ from the log.
  absl::Status Conclude(absl::Status status, bool changed) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);

  Store& store_;
  const SessionOptions& options_;
  const SessionInfo settings_;
  Combiner<PackCall> calls_;
  std::atomic<size_t> bytes_ = 0;

  Mutex mutex_;
  std::unique_ptr<SessionState> state_ ABSL_GUARDED_BY(mutex_);
  std::int64_t position_ ABSL_GUARDED_BY(mutex_) = 0;  // The records in `state_`.
};

}  // namespace ahpack
