// What the analysis states about a parameter set. docs/guarantee.md explains each term.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "ahpack/core/base/rational.h"

namespace ahpack {

// The free values of the weight function in the scenario between x and y (section 4.3).
struct Witness {
  Rational x;
  Rational y;
  Rational w;
  // Used only where the threshold class is large (y > 1/3), and 0 elsewhere.
  Rational u;
  Rational v;
};

// The contents of one bin of an optimal packing.
struct Pattern {
  struct Item {
    Rational size;  // The item is just above this fraction of the capacity.
    Rational weight;
    std::int64_t count = 0;
  };
  // The paper's first knapsack: a huge item of weight 1 leaves room y for the rest.
  bool with_huge_item = false;
  std::vector<Item> items;  // Largest first.
  Rational sand;            // The room that tiny items fill.
};

struct ScenarioProof {
  Witness witness;
  int threshold_class = 0;
  Rational bound;  // The weight of `heaviest`.
  Pattern heaviest;
};

// On every input, bins <= bound() × optimum + additive_constant.
struct Proof {
  std::vector<ScenarioProof> scenarios;
  size_t worst = 0;  // The first scenario with the largest bound.
  // Ψ, plus the allowance for a guarded bound.
  std::int64_t additive_constant = 0;
  // The guard's λ in thousandths, for a guarded bound.
  std::optional<int> floor;

  const Rational& bound() const { return scenarios[worst].bound; }
};

// λ is floor / kFloorScale, and at most 2.
inline constexpr int kFloorScale = 1000;
inline constexpr int kMaxFloor = 2 * kFloorScale;

// The bins that a guarded rule may open before its items pay for any.
inline constexpr int kGuardAllowance = 64;

}  // namespace ahpack
