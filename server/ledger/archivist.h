// Writes what is derived from a session's log: its archive, and its snapshots. Then it erases what
// a snapshot has made needless. All goes in small steps, any of which may fail or be lost.
#pragma once

#include "ahpack/server/ledger/ledger.h"

namespace ahpack {

// The bytes of the snapshot that was published at `length`.
absl::StatusOr<std::string> ReadSnapshot(BlobSource& store, Uid uid, std::int64_t length);

// Thread-safe.
class Archivist {
 public:
  // `store` must outlive it.
  Archivist(Store& store, std::shared_ptr<Ledger> ledger)
      : store_(store), ledger_(std::move(ledger)) {}

  // Writes blobs until less than `spare_bytes` of them are left.
  absl::Status Archive(std::int64_t spare_bytes);

  // True if the caller must see that Run is called.
  bool Wake() { return !awake_.exchange(true); }
  // Does all that is due. `give_way` is called between steps, and an error from it ends the work.
  absl::Status Run(absl::FunctionRef<absl::Status()> give_way);

  // Whether the store has turned out to hold another history, or less of the archive than it had.
  bool outdated() const { return outdated_; }

 private:
  absl::Status Amend(const Amendment& amendment);
  absl::Status Publish(const Snapshot& snapshot, absl::FunctionRef<absl::Status()> give_way);
  absl::Status Trim(const Snapshot& snapshot, absl::FunctionRef<absl::Status()> give_way);

  Store& store_;
  const std::shared_ptr<Ledger> ledger_;
  std::atomic<bool> awake_ = false;
  std::atomic<bool> outdated_ = false;
  Mutex archiving_;
  Mutex mutex_;
  bool publishing_ ABSL_GUARDED_BY(mutex_) = false;
};

}  // namespace ahpack
