#include "ahpack/core/analysis/scenario.h"

#include <algorithm>
#include <set>

#include "ahpack/core/base/status.h"

namespace ahpack {
namespace {

// What a large class can cost as the threshold class: Lemmas 15 and 16.
Rational ThresholdConstant(const SizeClass& c) {
  const Rational singles = c.Share(1);
  if (singles == 0) return 3;
  const Rational lambda = 5 * singles / c.Share(2) + 5;
  return 2 * lambda + 8 + lambda / singles;
}

// ξ of Corollary 23.
std::int64_t BasicConstant(const SizeClass& c) {
  if (c.tiny()) return 3 * std::ssize(c.types);
  return c.large() ? 6 : (Floor(1 / c.upper) + 1) * std::ssize(c.types);
}

}  // namespace

std::vector<Scenario> DeriveScenarios(const ParameterSet& parameters) {
  const std::vector<SizeClass>& classes = parameters.classes();
  std::set<Rational> points = {Rational(1, 2)};
  for (const SizeClass& c : classes) {
    points.insert(c.lower);
    for (const ContainerType& type : c.types) {
      const Rational volume = c.Volume(type);
      points.insert(std::min(volume, Rational(1 - volume)));
    }
  }
  std::vector<Scenario> scenarios;
  size_t threshold = classes.size() - 1;
  for (auto x = points.begin(), y = std::next(x); y != points.end(); ++x, ++y) {
    while (*y > classes[threshold].upper) --threshold;
    scenarios.push_back({*x, *y, threshold, classes[threshold].large()});
  }
  return scenarios;
}

std::string ScenarioName(const Rational& x, const Rational& y) {
  return fmt::format("scenario ({}, {}]", ToString(x), ToString(y));
}

std::vector<Constraint> Constraints(const ParameterSet& parameters, const Scenario& scenario) {
  if (!scenario.large) return {};
  const Rational singles = parameters.classes()[scenario.threshold].Share(1);
  const Rational pairs = 1 - singles;
  return {{1, 0, -1, 1, 0},
          {2, singles, 1 + pairs, 0, 1},
          {4, 0, pairs, 1, 1},
          {6, -pairs, 2 * pairs, singles, singles}};
}

absl::Status CheckWitness(const ParameterSet& parameters, const Scenario& scenario,
                          const Witness& witness) {
  const auto refuse = [&](const std::string& fault) {
    return Error(absl::StatusCode::kInvalidArgument, "INVALID_WITNESS", "the witness for {} {}",
                 ScenarioName(scenario.x, scenario.y), fault);
  };
  for (const Rational* value : {&witness.w, &witness.u, &witness.v}) {
    if (*value < 0 || *value > 1) return refuse("is out of range: w, u and v must be from 0 to 1");
  }
  for (const Constraint& c : Constraints(parameters, scenario)) {
    if (c.on_w * witness.w + c.on_u * witness.u + c.on_v * witness.v < c.least) {
      return refuse(fmt::format("breaks constraint ({})", c.number));
    }
  }
  return absl::OkStatus();
}

std::int64_t AdditiveConstant(const ParameterSet& parameters) {
  std::int64_t basic = 0;
  Rational threshold;
  for (const SizeClass& c : parameters.classes()) {
    basic += BasicConstant(c);
    if (c.large()) threshold = std::max(threshold, ThresholdConstant(c));
  }
  return basic + Ceil(threshold);
}

}  // namespace ahpack
