// The forecast rule, as a GuardedRule. docs/forecast.md describes it.
//
// It learns the sizes from the stream, puts a price on each gap by how much of it will end up
// wasted, and takes the move that adds the least. The moves are to the tightest bin of each cell of
// gaps, and to a new bin. On a tie it takes the fullest bin, then the one that reached its load
// first, and a new bin last. An item costs O(cells), and there are at most 513.
#pragma once

#include <optional>
#include <vector>

#include "ahpack/core/index/bin_index.h"
#include "ahpack/core/rules/forecast_prices.h"
#include "ahpack/core/rules/rule.h"

namespace ahpack {

class Forecast {
 public:
  // Other constants are for fitting them, and must outlive the rule.
  explicit Forecast(const RuleOptions& options,
                    const forecast::Constants& constants = forecast::kConstants);

  Placement TryPlace(Size size);
  Placement TryBestFit(Size size);
  Placement Open(Size size, BinId bin);
  KeyedBin Victim(BinId bin);
  void Remove(std::span<const KeyedBin> bins);

  void Save(ByteWriter& out) const;
  void Load(ByteReader& in, SavedBins& saved);
  size_t MemoryUsage() const;

 private:
  using Fixed = forecast::Fixed;
  // The first bin of a cell, in the order of Best Fit.
  struct Head {
    Size gap = 0;
    BinId bin = kNoBin;
  };

  // An unused rule holds no memory.
  void Start();
  // The gap of the bin to take, or 0 for a new bin.
  template <bool kSlots>
  Size Choose(Size size);
  // What sealing a bin would waste, beyond its price.
  Fixed Loss(Head head) const;
  // The tightest bin with at least this gap. Its gap is 0 if there is none.
  Head Tightest(Size gap);

  Placement MoveUp(Size gap, Size size);
  Placement Insert(Size gap, BinId bin);
  // For a bin that has left the index.
  void Left(Head bin);
  std::int64_t Slots(BinId bin) const { return options_.limits.max_items_per_bin - items_[bin]; }
  bool counts_items() const { return options_.limits.max_items_per_bin > 0; }

  RuleOptions options_;
  const forecast::Constants* constants_;
  forecast::Grid grid_;
  std::optional<forecast::Prices> prices_;
  BinIndex by_load_;
  std::vector<Head> heads_;
  forecast::CellSet occupied_;
  std::int64_t open_bins_ = 0;
  std::vector<std::int64_t> items_;  // By bin, under a limit on items.
};

static_assert(GuardedRule<Forecast>);

}  // namespace ahpack
