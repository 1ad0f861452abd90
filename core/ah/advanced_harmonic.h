// Advanced Harmonic, as in section 3 of the paper. docs/policies.md lists the choices that the
// paper leaves open; stored sessions replay them, so they are permanent.
//
// The cost of an item does not grow with the number of bins, and no step uses floating point.
#pragma once

#include <absl/functional/function_ref.h>

#include <array>
#include <vector>

#include "ahpack/core/ah/containers.h"
#include "ahpack/core/index/bin_index.h"
#include "ahpack/core/rules/rule.h"

namespace ahpack {

class AdvancedHarmonic {
 public:
  // `parameters` must outlive the packer, and its shares must fit 64 bits. Unless
  // `reuses_bins`, each new bin has a higher handle than those before it.
  [[gnu::noinline]] AdvancedHarmonic(const ParameterSet& parameters, Size capacity,
                                     bool reuses_bins);

  // In placement_rules.h.
  Placement Place(Size size, BinId& next_bin);

  std::int64_t bin_count() const { return bin_count_; }
  // 0 for a bin that is not AH's.
  PlanCode Plan(BinId bin) const { return bin < bins_.size() ? EncodePlan(bins_[bin].by_sign) : 0; }
  const ContainerCatalog& catalog() const { return catalog_; }
  // The least volume of an unmatched positive container, or 1.
  Rational LeastUnmatchedVolume() const;

  // Frees the handle of a bin that Place has sealed.
  void Release(BinId bin) { bins_[bin] = Bin(); }
  // A bin that is cut stays in the plan. So that such bins cannot fill the memory, this releases
  // nearly all that wait for a second container, and returns them. A container of fixed volume is
  // kept as a count. A single item is forgotten, which costs the guarantee a bin; docs/shipping.md
  // has the proof.
  std::vector<BinId> Compact(absl::FunctionRef<bool(BinId)> is_cut);
  // Call it when a bin that was cut has got an item. It may bring a counted container back, in the
  // bin `next_bin++`.
  void Replenish(BinId bin, Sign sign, BinId& next_bin);
  std::int64_t forgotten_bins() const { return forgotten_; }
  // Releases every bin, and keeps what an audit needs. No item may follow.
  void Finish();

  // As in rule.h. Only with `reuses_bins`.
  void Save(ByteWriter& out) const;
  void Load(ByteReader& in, SavedBins& saved);
  size_t MemoryUsage() const;

 private:
  using Slot = PlanSlot;
  struct Bin {
    std::array<Slot, 2> by_sign;
  };
  // The one open container of a small or tiny class (Lemma 10).
  struct OpenContainer {
    BinId bin = kNoBin;
    Sign sign = kNegative;
    Size left = 0;  // It closes when this falls below 0.
  };
  struct LargeClass {
    // The declared type 2 containers, oldest first. Lemma 9 allows four.
    std::array<BinId, 4> declared{};
    std::uint32_t declared_count = 0;
    std::uint32_t temporary_count = 0;
  };

  Placement PlaceHuge(Size size, BinId& next_bin);
  Placement PlaceSmallOrTiny(size_t rank, Size size, BinId& next_bin);
  Placement PlaceLarge(size_t rank, Size size, BinId& next_bin);

  size_t ChooseType(size_t rank) const;
  BinId PackNegativeContainer(size_t shape, BinId& next_bin);
  BinId PackPositiveContainer(size_t shape, BinId& next_bin);
  Placement FillDeclaredType2(size_t rank);
  Placement PackType1(size_t rank, Size size, BinId& next_bin);
  Placement PackType2(size_t rank, BinId& next_bin);
  // The three changes of a temporary type 1 container (Remark 1).
  void TemporaryToRegularType1(const KeyedBin& temporary);
  BinId TemporaryToType2(size_t rank, bool declared);

  // Best Fit among unmatched containers: takes the largest single item up to `room` or fixed volume
  // up to `volume_limit`. The key is -1 for a fixed volume.
  KeyedBin TakeBest(Sign sign, Size room, int volume_limit);
  BinId TakeFixed(Sign sign, int volume_limit);
  void Wait(size_t shape, BinId bin);
  BinId OpenBin(BinId& next_bin);
  void AddContainer(BinId bin, size_t shape, bool open);
  Placement Close(BinId bin, Sign sign);
  bool WantsType2(size_t rank) const;
  void UpdateConvertible(size_t rank);
  [[gnu::noinline]] void MakeRoomFor(BinId bin);
  bool OpenedBefore(BinId a, BinId b) const {
    return reuses_bins_ ? births_[a] < births_[b] : a < b;
  }
  void ResetQueues();
  // The least size and the least fixed volume among the unmatched positive containers.
  std::pair<Size, size_t> LeastUnmatched() const;
  void LoadQueues(ByteReader& in);
  BinId ReadOwnBin(ByteReader& in) const;

  Size capacity_;
  bool reuses_bins_;
  ContainerCatalog catalog_;
  Classifier classify_;
  std::vector<std::uint64_t> shape_counts_;  // The paper's n_ij.
  std::vector<OpenContainer> open_;          // By rank.
  std::vector<LargeClass> large_;            // By rank.
  // The ranks with a temporary type 1 container that may become type 2.
  BitTree convertible_;
  // Unmatched containers by sign: single items by size, and the others by fixed volume.
  std::array<BinIndex, 2> by_size_;
  std::array<BinQueues, 2> by_volume_;
  Column<Bin> bins_;
  Column<std::int64_t> births_;  // With `reuses_bins_`: the bins opened before each.
  std::int64_t bin_count_ = 0;
  // As LeastUnmatched, among the containers that have left the queues for good.
  Size least_gone_size_;
  size_t least_gone_volume_;
  std::vector<std::int64_t> counted_;  // By shape; empty until Compact.
  std::int64_t forgotten_ = 0;
};

}  // namespace ahpack
