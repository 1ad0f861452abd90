// One step of the search: an LP over every portion and every witness at once.
//
// A pattern's weight is bilinear in the portions and the witness. The LP takes its tangent at the
// draft, within a trust region, and gains heavy patterns as cuts until none is left.
#pragma once

#include <vector>

#include "ahpack/core/analysis/budget.h"
#include "ahpack/core/tune/draft.h"

namespace ahpack::tune {

// A pattern that holds the bound up.
struct Binding {
  size_t in_case = 0;
  Bin bin;
  double force = 0;  // Its dual value. The forces sum to 1.
};

struct Step {
  Draft draft;
  // The bound by the tangents, and the weight of the new draft's heaviest pattern.
  double predicted = 0;
  double bound = 0;
  std::vector<Binding> bindings;
};

// No portion or witness moves by much more than `radius`. Fails with ABORTED if the budget is spent
// or Clp gives up, and with RESOURCE_EXHAUSTED if a knapsack is over its limit.
absl::StatusOr<Step> TakeStep(const Draft& draft, double radius, Budget& budget);

}  // namespace ahpack::tune
