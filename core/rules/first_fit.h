// First Fit: the lowest-numbered bin that fits, in O(log n) through a tree of maxima.
#pragma once

#include <vector>

#include "ahpack/core/base/memory.h"
#include "ahpack/core/base/placement.h"

namespace ahpack {

class FirstFit {
 public:
  explicit FirstFit(Size capacity) : capacity_(capacity), levels_(1) {}

  Placement Place(Size size, BinId& next_bin);
  size_t MemoryUsage() const;

 private:
  static constexpr size_t kFanOut = 8;
  static constexpr Size kSealed = -1;

  void AddBin(BinId bin);
  void SetRoom(size_t position, Size room);

  Size capacity_;
  std::vector<BinId> bins_;
  // levels_[0] has each bin's room. An entry above is the most room among kFanOut entries below,
  // and the top level has at most one.
  std::vector<std::vector<Size>> levels_;
};

}  // namespace ahpack
