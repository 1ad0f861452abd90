// Next Fit, and Lee and Lee's Harmonic, which is Next Fit within each size class. Both are O(1).
#pragma once

#include <array>
#include <utility>

#include "ahpack/core/base/memory.h"
#include "ahpack/core/base/placement.h"

namespace ahpack {

class NextFit {
 public:
  explicit NextFit(Size capacity) : capacity_(capacity) {}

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

  explicit Harmonic(Size capacity) : capacity_(capacity), tiny_(capacity) {}

  Placement Place(Size size, BinId& next_bin) {
    if (size * kClasses <= capacity_) return tiny_.Place(size, next_bin);
    const Size per_bin = capacity_ / size;
    OpenBin& open = open_[per_bin];
    if (open.missing == 0) open = {next_bin++, per_bin};
    return {.bin = open.bin, .sealed = --open.missing == 0};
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
