// Searches for a parameter set with a lower proved ratio. docs/tune.md has the method.
//
// Floating point only proposes sets. Each one passes ParameterSet::Create, which holds it to the
// conditions of the paper's Theorem 24, and its bound is the one that Verify proves.
#pragma once

#include <chrono>
#include <functional>
#include <optional>

#include "ahpack/core/analysis/proof.h"
#include "ahpack/core/parameters/parameter_set.h"

namespace ahpack {

struct ProvedSet {
  ParameterSet parameters;
  Proof proof;
};

struct TuneOptions {
  // The search stops once it has proved this ratio or less.
  std::optional<Rational> goal;
  // A move is kept if it lowers ratio × optimum + Ψ, so a class or a type must pay for what it adds
  // to Ψ. At least 1.
  std::int64_t optimum = 20'000'000;
  // Proving the last set may take up to five seconds more.
  std::chrono::steady_clock::time_point deadline = std::chrono::steady_clock::time_point::max();
  // Called often. An error from it ends the search with that error.
  std::function<absl::Status()> poll;
  // Called with the starting set, and then with each better one. An error ends the search likewise.
  std::function<absl::Status(const ProvedSet&)> on_best;
};

// A pattern that holds the bound up, in the scenario between x and y.
struct BindingPattern {
  Rational x;
  Rational y;
  // Without the items' weights.
  Pattern pattern;
  // How much the bound would fall for each unit that this pattern lost. The forces sum to 1.
  double force = 0;
};

struct TuneResult {
  // The starting set if nothing better was found. Any other is named "custom".
  ProvedSet best;
  // From the LP that gave `best`, the strongest first. They come from floating point.
  std::vector<BindingPattern> bindings;
  // Whether the deadline stopped the search, and not the goal or a lack of moves.
  bool effort_exhausted = false;
};

// Only the point where it stops depends on the clock. Fails as Verify does if `start` cannot be
// proved, which it tries whatever the deadline.
absl::StatusOr<TuneResult> Tune(const ParameterSet& start, const TuneOptions& options = {});

}  // namespace ahpack
