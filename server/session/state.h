// What a session's log adds up to for its writers: the packer, the producers, the consumers and the
// ages of the open bins. Deterministic, with no locks and no clock.
//
// Each change is an entry of a record, and takes effect through the code that replays such entries.
#pragma once

#include "ahpack/server/session/producers.h"

namespace ahpack {

class SessionState {
 public:
  using Consumers = std::map<std::string, FeedPlace, std::less<>>;

  // `info` is that of an empty session.
  explicit SessionState(SessionInfo info) : info_(std::move(info)) {}

  // Starts a record at the time `now`, and seals the bins that have waited long enough.
  void Begin(std::int64_t now);
  // These add to the record. An error changes nothing.
  //
  // Answers a batch. An error in `room` is the refusal for new items; retries are still answered.
  absl::StatusOr<Receipt> Apply(const Batch& batch, const Limits& limits, const absl::Status& room,
                                const Past& past);
  // Returns how many were open.
  absl::StatusOr<std::int64_t> SealBins(std::span<const std::int64_t> bins, std::int64_t before);
  void Finish();
  // Adds a consumer, unless there is one of that name.
  absl::Status Subscribe(const std::string& consumer, const FeedPlace& place, const Limits& limits);
  absl::Status Acknowledge(const std::string& consumer, const FeedPlace& place);
  absl::Status DeleteConsumer(const std::string& consumer);
  absl::Status RetireProducer(const std::string& producer);
  // Notes that a caller has written, if the session can expire.
  void Touch();
  // Whether the record has anything to say.
  bool changed() const { return !posting_.record.entries().empty() || posting_.record.active(); }
  // Ends the record. The caller fills in what depends on its place in the log.
  Posting End();

  // DATA_LOSS if the packer disagrees with what the record promised. The state is then unusable.
  absl::StatusOr<Posting> Replay(log::v1::Record record);

  void Save(ByteWriter& out) const;
  // For a new state.
  void Load(ByteReader& in);

  const SessionInfo& info() const { return info_; }
  const Producers& producers() const { return producers_; }
  const Consumers& consumers() const { return consumers_; }
  const FeedPlace& dropped() const { return dropped_; }
  // When a bin has waited too long or the session expires, or kNeverDue.
  std::int64_t due() const { return std::min(info_.expiry_micros(), seal_due()); }
  absl::StatusOr<Auditor> BeginAudit() const;
  size_t MemoryUsage() const;

 private:
  // The bins from `first_bin` on were opened by this time, or by a later one in the list.
  struct Opening {
    std::int64_t time = 0;
    std::int64_t first_bin = 0;
  };

  std::int64_t seal_due() const {
    return openings_.empty() ? kNeverDue : openings_.front().time + info_.settings.max_wait_micros;
  }
  absl::Status CheckRoom(bool new_producer, size_t items, const Limits& limits) const;
  absl::Status MakePacker(std::string_view snapshot = {});
  // These give an entry of the record its effect.
  absl::Status Pack(int entry, std::span<const Size> sizes);
  std::int64_t Seal(const log::v1::Sealing& sealing);
  void Move(const log::v1::Entry& entry);
  void Retire(const std::string& producer);
  absl::Status ReplayEntry(int index);
  void Count();

  SessionInfo info_;
  // Null until the first item, which keeps an empty session small.
  std::unique_ptr<LivePacker> packer_;
  Producers producers_;
  Consumers consumers_;
  FeedPlace dropped_;
  std::vector<Opening> openings_;
  Posting posting_;
};

}  // namespace ahpack
