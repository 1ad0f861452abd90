#include "ahpack/core/assess/model.h"

#include <algorithm>
#include <cmath>

namespace ahpack::assess {
namespace {

// Joins neighbours while rounding a group to either end moves at most `loss` of size in all.
std::vector<SizeGroup> JoinWithin(const Instance& instance, double loss) {
  // Rounding a size across a half or a third of the bin costs far more than the size that moves.
  constexpr Size kLastEdge = 12;
  const auto copies = [&](Size size) {
    return size == 0 ? kLastEdge : std::min(instance.capacity / size, kLastEdge);
  };
  std::vector<SizeGroup> joined;
  for (const SizeGroup& next : instance.groups) {
    if (!joined.empty()) {
      const SizeGroup both{joined.back().smallest, next.largest, joined.back().count + next.count};
      const double moved =
          static_cast<double>(both.largest - both.smallest) * static_cast<double>(both.count);
      if (moved <= loss && copies(both.smallest) == copies(both.largest)) {
        joined.back() = both;
        continue;
      }
    }
    joined.push_back(next);
  }
  return joined;
}

std::vector<SizeGroup> JoinInto(const Instance& instance, size_t most) {
  if (instance.groups.size() <= most) return instance.groups;
  double too_fine = 0;  // Logarithms of the loss.
  double enough = 120;
  while (enough - too_fine > 0.05) {
    const double middle = (too_fine + enough) / 2;
    (JoinWithin(instance, std::exp2(middle)).size() <= most ? enough : too_fine) = middle;
  }
  return JoinWithin(instance, std::exp2(enough));
}

// The cells to a bin that the knapsack can afford. `max_items` is 0 for no limit.
std::int64_t AffordableCells(Size capacity, std::span<const Size> sizes, std::int64_t max_items,
                             std::int64_t steps) {
  constexpr std::int64_t kMaxTableCells = 1 << 22;
  if (max_items > kMaxTableCells) return 0;
  std::int64_t passes = 0;
  for (const Size size : sizes) {
    passes += max_items == 0 ? 1 : std::min(max_items, capacity / std::max<Size>(size, 1));
  }
  return std::min({steps / passes, kMaxTableCells / (max_items + 1), Valuation::kMaxCells});
}

// Simple fractions of a bin should fall on the grid.
std::int64_t Divisible(std::int64_t cells) { return cells - cells % (cells >= 5040 ? 2520 : 60); }

Grid RoundUp(Size capacity, std::span<const Size> sizes, std::int64_t cells) {
  Grid grid{.capacity = cells};
  for (const Size size : sizes) {
    grid.sizes.push_back(
        static_cast<std::int64_t>((absl::int128(size) * cells + capacity - 1) / capacity));
  }
  return grid;
}

// Without a limit on items, those that are lost in the grid are better left to fill gaps.
void DropSmallest(Model& model, Rounding rounding) {
  constexpr std::int64_t kLeastCellsRoundedUp = 8;
  const std::int64_t least =
      rounding == Rounding::kUp && !model.grid.exact ? kLeastCellsRoundedUp : 1;
  const auto rows = std::ranges::lower_bound(model.grid.sizes, least) - model.grid.sizes.begin();
  for (auto* column : {&model.sizes, &model.counts, &model.grid.sizes}) {
    column->erase(column->begin(), column->begin() + rows);
  }
}

}  // namespace

std::optional<Model> MakeModel(const Instance& instance, Resolution resolution, Rounding rounding) {
  Model model{.exact = true};
  std::int64_t items = 0;
  for (const SizeGroup& group : JoinInto(instance, resolution.sizes)) {
    model.sizes.push_back(rounding == Rounding::kDown ? group.smallest : group.largest);
    model.counts.push_back(group.count);
    model.exact &= group.smallest == group.largest;
    items += group.count;
  }
  if (instance.max_items < items &&
      absl::int128(model.sizes[0]) * (instance.max_items + 1) <= instance.capacity) {
    model.max_items = instance.max_items;
  }
  const auto lay_grid = [&] {
    model.cells =
        AffordableCells(instance.capacity, model.sizes, model.max_items, resolution.knapsack_steps);
    if (!RoundDown(instance.capacity, model.sizes, model.cells).exact) {
      model.cells = Divisible(model.cells);
    }
    model.grid = RoundDown(instance.capacity, model.sizes, model.cells);
  };
  lay_grid();
  // Each item of a bin can be a cell out.
  constexpr std::int64_t kLeastCellsPerItem = 16;
  if (model.max_items > 0 &&
      (model.cells == 0 ||
       (!model.grid.exact && model.cells / kLeastCellsPerItem < model.max_items))) {
    if (rounding == Rounding::kUp) return std::nullopt;
    model.max_items = 0;
    model.exact = false;
    lay_grid();
  }
  model.exact &= model.grid.exact;
  if (!model.grid.exact && rounding == Rounding::kUp) {
    model.grid = RoundUp(instance.capacity, model.sizes, model.cells);
  }
  if (model.max_items == 0) DropSmallest(model, rounding);
  if (model.sizes.empty()) return std::nullopt;
  return model;
}

}  // namespace ahpack::assess
