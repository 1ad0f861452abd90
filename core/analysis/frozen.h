// The witnesses of the built-in parameter sets, kept as data. The guard's decisions depend on
// them and stored sessions replay those decisions, so they never change.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "ahpack/core/analysis/weights.h"

namespace ahpack {

struct FrozenAnalysis {
  WeightModel model;
  std::vector<Witness> witnesses;  // One for each of the model's scenarios.
};

// The result lives as long as the program.
absl::StatusOr<const FrozenAnalysis*> FindFrozenAnalysis(std::string_view parameter_set);

struct FrozenBound {
  Rational ratio;
  std::int64_t additive_constant = 0;
  int floor = 0;
};

// What the frozen witnesses prove, for AH or under a guard with `max_ratio`. Recent answers are
// remembered; any other takes a few tenths of a second. Thread-safe.
absl::StatusOr<FrozenBound> ProveFrozen(const FrozenAnalysis& analysis,
                                        const std::optional<Rational>& max_ratio);

}  // namespace ahpack
