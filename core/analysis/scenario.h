// Scenarios (section 4.2 of the paper) and the conditions on their witnesses (section 4.3.2).
#pragma once

#include <string>
#include <vector>

#include "ahpack/core/analysis/proof.h"
#include "ahpack/core/parameters/parameter_set.h"

namespace ahpack {

// The runs of AH that end with x <= 1 - a < y, where a is the least volume of an unmatched
// positive container. The paper's x < 1 - a <= y is an erratum: see docs/guarantee.md.
struct Scenario {
  Rational x;
  Rational y;
  size_t threshold = 0;  // Index of the class that contains (x, y].
  bool large = false;    // Whether that class is large.
};

// In ascending order, from x = 0 to y = 1/2.
std::vector<Scenario> DeriveScenarios(const ParameterSet& parameters);

std::string ScenarioName(const Rational& x, const Rational& y);

// The inequality w·on_w + u·on_u + v·on_v >= least.
struct Constraint {
  int number = 0;  // As in the paper.
  Rational on_w;
  Rational on_u;
  Rational on_v;
  Rational least;
};

// Constraints (1), (2), (4) and (6), or none if the threshold class is not large.
std::vector<Constraint> Constraints(const ParameterSet& parameters, const Scenario& scenario);

// Checks the witness's range and the constraints.
absl::Status CheckWitness(const ParameterSet& parameters, const Scenario& scenario,
                          const Witness& witness);

// Ψ of Theorem 24, valid in every scenario.
std::int64_t AdditiveConstant(const ParameterSet& parameters);

}  // namespace ahpack
