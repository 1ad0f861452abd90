#include <chrono>
#include <deque>

#include "ahpack/client/cli/command.h"
#include "ahpack/client/cli/pack_command.h"
#include "ahpack/client/cli/pack_output.h"
#include "ahpack/client/cli/packing_flags.h"
#include "ahpack/core/base/status.h"
#include "ahpack/proto/convert.h"

namespace ahpack::cli {
namespace {

// As on a server with its default flags.
constexpr std::int64_t kLocalLabelBytes = 4096;

// Does for one input what a session does.
class LocalSession {
 public:
  LocalSession(const Flags& flags, const ItemFile& file, const SessionSettings& settings,
               LivePacker& packer)
      : packer_(packer),
        max_wait_(settings.max_wait_micros),
        ships_(ShipsBins(flags)),
        printer_(flags, file),
        shipper_(flags, file.places(), "", InputNumbering(file, 0)) {}

  absl::Status Add(std::span<const Size> sizes, std::span<const std::string> labels) {
    AHPACK_TRY(SealOverdue());
    if (sizes.empty()) return absl::OkStatus();
    const Totals before = packer_.totals();
    AHPACK_TRY(packer_.Pack(sizes, steps_));
    const std::int64_t bins = packer_.totals().bins;
    if (max_wait_.count() > 0 && bins > before.bins)
      due_.push_back({Clock::now() + max_wait_, bins});

    batch_.set_offset(before.items);
    batch_.mutable_sizes()->Assign(sizes.begin(), sizes.end());
    batch_.mutable_labels()->Assign(labels.begin(), labels.end());
    reply_.clear_bins();
    for (const Move& move : steps_.moves) reply_.add_bins(move.bin);
    AHPACK_TRY(printer_.Add(batch_, reply_));
    return ShipSealed();
  }

  absl::Status Finish(absl::Status status) {
    if (status.ok() && ships_) {
      packer_.SealBefore(packer_.totals().bins, SealReason::kFinish, steps_);
      status = ShipSealed();
      if (status.ok()) status = shipper_.Finish();
    }
    status.Update(printer_.Finish(status.ok()));
    return status;
  }

 private:
  using Clock = std::chrono::steady_clock;

  // The bins below `before` have waited long enough by then.
  struct Due {
    Clock::time_point time;
    std::int64_t before;
  };

  absl::Status SealOverdue() {
    std::int64_t before = 0;
    for (const auto now = Clock::now(); !due_.empty() && due_.front().time <= now; due_.pop_front())
      before = due_.front().before;
    if (before == 0) return absl::OkStatus();
    packer_.SealBefore(before, SealReason::kWait, steps_);
    return ShipSealed();
  }

  absl::Status ShipSealed() {
    if (!ships_) return absl::OkStatus();
    size_t moved = 0;
    for (const Seal& seal : steps_.seals) {
      while (moved < seal.after) Hold(moved++);
      v1::SealedBin bin = std::exchange(open_[seal.slot], {});
      bin.set_sequence(sequence_++);
      bin.set_bin(seal.bin);
      bin.set_reason(static_cast<v1::SealReason>(seal.reason));
      AHPACK_TRY(shipper_.Ship(bin));
    }
    while (moved < steps_.moves.size()) Hold(moved++);
    return absl::OkStatus();
  }

  void Hold(size_t index) {
    const BinSlot slot = steps_.moves[index].slot;
    if (slot >= open_.size()) open_.resize(slot + 1);
    v1::SealedBin& bin = open_[slot];
    const auto i = static_cast<int>(index);
    bin.add_items(batch_.offset() + i);
    bin.add_sizes(batch_.sizes(i));
    if (!batch_.labels().empty()) bin.add_labels(batch_.labels(i));
    bin.set_load(bin.load() + packer_.options().limits.Taken(batch_.sizes(i)));
  }

  LivePacker& packer_;
  std::chrono::microseconds max_wait_;
  bool ships_;
  ItemPrinter printer_;
  Shipper shipper_;
  Steps steps_;
  v1::PackRequest batch_;
  v1::PackResponse reply_;
  std::deque<Due> due_;
  // By slot.
  std::vector<v1::SealedBin> open_;
  std::int64_t sequence_ = 0;
};

}  // namespace

absl::Status PackInProcess(const Flags& flags) {
  AHPACK_ASSIGN(ItemOptions options, ReadItemOptions(flags));
  options.max_label_bytes = kLocalLabelBytes;
  AHPACK_ASSIGN(Input input, Input::Open(flags.file));
  AHPACK_ASSIGN(ItemFile file, ItemFile::Open(input, options));
  AHPACK_ASSIGN(SessionSettings settings, ReadSettings(flags, file));
  AHPACK_TRY(CompleteSettings(settings));
  AHPACK_ASSIGN(const Guarantee proved, ProveGuarantee(settings.packing));
  AHPACK_ASSIGN(const auto packer, LivePacker::Restore(settings.packing, proved.floor));
  CatchInterrupts();
  LocalSession session(flags, file, settings, *packer);
  AHPACK_TRY(session.Finish(ReadWithNotes(
      input, file, [&](auto sizes, auto labels) { return session.Add(sizes, labels); })));
  PrintSummary(flags, DescribeSession(settings, proved, packer->totals(), packer->seal_counts()),
               file, true);
  return absl::OkStatus();
}

}  // namespace ahpack::cli
