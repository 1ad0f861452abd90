// Advanced Harmonic, as in section 3 of the paper. docs/policies.md lists the choices that the
// paper leaves open; stored sessions replay them, so they are permanent.
//
// The cost of an item does not grow with the number of bins, and no step uses floating point.
#pragma once

#include <array>
#include <vector>

#include "ahpack/core/ah/containers.h"
#include "ahpack/core/index/bin_index.h"

namespace ahpack {

class AdvancedHarmonic {
 public:
  // `parameters` must outlive the packer, and its shares must fit 64 bits.
  [[gnu::noinline]] AdvancedHarmonic(const ParameterSet& parameters, Size capacity);

  Placement Place(Size size, BinId& next_bin) {
    if (2 * size > capacity_) return PlaceHuge(size, next_bin);
    const size_t rank = classify_(size);
    return rank >= catalog_.first_large_rank() ? PlaceLarge(rank, size, next_bin)
                                               : PlaceSmallOrTiny(rank, size, next_bin);
  }

  std::int64_t bin_count() const { return bin_count_; }
  bool Owns(BinId bin) const { return bin < bins_.size() && !bins_[bin].empty(); }
  std::vector<Container> Containers(BinId bin) const;
  // The least volume of an unmatched positive container other than a huge item, or 1.
  Rational LeastUnmatchedFixedVolume() const;
  // Whether the bin holds a huge item and nothing else.
  bool IsUnmatchedHuge(BinId bin) const;
  size_t MemoryUsage() const;

 private:
  struct Slot {
    static constexpr std::uint16_t kNone = 0x7FFF;
    static constexpr std::uint16_t kHuge = 0x7FFE;
    std::uint16_t shape : 15 = kNone;
    std::uint16_t open : 1 = 0;

    bool used() const { return shape != kNone; }
  };
  struct Bin {
    std::array<Slot, 2> by_sign;

    bool empty() const { return !by_sign[kNegative].used() && !by_sign[kPositive].used(); }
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

  Size capacity_;
  ContainerCatalog catalog_;
  Classifier classify_;
  std::vector<std::uint32_t> shape_counts_;  // The paper's n_ij.
  std::vector<OpenContainer> open_;          // By rank.
  std::vector<LargeClass> large_;            // By rank.
  // The ranks with a temporary type 1 container that may become type 2.
  BitTree convertible_;
  // Unmatched containers by sign: single items by size, and the others by fixed volume.
  std::array<BinIndex, 2> by_size_;
  std::array<BinQueues, 2> by_volume_;
  Column<Bin> bins_;
  std::int64_t bin_count_ = 0;
};

}  // namespace ahpack
