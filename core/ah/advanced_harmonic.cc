#include "ahpack/core/ah/advanced_harmonic.h"

#include <algorithm>

#include "ahpack/core/ah/placement_rules.h"

namespace ahpack {

AdvancedHarmonic::AdvancedHarmonic(const ParameterSet& parameters, Size capacity, bool reuses_bins)
    : capacity_(capacity),
      reuses_bins_(reuses_bins),
      catalog_(parameters, capacity),
      classify_(ClassUppers(parameters, capacity)),
      shape_counts_(catalog_.shapes().size()),
      open_(catalog_.first_large_rank()),
      large_(catalog_.class_count()),
      convertible_(catalog_.class_count()),
      by_size_{BinIndex(capacity / 2), BinIndex(capacity)},
      by_volume_{BinQueues(std::ssize(catalog_.volumes(kNegative))),
                 BinQueues(std::ssize(catalog_.volumes(kPositive)))},
      least_gone_size_(capacity),
      least_gone_volume_(catalog_.volumes(kPositive).size()) {}

void AdvancedHarmonic::MakeRoomFor(BinId bin) {
  const size_t known = bins_.size();
  if (bin < known) return;
  bins_.Extend(size_t{bin} + 256);
  std::ranges::fill(bins_.values().subspan(known), Bin());
  if (reuses_bins_) births_.Extend(bins_.size());
}

void AdvancedHarmonic::Replenish(BinId bin, Sign sign, BinId& next_bin) {
  const Slot slot = bins_[bin].by_sign[sign];
  if (slot.shape >= counted_.size() || counted_[slot.shape] == 0) return;
  --counted_[slot.shape];
  const BinId back = OpenBin(next_bin);
  --bin_count_;
  bins_[back].by_sign[sign] = {slot.shape, 0};
  Wait(slot.shape, back);
}

size_t AdvancedHarmonic::MemoryUsage() const {
  size_t bytes = catalog_.MemoryUsage() + classify_.MemoryUsage() + HeapBytes(shape_counts_) +
                 HeapBytes(open_) + HeapBytes(large_) + bins_.MemoryUsage() +
                 births_.MemoryUsage() + HeapBytes(counted_);
  for (const Sign sign : {kNegative, kPositive}) {
    bytes += by_size_[sign].MemoryUsage() + by_volume_[sign].MemoryUsage();
  }
  return bytes;
}

}  // namespace ahpack
