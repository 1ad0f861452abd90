// Packings that need no LP. Equal items are placed together, so the time is about
// groups × log(groups) × log(capacity), whatever their counts.
#pragma once

#include <optional>

#include "ahpack/core/assess/evidence.h"

namespace ahpack::assess {

// Adds the items that have no slot in `start` by Best Fit Decreasing, to its bins or to new ones.
Packing BestFitDecreasing(const Instance& instance, const Packing& start = {});

// Deals the smallest items out to `bins` bins, `each` to a bin, if they fit. Under a limit on
// items this is a better start for Best Fit Decreasing, which would leave them to the end, when
// only bins of their own are left. There must be `bins` × `each` items.
std::optional<Packing> DealSmallest(const Instance& instance, std::int64_t bins, std::int64_t each);

}  // namespace ahpack::assess
