// Proves an asymptotic competitive ratio for a parameter set (sections 4 and 5.3 of the paper).
// Every bound is computed in exact rationals on each call.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "ahpack/core/analysis/proof.h"
#include "ahpack/core/parameters/parameter_set.h"

namespace ahpack {

struct VerifyOptions {
  // Checked in place of a search. Scenarios without one are searched for.
  std::vector<Witness> witnesses;
  // If set, proves the guarded bound R(λ) for the largest λ with R(λ) <= max_ratio.
  std::optional<Rational> max_ratio;
  // Called often. An error from it ends the verification with that error.
  std::function<absl::Status()> poll;
  // Called for each scenario in order, with the number of scenarios.
  std::function<void(const ScenarioProof&, size_t count)> on_scenario;
};

// Fails with INVALID_ARGUMENT for a bad witness or a `max_ratio` that cannot be had, and with
// RESOURCE_EXHAUSTED when the search is over its limits.
absl::StatusOr<Proof> Verify(const ParameterSet& parameters, const VerifyOptions& options = {});

}  // namespace ahpack
