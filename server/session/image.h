// A session's state and ledger at one place in its log, and how they get there from the store.
#pragma once

#include "ahpack/server/ledger/archivist.h"
#include "ahpack/server/session/state.h"

namespace ahpack {

// For one thread at a time. After an error, only one that is UNAVAILABLE leaves it usable.
class Image {
 public:
  using Poll = absl::FunctionRef<absl::Status()>;

  // `info` is that of an empty session. `store` must outlive the image and its archivist.
  Image(Store& store, const SessionInfo& info);

  // From the snapshot and the records after it; from the whole log if the snapshot is damaged.
  static absl::StatusOr<std::unique_ptr<Image>> Load(Store& store, const SessionInfo& info,
                                                     Poll poll);
  // For a new image.
  absl::Status Restore(std::string_view snapshot);
  Snapshot Save() const;

  // Reads what other servers have added. ABORTED if it is better, or necessary, to load again.
  absl::Status CatchUp(Poll poll);
  absl::Status Replay(std::string_view bytes);
  // Once it has all of a head's records: ABORTED unless the store has this history, and the
  // `archived` blobs that it was known to have before the head was read.
  absl::Status Agree(const LogHead& head, std::int64_t archived);

  // Ends the state's record. It is marked for a snapshot once `checkpoint_bytes` of log have come
  // since the last, and several times more items than a snapshot would hold.
  LogEntry Compose(std::int64_t checkpoint_bytes, Posting& posting);
  // Call it when that record is durable. Returns whether the archivist has work.
  bool Post(Posting posting);
  bool WantsSnapshot(std::int64_t checkpoint_bytes) const;

  SessionState& state() { return state_; }
  LogMark end() const { return end_; }
  const std::shared_ptr<Ledger>& ledger() const { return ledger_; }
  const std::shared_ptr<Archivist>& archivist() const { return archivist_; }
  bool has_work() const { return ledger_->unarchived_bytes() >= kStepBytes; }
  size_t MemoryUsage() const {
    return sizeof(*this) + state_.MemoryUsage() + ledger_->MemoryUsage();
  }

 private:
  // All but the ledger's share.
  std::string StartSnapshot() const;
  absl::Status ReadTo(const LogHead& head, Poll poll);
  // Replays a record, but only posts it to the ledger. Returns the bytes that wait there.
  absl::StatusOr<size_t> Repack(std::string_view bytes);
  void CountRecord(size_t bytes);

  Store& store_;
  SessionState state_;
  std::shared_ptr<Ledger> ledger_;
  std::shared_ptr<Archivist> archivist_;
  LogMark end_;
  bool loading_ = true;
  // Since the last snapshot. Work is in items; a record and a dropped item count too.
  std::int64_t log_bytes_ = 0;
  std::int64_t work_ = 0;
  std::int64_t counted_items_ = 0;
  std::int64_t counted_drops_ = 0;
};

}  // namespace ahpack
