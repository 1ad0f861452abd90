// A sketch of how Best Fit would have packed the same items, in memory that does not grow. It keeps
// the number of bins in each cell and their mean gap, so it is exact where a cell is one size.
#pragma once

#include <vector>

#include "ahpack/core/base/bytes.h"
#include "ahpack/core/base/limits.h"
#include "ahpack/core/base/memory.h"
#include "ahpack/core/rules/forecast_grid.h"

namespace ahpack::forecast {

class Rival {
 public:
  // It heeds the limits on open bins and on the load.
  Rival(const Grid& grid, const BinLimits& limits)
      : grid_(grid),
        max_open_bins_(limits.max_open_bins > 0 ? limits.max_open_bins : INT64_MAX),
        sealed_gap_(SealedGap(grid.capacity(), limits)),
        gaps_(grid.cells()),
        counts_(grid.cells()) {}

  // The largest gap of a bin that is sealed for its load.
  static Size SealedGap(Size capacity, const BinLimits& limits) {
    return limits.seal_at > 0 ? std::max<Size>(capacity - limits.seal_at, 0) : 0;
  }

  // Returns whether it opened a bin.
  bool Place(Size size) {
    const int own = grid_.Cell(size);
    const int cell = occupied_.First(gaps_[own] >= size ? own : own + 1);
    const Size gap = (cell < 0 ? grid_.capacity() : gaps_[cell]) - size;
    if (cell >= 0) Drop(cell);
    if (gap <= sealed_gap_) return cell < 0;
    if (open_bins_ >= max_open_bins_) Drop(occupied_.First(0));
    Add(gap, 1);
    return cell < 0;
  }

  void Save(ByteWriter& out) const {
    for (int cell = 0; cell < grid_.cells(); ++cell) {
      out.Number(counts_[cell]);
      if (counts_[cell] > 0) out.Number(gaps_[cell] - grid_.Start(cell));
    }
  }

  void Load(ByteReader& in) {
    for (int cell = 0; cell < grid_.cells(); ++cell) {
      const auto count = static_cast<std::int32_t>(in.Number(kMostBins));
      const Size end = std::min(grid_.Start(cell + 1) - 1, grid_.capacity());
      if (count > 0) Add(grid_.Start(cell) + in.Number(end - grid_.Start(cell)), count);
    }
  }

  size_t MemoryUsage() const { return HeapBytes(gaps_) + HeapBytes(counts_); }

 private:
  // A cell forgets any more.
  static constexpr std::int32_t kMostBins = 1 << 30;

  void Add(Size gap, std::int32_t count) {
    const int cell = grid_.Cell(gap);
    if (counts_[cell] == kMostBins) return;
    if (counts_[cell] == 0) gaps_[cell] = gap;
    counts_[cell] += count;
    if (gap != gaps_[cell]) gaps_[cell] += (gap - gaps_[cell]) / counts_[cell];
    open_bins_ += count;
    occupied_.Set(cell, true);
  }

  void Drop(int cell) {
    occupied_.Set(cell, --counts_[cell] > 0);
    --open_bins_;
  }

  Grid grid_;
  std::int64_t max_open_bins_;
  Size sealed_gap_;
  std::vector<Size> gaps_;
  std::vector<std::int32_t> counts_;
  CellSet occupied_;
  std::int64_t open_bins_ = 0;
};

}  // namespace ahpack::forecast
