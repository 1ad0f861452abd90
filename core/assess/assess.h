// Bounds the least number of bins that a set of items needs. docs/assess.md has the method.
//
// The lower bound is that of Gilmore and Gomory's LP, and the upper bound is a packing. Floating
// point only proposes them: evidence.h checks both in integers. The cost follows the number of
// distinct sizes, not of items.
#pragma once

#include <absl/status/statusor.h>

#include <chrono>
#include <cstdint>
#include <functional>
#include <optional>

#include "ahpack/core/assess/tally.h"

namespace ahpack {

struct AssessOptions {
  // 0 means no limit.
  std::int64_t max_items_per_bin = 0;
  // The bins of a valid packing that the caller has, with those of the oversize items.
  std::optional<std::int64_t> known_bin_count;
  // The search stops here. Checking what it has found can take a few tenths of a second more.
  std::chrono::steady_clock::time_point deadline = std::chrono::steady_clock::time_point::max();
  // Called often. An error from it ends the assessment with that error.
  std::function<absl::Status()> poll;
};

// Each oversize item counts as a bin. With no items both bounds are 0.
struct Assessment {
  std::int64_t optimum_at_least = 0;
  std::int64_t optimum_at_most = 0;
  // Whether the deadline cut the search short. The bounds hold even so.
  bool effort_exhausted = false;
};

// Fails with INVALID_ARGUMENT for a negative limit, or a `known_bin_count` that no packing can
// have. Calls may run at once.
absl::StatusOr<Assessment> Assess(const SizeTally& tally, const AssessOptions& options = {});

}  // namespace ahpack
