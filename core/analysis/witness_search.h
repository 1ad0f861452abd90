// Finds a near-optimal witness by cutting planes: solve the linear program of section 4.4 over the
// patterns known so far, add the heaviest patterns under its solution, and repeat.
//
// The search uses floating point, so it only proposes. The verifier accepts in exact arithmetic.
#pragma once

#include "ahpack/core/analysis/knapsack.h"
#include "ahpack/core/analysis/weights.h"

namespace ahpack {

absl::StatusOr<Witness> ProposeWitness(const WeightModel& model, size_t scenario, Effort& effort);

}  // namespace ahpack
