#include "ahpack/core/analysis/weights.h"

#include <algorithm>
#include <set>

namespace ahpack {
namespace {

// Section 4.3.1. A container that is sure to be matched shares the weight 1 with its partner.
WeightForm RequiredWeight(const Rational& volume, const Scenario& scenario) {
  if (volume <= scenario.x) return {1, -1};
  if (volume > Rational(1, 2) && volume <= 1 - scenario.y) return {0, 1};
  return {1, 0};
}

// Section 4.3.2: the average container's required weight over its average contents.
WeightForm AmortizedWeight(const SizeClass& c, const Scenario& scenario) {
  Rational constant;
  Rational slope;
  Rational contents;
  for (const ContainerType& type : c.types) {
    const WeightForm required = RequiredWeight(c.Volume(type), scenario);
    constant += type.share * required.constant;
    slope += type.share * required.slope;
    contents += type.share * (c.tiny() ? Rational(type.type - c.upper) : type.type);
  }
  return {constant / contents, slope / contents};
}

}  // namespace

WeightForm::WeightForm(Rational exact_constant, Rational exact_slope, Variable of)
    : constant(std::move(exact_constant)),
      slope(std::move(exact_slope)),
      variable(of),
      rough_constant(constant.get_d()),
      rough_slope(slope.get_d()) {}

Rational WeightForm::At(const Witness& witness) const {
  if (slope == 0) return constant;
  return constant + slope * (variable == kW ? witness.w : variable == kU ? witness.u : witness.v);
}

WeightModel::WeightModel(const ParameterSet& parameters)
    : parameters_(parameters), scenarios_(DeriveScenarios(parameters)) {
  for (const SizeClass& c : parameters.classes()) pieces_.push_back(MakePieces(c));
}

std::vector<WeightModel::Piece> WeightModel::MakePieces(const SizeClass& size_class) const {
  std::set<size_t> changes = {0};
  for (const ContainerType& type : size_class.types) {
    const Rational volume = size_class.Volume(type);
    const Rational point = std::min(volume, Rational(1 - volume));
    const auto first = std::ranges::lower_bound(scenarios_, point, {}, &Scenario::x);
    if (first != scenarios_.end()) changes.insert(first - scenarios_.begin());
  }
  std::vector<Piece> pieces;
  pieces.reserve(changes.size());
  for (const size_t s : changes) pieces.push_back({s, AmortizedWeight(size_class, scenarios_[s])});
  return pieces;
}

const WeightForm& WeightModel::ClassWeight(size_t scenario, size_t class_index) const {
  if (scenarios_[scenario].large && scenarios_[scenario].threshold == class_index) return u_;
  const std::vector<Piece>& pieces = pieces_[class_index];
  return std::prev(std::ranges::upper_bound(pieces, scenario, {}, &Piece::first_scenario))->weight;
}

std::vector<Element> WeightModel::Elements(size_t scenario) const {
  const Scenario& s = scenarios_[scenario];
  const std::vector<SizeClass>& classes = parameters_.classes();
  std::vector<Element> elements;
  for (size_t c = classes.size() - 1; c-- > 0;) {
    elements.push_back({&classes[c].lower, &ClassWeight(scenario, c), c >= s.threshold});
    if (s.large && c == s.threshold) elements.push_back({&s.x, &v_, false});
  }
  elements.push_back({&classes[0].upper, &w_, false});
  return elements;
}

}  // namespace ahpack
