// The evidence for a bound on the optimum, and its checks. They use integers only, and trust
// nothing that the search gives them.
#pragma once

#include <absl/status/statusor.h>

#include <cstdint>
#include <span>
#include <vector>

#include "ahpack/core/assess/tally.h"

namespace ahpack::assess {

struct Instance {
  Size capacity = 0;
  // The most items in a bin; the number of items if there is no limit.
  std::int64_t max_items = 0;
  // In ascending order. None is oversize.
  std::vector<SizeGroup> groups;
};

// Bins, as the slots that they have for items. An item may take any slot of at least its size.
// Bins that start alike share their first layers, so the length follows the distinct sizes.
struct Layer {
  static constexpr std::int64_t kEmpty = -1;

  std::int64_t below = kEmpty;  // An earlier layer, whose slots this one adds to.
  Size slot_size = 0;
  std::int64_t slots = 0;
  std::int64_t bins = 0;  // How many bins end with this layer.
};
using Packing = std::vector<Layer>;

// For each group, how many items find no slot, when the largest choose first.
std::vector<std::int64_t> Unplaced(const Instance& instance, const Packing& packing);

// The number of bins, or INTERNAL if one is overfull or an item has no slot.
absl::StatusOr<std::int64_t> CheckPacking(const Instance& instance, const Packing& packing);

// Sizes in cells, few enough for a knapsack's table.
struct Grid {
  std::int64_t capacity = 0;
  std::vector<std::int64_t> sizes;
  // Whether the same items fit a bin as before.
  bool exact = false;
};

// At most `cells` to a bin. Items that fit a bin together still do.
Grid RoundDown(Size capacity, std::span<const Size> sizes, std::int64_t cells);

// A value for every item, which is a solution of the LP's dual up to a factor. If no bin can hold a
// value above K, any packing needs the total value over K.
struct Valuation {
  static constexpr std::int64_t kMaxValue = std::int64_t{1} << 40;
  static constexpr std::int64_t kMaxCells = 1 << 20;

  // An item has the value of the last of these ascending sizes that it reaches, or else 0.
  std::vector<Size> sizes;
  std::vector<std::int64_t> values;
  // The knapsack that finds K has this many cells, and may ignore the limit on items.
  std::int64_t cells = 0;
  bool limits_items = false;
};

// The lower bound that `valuation` proves, or INTERNAL if it is malformed.
absl::StatusOr<std::int64_t> CheckValuation(const Instance& instance, const Valuation& valuation);

}  // namespace ahpack::assess
