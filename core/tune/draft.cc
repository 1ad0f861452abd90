#include "ahpack/core/tune/draft.h"

#include <algorithm>
#include <cmath>
#include <map>

namespace ahpack::tune {
namespace {

std::vector<Case> DeriveCases(const std::vector<Class>& classes) {
  std::vector<double> points = {0.5};
  for (const Class& c : classes) {
    points.push_back(c.size);
    for (const Type& type : c.types) points.push_back(type.edge);
  }
  std::ranges::sort(points);
  points.erase(std::unique(points.begin(), points.end()), points.end());
  std::vector<Case> cases;
  int threshold = static_cast<int>(classes.size()) - 1;
  for (size_t i = 0; i + 1 < points.size(); ++i) {
    while (threshold > 0 && points[i] >= classes[threshold - 1].size) --threshold;
    cases.push_back({points[i], points[i + 1], classes[threshold].bounds.large() ? threshold : -1});
  }
  return cases;
}

}  // namespace

Class::Class(const Rational& lower, const Rational& upper)
    : bounds{lower, upper, {}}, size(lower.get_d()) {}

Type Class::MakeType(const Rational& type) const {
  const Rational volume = bounds.Volume({type, 0});
  const bool positive = 2 * volume > 1;
  return {type, 0, Rational(bounds.tiny() ? type - bounds.upper : type).get_d(),
          Rational(positive ? 1 - volume : volume).get_d(), positive};
}

void Class::Add(const Rational& type, double portion) {
  auto place = std::ranges::lower_bound(types, type, {}, &Type::type);
  if (place == types.end() || place->type != type) place = types.insert(place, MakeType(type));
  place->portion += portion;
}

double Draft::ItemSize(const Case& c, int kind) const {
  return kind >= 0 ? classes[kind].size : kind == Bin::kLargerItem ? c.x : 0.5;
}

double Draft::Sand(const Case& c, const Bin& bin) const {
  double room = bin.with_huge_item ? c.y : 1;
  for (const auto& [kind, count] : bin.items) room -= count * ItemSize(c, kind);
  return room;
}

Rational SimplestBetween(const Rational& low, const Rational& high) {
  Rational above = Ceil(low);
  if (above <= high) return above;
  const Rational whole = above - 1;
  return whole + 1 / SimplestBetween(1 / (high - whole), 1 / (low - whole));
}

Draft MakeDraft(const ParameterSet& parameters, const Proof& proof) {
  Draft draft;
  for (const SizeClass& given : parameters.classes()) {
    Class& c = draft.classes.emplace_back(given.lower, given.upper);
    double total = 0;
    for (const auto& [type, share] : given.types) {
      c.Add(type, share.get_d() * c.MakeType(type).contents);
      total += c.types.back().portion;
    }
    for (Type& type : c.types) type.portion /= total;
  }
  draft.cases = DeriveCases(draft.classes);
  auto scenario = proof.scenarios.begin();
  for (Case& c : draft.cases) {
    while (scenario->witness.y.get_d() < c.y) ++scenario;
    c.w = scenario->witness.w.get_d();
    c.u = scenario->witness.u.get_d();
    c.v = scenario->witness.v.get_d();
  }
  // Here the least huge item weighs 1 anyway. With a lower w, as good for now, no negative
  // container would seem worth having.
  draft.cases.back().w = 1;
  return draft;
}

Draft Reshape(const Draft& before, std::vector<Class> classes) {
  Draft draft{std::move(classes)};
  draft.cases = DeriveCases(draft.classes);
  std::vector<int> successors;
  int successor = 0;
  for (const Class& c : before.classes) {
    while (draft.classes[successor].size > c.size) ++successor;
    successors.push_back(successor);
  }
  for (Case& c : draft.cases) {
    const Case& old = *std::ranges::lower_bound(before.cases, c.y, {}, &Case::y);
    c.w = old.w;
    c.u = old.u;
    c.v = old.v;
    for (const Bin& old_bin : old.bins) {
      std::map<int, int> counts;
      for (const auto& [kind, count] : old_bin.items) {
        counts[kind < 0 ? kind : successors[kind]] += count;
      }
      counts.erase(static_cast<int>(draft.classes.size()) - 1);
      Bin bin{old_bin.with_huge_item, {counts.begin(), counts.end()}};
      constexpr double kLeastSand = 1e-12;
      if (draft.Sand(c, bin) > kLeastSand && std::ranges::find(c.bins, bin) == c.bins.end()) {
        c.bins.push_back(std::move(bin));
      }
    }
  }
  return draft;
}

absl::StatusOr<ParameterSet> ToParameters(const Draft& draft, std::string name) {
  constexpr std::int64_t kDenominator = 1'000'000'000;
  std::vector<SizeClass> classes;
  for (const Class& c : draft.classes) {
    double containers = 0;
    for (const Type& type : c.types) containers += type.portion / type.contents;
    SizeClass& exact = classes.emplace_back(c.bounds);
    Rational rest = 1;
    for (const Type& type : c.types) {
      const double share = type.portion / type.contents / containers;
      // As the threshold class, a large class adds about 5 over its share of type 1 to Ψ.
      if (share < (c.bounds.large() && !type.positive ? 1e-3 : 1e-6)) continue;
      exact.types.push_back(
          {type.type, Fraction(std::llround(share * kDenominator), kDenominator)});
      rest -= exact.types.back().share;
    }
    std::ranges::max_element(exact.types, {}, &ContainerType::share)->share += rest;
  }
  return ParameterSet::Create(std::move(name), std::move(classes));
}

}  // namespace ahpack::tune
