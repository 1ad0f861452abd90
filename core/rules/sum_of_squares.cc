#include "ahpack/core/rules/sum_of_squares.h"

#include <algorithm>

namespace ahpack {

// Leaving load h changes the sum by 1 - 2·N(h), and arriving at h changes it by 1 + 2·N(h).
Placement SumOfSquares::TryPlace(Size item_size) {
  const auto size = static_cast<int>(item_size);
  const int filling = capacity_ - size;
  if (size == 0 || filling == 0) return TryBestFit(size);

  // The search runs from the fullest bin down, so only a strictly smaller change wins.
  int best = counts_[filling] > 0 ? filling : -1;
  std::int64_t best_change =
      best < 0 ? std::numeric_limits<std::int64_t>::max() : 1 - 2 * std::int64_t{counts_[filling]};

  constexpr std::int32_t kUnused = std::numeric_limits<std::int32_t>::max();
  const std::int32_t* from = counts_.data();
  const std::int32_t* to = from + size;
  const auto growth = [&](int load) {
    const std::int32_t difference = to[load] - from[load];
    return from[load] > 0 ? difference : kUnused;
  };
  for (int top = by_load_.KeyAtMost(filling - 1); top > 0;) {
    const int bottom = std::max(top - kBlock + 1, 1);
    std::int32_t least = kUnused;
    for (int i = 0; i < kBlock; ++i) least = std::min(least, growth(bottom + i));
    // The lowest block may reach past `top`; that can only cause a needless second look.
    if (2 + 2 * std::int64_t{least} < best_change) {
      for (int load = top; load >= bottom; --load) {
        const std::int64_t change = 2 + 2 * std::int64_t{growth(load)};
        if (from[load] == 0 || change >= best_change) continue;
        best = load;
        best_change = change;
      }
    }
    top = by_load_.KeyAtMost(bottom - 1);
  }
  // A bin that holds only zeros serves as a new one.
  if (1 + 2 * std::int64_t{counts_[size]} < best_change) best = counts_[0] > 0 ? 0 : -1;
  return MoveUp(best, size);
}

Placement SumOfSquares::MoveUp(int load, Size size) {
  if (load < 0) return {};
  if (size == 0) return {.bin = by_load_.Front(load)};
  --counts_[load];
  return Open(load + size, by_load_.Pop(load));
}

Placement SumOfSquares::Open(Size load, BinId bin) {
  if (load < capacity_) {
    ++counts_[load];
    by_load_.Push(load, bin);
  }
  return {.bin = bin, .sealed = load == capacity_};
}

}  // namespace ahpack
