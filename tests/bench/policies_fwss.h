// FWSS, a baseline that is told the length. It is Sum of Squares with each gap weighted by (the
// share of items that fit it)^-1.5, and Best Fit once the open bins can hold most of the rest. The
// rule is from an unrefereed study: Addes4/swedishScienceMafia on GitHub.
#pragma once

#include "ahpack/tests/forecast/draws.h"

namespace ahpack::test {

// An item costs O(capacity).
inline std::int64_t FwssBins(const Stream& stream) {
  const Size capacity = stream.capacity;
  // Bins by gap, and items by size.
  std::vector<double> open(capacity + 1);
  std::vector<double> seen(capacity + 1);
  std::vector<double> weight(capacity + 1);
  std::int64_t bins = 0;
  double items = 0;
  double total = 0;
  bool ending = false;
  for (const Size size : stream.sizes) {
    const double room = static_cast<double>(bins * capacity) - total;
    const double left = static_cast<double>(stream.sizes.size()) - items++;
    total += static_cast<double>(size);
    ending = ending || left * total / items <= 1.5 * room;
    ++seen[size];
    double fitting = 0;
    for (Size gap = 1; gap <= capacity; ++gap) {
      fitting += seen[gap];
      const double share = (1 + fitting) / (1 + items);
      weight[gap] = 1 / (share * std::sqrt(share));
    }

    Size chosen = capacity;
    double least = HUGE_VAL;
    for (Size gap = std::max<Size>(size, 1); gap <= capacity; ++gap) {
      if (gap < capacity && open[gap] == 0) continue;
      const double change = (gap < capacity ? weight[gap] * (1 - 2 * open[gap]) : 0) +
                            weight[gap - size] * (1 + 2 * open[gap - size]);
      if (change < least - 1e-12) {
        least = change;
        chosen = gap;
      }
      if (ending) break;
    }
    if (chosen == capacity) ++bins;
    --open[chosen];
    ++open[chosen - size];
  }
  return bins;
}

}  // namespace ahpack::test
