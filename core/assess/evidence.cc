#include "ahpack/core/assess/evidence.h"

#include <algorithm>
#include <numeric>
#include <utility>

namespace ahpack::assess {
namespace {

// The most value in a bin, with any number of copies of each size.
std::int64_t MostValue(const Grid& grid, std::span<const std::int64_t> values) {
  std::vector<std::int64_t> best(grid.capacity + 1);
  for (size_t i = 0; i < values.size(); ++i) {
    const std::int64_t size = grid.sizes[i];
    if (values[i] <= best[size]) continue;  // Other items are worth as much in its room.
    for (std::int64_t room = size; room <= grid.capacity; ++room) {
      best[room] = std::max(best[room], best[room - size] + values[i]);
    }
  }
  return best.back();
}

// The same with at most `max_items`. Round k adds a bin's k-th largest item, which can take no more
// than 1/k of it.
std::int64_t MostValue(const Grid& grid, std::span<const std::int64_t> values,
                       std::int64_t max_items) {
  std::vector<std::int64_t> best(grid.capacity + 1);
  for (std::int64_t k = 1; k <= max_items; ++k) {
    const std::vector<std::int64_t> before = best;
    for (size_t i = 0; i < values.size(); ++i) {
      const std::int64_t size = grid.sizes[i];
      if (size * k > grid.capacity) continue;
      for (std::int64_t room = size; room <= grid.capacity; ++room) {
        best[room] = std::max(best[room], before[room - size] + values[i]);
      }
    }
  }
  return best.back();
}

// Within these ranges the knapsack's sums fit 64 bits.
bool InRange(const Instance& instance, const Valuation& v) {
  const auto fits = [&](Size size) { return size >= 0 && size <= instance.capacity; };
  const auto modest = [](std::int64_t value) {
    return value >= 0 && value <= Valuation::kMaxValue;
  };
  return v.sizes.size() == v.values.size() && std::ranges::is_sorted(v.sizes) &&
         std::ranges::all_of(v.sizes, fits) && std::ranges::all_of(v.values, modest) &&
         v.cells >= 1 && v.cells <= Valuation::kMaxCells &&
         (!v.limits_items || instance.max_items <= Valuation::kMaxCells);
}

}  // namespace

std::vector<std::int64_t> Unplaced(const Instance& instance, const Packing& packing) {
  std::vector<absl::int128> bins_above(packing.size(), 0);
  std::vector<std::pair<Size, absl::int128>> slots;
  slots.reserve(packing.size());
  for (size_t i = packing.size(); i-- > 0;) {
    const Layer& layer = packing[i];
    const absl::int128 bins = bins_above[i] + layer.bins;
    if (layer.below != Layer::kEmpty) bins_above[layer.below] += bins;
    slots.emplace_back(layer.slot_size, bins * layer.slots);
  }
  std::ranges::sort(slots, {}, &std::pair<Size, absl::int128>::first);

  std::vector<std::int64_t> unplaced(instance.groups.size());
  absl::int128 free = 0;
  for (size_t g = unplaced.size(); g-- > 0;) {
    const SizeGroup& group = instance.groups[g];
    for (; !slots.empty() && slots.back().first >= group.largest; slots.pop_back()) {
      free += slots.back().second;
    }
    const auto placed = static_cast<std::int64_t>(std::min<absl::int128>(free, group.count));
    free -= placed;
    unplaced[g] = group.count - placed;
  }
  return unplaced;
}

absl::StatusOr<std::int64_t> CheckPacking(const Instance& instance, const Packing& packing) {
  struct Contents {
    absl::int128 load = 0;
    absl::int128 items = 0;
  };
  std::vector<Contents> contents;
  contents.reserve(packing.size());
  std::int64_t bins = 0;
  for (const Layer& layer : packing) {
    if (layer.below < Layer::kEmpty || layer.below >= std::ssize(contents) || layer.slot_size < 0 ||
        layer.slots < 0 || layer.bins < 0 || __builtin_add_overflow(bins, layer.bins, &bins)) {
      return absl::InternalError("a proposed packing is malformed");
    }
    Contents bin = layer.below == Layer::kEmpty ? Contents{} : contents[layer.below];
    bin.load += absl::int128(layer.slot_size) * layer.slots;
    bin.items += layer.slots;
    if (bin.load > instance.capacity || bin.items > instance.max_items) {
      return absl::InternalError("a proposed packing has an overfull bin");
    }
    contents.push_back(bin);
  }
  if (std::ranges::any_of(Unplaced(instance, packing), [](std::int64_t n) { return n > 0; })) {
    return absl::InternalError("a proposed packing leaves items out");
  }
  return bins;
}

Grid RoundDown(Size capacity, std::span<const Size> sizes, std::int64_t cells) {
  Size unit = 0;
  for (const Size size : sizes) unit = std::gcd(unit, size);
  if (unit == 0) unit = capacity;
  Grid grid{.exact = capacity / unit <= cells};
  // Each positive size goes strictly below its share of the cells, so a bin needs one cell less.
  // That keeps two items of just over a half apart.
  grid.capacity = grid.exact ? capacity / unit : cells - 1;
  for (const Size size : sizes) {
    const absl::int128 below = size == 0 ? 0 : (absl::int128(size) * cells - 1) / capacity;
    grid.sizes.push_back(grid.exact ? size / unit : static_cast<std::int64_t>(below));
  }
  return grid;
}

absl::StatusOr<std::int64_t> CheckValuation(const Instance& instance, const Valuation& valuation) {
  if (!InRange(instance, valuation)) return absl::InternalError("a proposed dual is malformed");
  const Grid grid = RoundDown(instance.capacity, valuation.sizes, valuation.cells);
  for (size_t i = 0; i < grid.sizes.size(); ++i) {
    if (grid.sizes[i] == 0 && valuation.values[i] > 0 && !valuation.limits_items) {
      return absl::InternalError("a proposed dual gives value to items that take no room");
    }
  }
  const std::int64_t most = valuation.limits_items
                                ? MostValue(grid, valuation.values, instance.max_items)
                                : MostValue(grid, valuation.values);
  absl::int128 total = 0;
  for (const SizeGroup& group : instance.groups) {
    const auto reached =
        std::ranges::upper_bound(valuation.sizes, group.smallest) - valuation.sizes.begin();
    if (reached > 0) total += absl::int128(valuation.values[reached - 1]) * group.count;
  }
  return most == 0 ? 0 : static_cast<std::int64_t>((total + most - 1) / most);
}

}  // namespace ahpack::assess
