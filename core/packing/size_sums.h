// The totals that follow from the sizes alone, the lower bound among them.
#pragma once

#include <span>

#include "ahpack/core/base/bytes.h"
#include "ahpack/core/packing/packer.h"

namespace ahpack {

class SizeSums {
 public:
  explicit SizeSums(const PackerOptions& options)
      : capacity_(options.capacity), most_items_(options.limits.max_items_per_bin) {}

  // What the items take.
  void Add(std::span<const Size> sizes);
  // Without the counts of bins.
  Totals totals() const;
  std::int64_t items() const { return totals_.items; }
  Size capacity() const { return capacity_; }

  void Save(ByteWriter& out) const;
  void Load(ByteReader& in);

 private:
  Size capacity_;
  std::int64_t most_items_;
  Totals totals_;
  std::int64_t above_half_ = 0;
  std::int64_t above_third_ = 0;
};

}  // namespace ahpack
