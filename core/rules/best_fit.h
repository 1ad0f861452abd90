// Best Fit: the fullest bin that fits, and among equals the one that reached that load first.
#pragma once

#include "ahpack/core/index/bin_index.h"

namespace ahpack {

// Both an Algorithm and a GuardedRule.
class BestFit {
 public:
  explicit BestFit(Size capacity) : capacity_(capacity), by_load_(capacity) {}

  Placement Place(Size size, BinId& next_bin) {
    const Placement placement = TryBestFit(size);
    return placement.bin != kNoBin ? placement : Open(size, next_bin++);
  }

  Placement TryPlace(Size size) { return TryBestFit(size); }

  Placement TryBestFit(Size size) {
    // The load stays the same, so the bin keeps its place among its equals.
    if (size == 0) return {.bin = by_load_.Find(capacity_).bin};
    const KeyedBin best = by_load_.Take(capacity_ - size);
    return best.found() ? Open(best.key + size, best.bin) : Placement{};
  }

  Placement Open(Size load, BinId bin) {
    if (load < capacity_) by_load_.Push(load, bin);
    return {.bin = bin, .sealed = load == capacity_};
  }

  size_t MemoryUsage() const { return by_load_.MemoryUsage(); }

 private:
  Size capacity_;
  BinIndex by_load_;
};

}  // namespace ahpack
