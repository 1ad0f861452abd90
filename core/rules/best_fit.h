// Best Fit: the fullest bin that fits, and among equals the one that reached that load first.
#pragma once

#include "ahpack/core/index/bin_index.h"
#include "ahpack/core/index/removal.h"
#include "ahpack/core/rules/by_load.h"

namespace ahpack {

// Both an Algorithm and a GuardedRule.
class BestFit {
 public:
  explicit BestFit(const RuleOptions& options) : capacity_(options.capacity), by_load_(capacity_) {}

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

  KeyedBin Victim(BinId spared) { return LargestBut(by_load_, capacity_, spared); }
  void Remove(std::span<const KeyedBin> bins) { RemoveFrom(by_load_, bins); }
  void Save(ByteWriter& out) const { SaveByLoad(by_load_, out); }
  void Load(ByteReader& in, SavedBins& saved) { LoadByLoad(*this, in, saved); }
  size_t MemoryUsage() const { return by_load_.MemoryUsage(); }

 private:
  Size capacity_;
  BinIndex by_load_;
};

}  // namespace ahpack
