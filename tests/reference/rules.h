// The greedy rules, by scanning every bin.
#pragma once

#include <map>
#include <vector>

#include "ahpack/core/packing/packer.h"

namespace ahpack::reference {

// Each rule returns an index into its own bins, or kNew.
class Bins {
 public:
  static constexpr int kNew = -1;

  explicit Bins(Size capacity) : capacity_(capacity) {}

  int BestFit(Size size) const;
  int FirstFit(Size size) const;
  int SumOfSquares(Size size) const;
  Placement Put(int index, Size size, BinId& next_bin);

 private:
  struct Bin {
    BinId id;
    Size load;
    std::int64_t reached_at;
  };
  // The open bins that fit: fullest first, then by who reached the load first.
  std::vector<int> Fitting(Size size) const;

  Size capacity_;
  std::vector<Bin> bins_;
  std::int64_t clock_ = 0;
};

// Harmonic with `classes` classes, which is Next Fit when that is 1.
std::vector<Placement> Harmonic(Size capacity, int classes, const std::vector<Size>& sizes);

}  // namespace ahpack::reference
