// Sum of Squares (Csirik, Johnson, Kenyon, Orlin, Shor and Weber), as a GuardedRule.
//
// With N(h) bins at load h, it places each item so that the sum of N(h)² over 0 < h < capacity is
// least. On a tie it takes the fullest bin, then the one that reached its load first, and a new bin
// last. An item costs O(capacity).
#pragma once

#include <vector>

#include "ahpack/core/index/bin_queues.h"
#include "ahpack/core/index/removal.h"
#include "ahpack/core/rules/by_load.h"

namespace ahpack {

class SumOfSquares {
 public:
  explicit SumOfSquares(const RuleOptions& options)
      : capacity_(static_cast<int>(options.capacity)),
        by_load_(capacity_),
        counts_(capacity_ + kBlock + 1) {}

  Placement TryPlace(Size size);
  Placement TryBestFit(Size size) { return MoveUp(by_load_.KeyAtMost(capacity_ - size), size); }
  Placement Open(Size load, BinId bin);
  KeyedBin Victim(BinId spared) { return LargestBut(by_load_, capacity_, spared); }
  void Remove(std::span<const KeyedBin> bins) {
    for (const KeyedBin& bin : bins) --counts_[bin.key];
    RemoveFrom(by_load_, bins);
  }
  void Save(ByteWriter& out) const { SaveByLoad(by_load_, out); }
  void Load(ByteReader& in, SavedBins& saved) { LoadByLoad(*this, in, saved); }
  size_t MemoryUsage() const { return by_load_.MemoryUsage() + HeapBytes(counts_); }

 private:
  // Loads are scanned this many at a time, in a loop that compilers vectorise.
  static constexpr int kBlock = 32;

  // Adds the item to the first bin at `load`. A negative load means that there is none.
  Placement MoveUp(int load, Size size);

  int capacity_;
  BinQueues by_load_;
  std::vector<std::int32_t> counts_;  // N(h), with N(0) too.
};

}  // namespace ahpack
