// What a session's log adds up to: its packer, its ledger and its producers' offsets.
// Deterministic, with no locks and no I/O.
#pragma once

#include <map>

#include "ahpack/core/packing/audit.h"
#include "ahpack/server/session/ledger.h"

namespace ahpack {

namespace log::v1 {
class Batch;
class Record;
}  // namespace log::v1

class SessionState {
 public:
  // `info` is that of an empty session.
  explicit SessionState(SessionInfo info) : info_(std::move(info)) {}

  // Answers a batch, and adds its new items to `record`. An error changes nothing.
  // An error in `room` is the refusal for new items; retries are still answered.
  absl::StatusOr<Receipt> Apply(const Batch& batch, const Limits& limits, const absl::Status& room,
                                log::v1::Record& record);
  void Finish(log::v1::Record& record);
  // DATA_LOSS if the packer disagrees with what the record promised. The state is then unusable.
  absl::Status Replay(const log::v1::Record& record);

  const SessionInfo& info() const { return info_; }
  const Ledger& ledger() const { return ledger_; }
  std::map<std::string, std::int64_t> NextOffsets() const;
  bool IsSealed(std::int64_t bin) const { return info_.finished || ledger_.bin(bin).sealed != 0; }
  // The first bin from `bin` on in the given state, or the number of bins.
  std::int64_t FindBin(std::int64_t bin, bool sealed) const;
  std::vector<Container> Containers(std::int64_t bin) const {
    return packer_->Containers(static_cast<BinId>(bin));
  }
  absl::StatusOr<Audit> RunAudit() const;
  size_t MemoryUsage() const;

 private:
  struct Producer {
    // From `offset` on, the producer's items are the session's from `item` on.
    struct Run {
      std::uint32_t offset;
      std::uint32_t item;
    };
    std::int64_t next_offset = 0;
    std::vector<Run> runs;
  };

  absl::Status Recall(const Producer& producer, const Batch& batch, std::int64_t offset,
                      size_t count, Receipt& receipt) const;
  absl::Status CheckRoom(bool new_producer, size_t items, const Limits& limits) const;
  absl::StatusOr<std::vector<Placement>> Append(std::string_view producer_name,
                                                std::span<const Size> sizes,
                                                std::span<const std::string_view> labels);

  SessionInfo info_;
  // Null until the first item, which keeps an empty session small.
  std::unique_ptr<Packer> packer_;
  Ledger ledger_;
  std::map<std::string, Producer, std::less<>> producers_;
  size_t producer_bytes_ = 0;
};

}  // namespace ahpack
