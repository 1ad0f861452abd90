// A packer for a stream that does not end. It counts in 64 bits, seals bins on request, can be
// saved and loaded, and its memory follows its open bins. It gives the same bins as Packer.
//
//   auto packer = ahpack::LivePacker::Create({.capacity = 100, .limits = {.max_open_bins = 8}});
//   ahpack::Steps steps;
//   (*packer)->Pack({{34, 60, 45}}, steps);  // steps.moves has bins 0, 0 and 1.
//
// It is not thread-safe, and has no clock: to bound a wait, note totals().bins as time passes, and
// call SealBefore.
#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "ahpack/core/packing/packer.h"

namespace ahpack {

// A small number that an open bin holds until it is sealed, and that a later bin then takes. It
// lets a caller keep what it knows of the open bins in an array.
using BinSlot = std::uint32_t;

// Where one item went.
struct Move {
  std::int64_t bin = 0;
  BinSlot slot = 0;
  // AH's plan for the bin, in a code that is internal to ahpack; 0 if the bin is not AH's.
  std::uint32_t plan = 0;
};

struct Seal {
  std::int64_t bin = 0;
  BinSlot slot = 0;
  // The number of `moves` that come before it.
  std::uint32_t after = 0;
  SealReason reason = SealReason::kNone;
};

// What a call did. An item may seal one other bin, and then its own, in that order.
struct Steps {
  std::vector<Move> moves;
  std::vector<Seal> seals;
};

class LiveEngine;

class LivePacker {
 public:
  static constexpr std::int64_t kMostBatchItems = (1 << 28) - 1;

  static absl::StatusOr<std::unique_ptr<LivePacker>> Create(const PackerOptions& options);
  // For options that ProveGuarantee has accepted before, with the floor that it gave. `snapshot` is
  // empty for a new packer, or from Save with the same options; DATA_LOSS if it cannot be read.
  static absl::StatusOr<std::unique_ptr<LivePacker>> Restore(const PackerOptions& options,
                                                             int floor,
                                                             std::string_view snapshot = {});

  explicit LivePacker(std::unique_ptr<LiveEngine> engine);
  LivePacker(const LivePacker&) = delete;
  LivePacker& operator=(const LivePacker&) = delete;
  ~LivePacker();

  // These replace what `steps` held. Pack takes all of `sizes` or, on error, none.
  absl::Status Pack(std::span<const Size> sizes, Steps& steps);
  // Seals those of `bins` that are open, and every open bin below `before`, in order of number.
  // Takes time linear in the open bins. kFinish seals all, cuts none, and ends the packing.
  void SealBins(std::span<const std::int64_t> bins, std::int64_t before, SealReason reason,
                Steps& steps);
  void SealBefore(std::int64_t before, SealReason reason, Steps& steps) {
    SealBins({}, before, reason, steps);
  }

  const PackerOptions& options() const;
  Totals totals() const;
  const SealCounts& seal_counts() const;
  // totals().bins if none is open. Takes time linear in the open bins.
  std::int64_t OldestOpenBin() const;
  // Every later release reads it.
  std::string Save() const;
  size_t MemoryUsage() const;
  // Internal to ahpack.
  const LiveEngine& engine() const { return *engine_; }

 private:
  std::unique_ptr<LiveEngine> engine_;
};

// The guarantee of a packer that has come to `totals`: with the excused bins in its constant, or
// none for a baseline that has cut a bin. The optimum is that without any limit.
std::optional<Guarantee> GuaranteeAfter(Policy policy, Guarantee proved, const Totals& totals);

}  // namespace ahpack
