#include "ahpack/core/assess/dive.h"

#include <algorithm>
#include <ranges>

namespace ahpack::assess {

bool Dive::Take(const Column& column, std::int64_t bins) {
  std::int64_t below = Layer::kEmpty;
  for (const auto& [row, copies] : std::views::reverse(column)) {
    // Slots that their own row has no use for go to the largest items below it.
    absl::int128 free = absl::int128(copies) * bins;
    std::int64_t placed = 0;
    Size largest = 0;
    for (int r = row; r >= 0 && free > 0; --r) {
      const auto items = static_cast<std::int64_t>(std::min<absl::int128>(free, left_[r]));
      if (placed == 0) largest = model_.sizes[r];
      left_[r] -= items;
      free -= items;
      placed += items;
    }
    if (placed == 0) continue;
    packing_.push_back({below, largest, (placed + bins - 1) / bins, 0});
    below = std::ssize(packing_) - 1;
  }
  if (below == Layer::kEmpty) return false;
  packing_.back().bins = bins;
  return true;
}

bool Dive::HasItemsFor(const Column& column) const {
  return std::ranges::all_of(column, [&](const auto& e) { return left_[e.first] >= e.second; });
}

bool Dive::Fix(std::span<const PatternLp::Use> uses) {
  constexpr double kNearlyWhole = 1e-6;
  bool placed = false;
  for (const PatternLp::Use& use : uses) {
    const auto bins = static_cast<std::int64_t>(use.bins + kNearlyWhole);
    if (bins > 0) placed |= Take(use.column, bins);
  }
  if (placed) return true;
  // Early choices leave much freedom to make up for them, so they can be made several at a time.
  size_t quota = 1 + uses.size() / 16;
  for (const PatternLp::Use& use : uses) {
    if (quota == 0 || (placed && use.bins < 0.5)) break;
    if (!HasItemsFor(use.column)) continue;
    placed |= Take(use.column, 1);
    --quota;
  }
  return placed || (!uses.empty() && Take(uses[0].column, 1));
}

}  // namespace ahpack::assess
