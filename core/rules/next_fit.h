// Next Fit, and Lee and Lee's Harmonic, which is Next Fit within each size class. Both are O(1).
#pragma once

#include <array>
#include <utility>

#include "ahpack/core/rules/rule.h"

namespace ahpack {

class NextFit {
 public:
  explicit NextFit(const RuleOptions& options) : capacity_(options.capacity) {}

  Placement Place(Size size, BinId& next_bin) {
    Placement placement;
    if (bin_ == kNoBin || size > room_) {
      placement.left_behind = std::exchange(bin_, next_bin++);
      room_ = capacity_;
    }
    room_ -= size;
    placement.sealed = room_ == 0;
    placement.bin = placement.sealed ? std::exchange(bin_, kNoBin) : bin_;
    return placement;
  }

  void Remove(std::span<const KeyedBin> bins) {
    for (const KeyedBin& bin : bins) bin_ = bin.bin == bin_ ? kNoBin : bin_;
  }
  void Save(ByteWriter& out) const {
    out.Number(bin_ != kNoBin ? 1 : 0);
    if (bin_ != kNoBin) out.Number(bin_);
  }
  void Load(ByteReader& in, SavedBins& saved) {
    if (in.Number(1) == 0) return;
    const KeyedBin bin = saved.Claim(in);
    bin_ = bin.bin;
    room_ = capacity_ - bin.key;
  }
  static size_t MemoryUsage() { return 0; }

 private:
  Size capacity_;
  Size room_ = 0;
  BinId bin_ = kNoBin;
};

// Sizes in (1/(j+1), 1/j] go j to a bin for j < kClasses, and the smaller ones go by Next Fit.
class Harmonic {
 public:
  static constexpr int kClasses = 43;

  explicit Harmonic(const RuleOptions& options) : capacity_(options.capacity), tiny_(options) {}

  Placement Place(Size size, BinId& next_bin) {
    if (size * kClasses <= capacity_) return tiny_.Place(size, next_bin);
    const Size per_bin = capacity_ / size;
    OpenBin& open = open_[per_bin];
    if (open.missing == 0) open = {next_bin++, per_bin};
    return {.bin = open.bin, .sealed = --open.missing == 0};
  }

  void Remove(std::span<const KeyedBin> bins) {
    tiny_.Remove(bins);
    for (const KeyedBin& bin : bins) {
      for (OpenBin& open : open_) open.missing = open.bin == bin.bin ? 0 : open.missing;
    }
  }
  void Save(ByteWriter& out) const {
    tiny_.Save(out);
    for (const OpenBin& open : open_) {
      out.Number(open.missing);
      if (open.missing > 0) out.Number(open.bin);
    }
  }
  void Load(ByteReader& in, SavedBins& saved) {
    tiny_.Load(in, saved);
    for (OpenBin& open : open_) {
      open.missing = in.Number(kClasses);
      if (open.missing > 0) open.bin = saved.Claim(in).bin;
    }
  }
  static size_t MemoryUsage() { return 0; }

 private:
  struct OpenBin {
    BinId bin = kNoBin;
    Size missing = 0;
  };

  Size capacity_;
  NextFit tiny_;
  std::array<OpenBin, kClasses> open_;
};

}  // namespace ahpack
