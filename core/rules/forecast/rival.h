// A sketch of how Best Fit would have packed the same items, in memory that does not grow. It keeps
// the number of bins in each cell with their mean gap and items. So it is exact where a cell is one
// size and the items have no limit.
#pragma once

#include <vector>

#include "ahpack/core/base/bytes.h"
#include "ahpack/core/base/limits.h"
#include "ahpack/core/base/memory.h"
#include "ahpack/core/rules/forecast/prices.h"

namespace ahpack::forecast {

// The largest gap of a bin that is sealed for its load.
inline Size SealedGap(Size capacity, const BinLimits& limits) {
  return limits.seal_at > 0 ? std::max<Size>(capacity - limits.seal_at, 0) : 0;
}

class Rival {
 public:
  Rival(const Grid& grid, const BinLimits& limits)
      : grid_(grid),
        max_open_bins_(limits.max_open_bins > 0 ? limits.max_open_bins : INT64_MAX),
        max_items_(std::min(limits.max_items_per_bin, kMostItems) * kItem),
        sealed_gap_(SealedGap(grid.capacity(), limits)),
        cells_(grid.cells()) {}

  // Returns whether it opened a bin.
  bool Place(Size size) {
    const int own = grid_.Cell(size);
    const int cell = occupied_.First(cells_[own].gap >= size ? own : own + 1);
    const Size gap = (cell < 0 ? grid_.capacity() : cells_[cell].gap) - size;
    const std::int32_t items = max_items_ == 0 ? 0 : (cell < 0 ? 0 : cells_[cell].items) + kItem;
    if (cell >= 0) Drop(cell);
    if (cell < 0) opened_ = std::min(opened_ + 1, kMostOpened);
    if (gap <= sealed_gap_ || (max_items_ > 0 && items > max_items_ - kItem / 2)) {
      Lose(gap);
      return cell < 0;
    }
    if (open_bins_ >= max_open_bins_) {
      const int fullest = occupied_.First(0);
      Lose(cells_[fullest].gap);
      Drop(fullest);
    }
    Add({gap, items, 1});
    return cell < 0;
  }

  // The share of its bins' room that has been sealed, or that nothing is likely to fill.
  Fixed Waste(const Prices& prices) const {
    std::int64_t waste = lost_;
    occupied_.ForEach(0,
                      [&](int cell) { waste += cells_[cell].count * Coarse(prices.waste(cell)); });
    const std::int64_t room = (opened_ + 1) * Coarse(Whole(grid_.cells()));
    return Fraction(std::min(waste, room), room);
  }

  void Save(ByteWriter& out) const {
    out.Number(opened_);
    out.Number(lost_);
    for (int cell = 0; cell < grid_.cells(); ++cell) {
      out.Number(cells_[cell].count);
      if (cells_[cell].count == 0) continue;
      out.Number(cells_[cell].gap - grid_.Start(cell));
      out.Number(cells_[cell].items);
    }
  }

  void Load(ByteReader& in) {
    opened_ = in.Number(kMostOpened);
    lost_ = in.Number(kMostLost);
    for (int cell = 0; cell < grid_.cells(); ++cell) {
      const auto count = static_cast<std::int32_t>(in.Number(kMostBins));
      if (count == 0) continue;
      const Size end = std::min(grid_.Start(cell + 1) - 1, grid_.capacity());
      const Size gap = grid_.Start(cell) + in.Number(end - grid_.Start(cell));
      Add({gap, static_cast<std::int32_t>(in.Number(max_items_)), count});
    }
  }

  size_t MemoryUsage() const { return HeapBytes(cells_); }

 private:
  // A cell forgets any more bins, and a larger limit on items counts as this one.
  static constexpr std::int32_t kMostBins = 1 << 30;
  static constexpr std::int64_t kMostItems = 1 << 22;
  // Totals stop here.
  static constexpr std::int64_t kMostOpened = std::int64_t{1} << 46;
  static constexpr std::int64_t kMostLost = std::int64_t{1} << 60;
  // The unit of `items`.
  static constexpr std::int32_t kItem = 256;

  struct Bins {
    Size gap = 0;
    std::int32_t items = 0;
    std::int32_t count = 0;
  };

  // In sixteenths of a cell, the unit of `lost_`.
  static std::int64_t Coarse(Fixed cells) { return cells >> (kPoint - 4); }
  void Lose(Size gap) { lost_ = std::min(lost_ + Coarse(grid_.Position(gap)), kMostLost); }

  // More than one only to an empty cell.
  void Add(const Bins& more) {
    const int cell = grid_.Cell(more.gap);
    Bins& bins = cells_[cell];
    if (bins.count == kMostBins) return;
    if (bins.count == 0) bins = {more.gap, more.items};
    bins.count += more.count;
    if (more.gap != bins.gap) bins.gap += (more.gap - bins.gap) / bins.count;
    if (more.items != bins.items) bins.items += (more.items - bins.items) / bins.count;
    open_bins_ += more.count;
    occupied_.Set(cell, true);
  }

  void Drop(int cell) {
    occupied_.Set(cell, --cells_[cell].count > 0);
    --open_bins_;
  }

  Grid grid_;
  std::int64_t max_open_bins_;
  std::int64_t max_items_;
  Size sealed_gap_;
  std::vector<Bins> cells_;
  CellSet occupied_;
  std::int64_t open_bins_ = 0;
  std::int64_t opened_ = 0;
  std::int64_t lost_ = 0;
};

}  // namespace ahpack::forecast
