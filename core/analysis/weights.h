// The weight functions of section 4.3, for every scenario of a parameter set.
#pragma once

#include <vector>

#include "ahpack/core/analysis/scenario.h"

namespace ahpack {

// A weight as a function of the witness: constant + slope × (w, u or v).
struct WeightForm {
  enum Variable : std::uint8_t { kW, kU, kV };

  WeightForm(Rational exact_constant, Rational exact_slope, Variable of = kW);
  Rational At(const Witness& witness) const;

  Rational constant;
  Rational slope;
  Variable variable;
  // For proposing witnesses only.
  double rough_constant;
  double rough_slope;
};

// A member of the paper's set Δ: it stands for the items just above `size`.
struct Element {
  const Rational* size;
  const WeightForm* weight;
  // Whether it can share a bin with a huge item of size at least a.
  bool beside_huge_item;
};

// Immutable, so threads can share it. `parameters` must outlive it.
class WeightModel {
 public:
  explicit WeightModel(const ParameterSet& parameters);

  const ParameterSet& parameters() const { return parameters_; }
  const std::vector<Scenario>& scenarios() const { return scenarios_; }

  // The weight ω of an item of a class; the density ρ for the tiny class; u for a large threshold
  // class, whose items above 1 - a weigh v instead.
  const WeightForm& ClassWeight(size_t scenario, size_t class_index) const;
  const WeightForm& SandDensity(size_t scenario) const {
    return ClassWeight(scenario, pieces_.size() - 1);
  }

  // In ascending order of size.
  std::vector<Element> Elements(size_t scenario) const;

 private:
  // A class's weight changes only at the scenarios where one of its types changes side.
  struct Piece {
    size_t first_scenario;
    WeightForm weight;
  };
  std::vector<Piece> MakePieces(const SizeClass& size_class) const;

  const ParameterSet& parameters_;
  std::vector<Scenario> scenarios_;
  std::vector<std::vector<Piece>> pieces_;
  WeightForm w_{0, 1, WeightForm::kW};
  WeightForm u_{0, 1, WeightForm::kU};
  WeightForm v_{0, 1, WeightForm::kV};
};

}  // namespace ahpack
