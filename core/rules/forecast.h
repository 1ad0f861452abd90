// The forecast rule, as a GuardedRule. docs/forecast.md describes it.
//
// It learns the sizes from the stream, prices each gap by how much of it will end up wasted, and
// takes the move that adds the least. The moves are to the tightest bin of each cell of gaps, and
// to a new bin. On a tie it takes the fullest bin, then the one that reached its load first, and a
// new bin last. An item costs O(cells), and there are at most 513.
#pragma once

#include <optional>
#include <vector>

#include "ahpack/core/index/bin_index.h"
#include "ahpack/core/rules/forecast/planner.h"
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
  KeyedBin Victim(BinId spared);
  void Remove(std::span<const KeyedBin> bins);

  void Save(ByteWriter& out) const;
  void Load(ByteReader& in, SavedBins& saved);
  size_t MemoryUsage() const;

 private:
  using Fixed = forecast::Fixed;
  // An open bin is never full, so a gap of 0 means that there is none.
  struct Bin {
    Size gap = 0;
    BinId id = kNoBin;
  };

  // Until its first item the rule holds no memory.
  void Start();
  // The gap of the bin that the item should go to, or 0 for a new one.
  template <bool kCountsItems>
  Size Choose(Size size);
  // Whether a new bin for the item costs less than `change`.
  bool PrefersNew(Size size, Fixed change) const;
  // What sealing the bin now would waste, beyond its price.
  Fixed Loss(Bin bin) const;
  // The first bin with at least this gap, in the order of Best Fit.
  Bin Tightest(Size gap);

  // Adds the item to the first bin that has this gap.
  Placement MoveUp(Size gap, Size size);
  Placement Insert(Bin bin);
  // For a bin that has been taken from the index.
  void Forget(Bin bin);

  const BinLimits& limits() const { return options_.limits; }
  bool counts_items() const { return limits().max_items_per_bin > 0; }

  RuleOptions options_;
  const forecast::Constants* constants_;
  forecast::Grid grid_;
  std::optional<forecast::Planner> planner_;
  BinIndex by_load_;
  std::int64_t open_bins_ = 0;
  // The cells that hold a bin, and the tightest bin of each.
  forecast::CellSet occupied_;
  std::vector<Bin> heads_;
  // Under a limit on items, how many more each bin may take.
  std::vector<std::int64_t> slots_;
};

static_assert(GuardedRule<Forecast>);

}  // namespace ahpack
