#include "ahpack/core/tune/moves.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "ahpack/core/tune/weighing.h"

namespace ahpack::tune {
namespace {

// For each class, the force on its items in each case.
using Forces = std::vector<std::map<size_t, double>>;

Forces ForcesByClass(const Step& step) {
  Forces forces(step.draft.classes.size());
  for (const Binding& b : step.bindings) {
    forces.back()[b.in_case] += b.force * step.draft.Sand(step.draft.cases[b.in_case], b.bin);
    for (const auto& [kind, count] : b.bin.items) {
      if (kind >= 0) forces[kind][b.in_case] += b.force * count;
    }
  }
  return forces;
}

double Price(const Draft& draft, const std::map<size_t, double>& forces, const Type& type) {
  double price = 0;
  for (const auto& [s, force] : forces) {
    const Case& c = draft.cases[s];
    // A new type cuts the case that its edge is in, and the upper part is the heavier.
    const bool inside = !type.positive && type.edge > c.x && type.edge < c.y;
    price += force * (inside ? 1 - c.w : RequiredWeight(type, c).weight);
  }
  return price / type.contents;
}

// What the binding patterns say of a class.
struct Pressure {
  double force = 0;
  // The strongest pattern that a boundary in the class would stop from fitting, and how far above
  // the lower boundary that would be.
  double strongest = 0;
  double room = 0;
};

double Width(const Class& c) { return c.bounds.upper.get_d() - c.size; }

std::vector<Pressure> Pressures(const Step& step) {
  std::vector<Pressure> pressures(step.draft.classes.size());
  for (const Binding& b : step.bindings) {
    const Case& c = step.draft.cases[b.in_case];
    for (const auto& [kind, count] : b.bin.items) {
      if (kind == Bin::kMatchedHugeItem) continue;
      const int j = kind == Bin::kLargerItem ? c.large_class : kind;
      const double force = b.force * count;
      const double room = step.draft.Sand(c, b.bin) / count;
      const double width = Width(step.draft.classes[j]);
      Pressure& pressure = pressures[j];
      pressure.force += force;
      if (room < 0.9 * width && room > 0.02 * width && force > pressure.strongest) {
        pressure.strongest = force;
        pressure.room = room;
      }
    }
  }
  return pressures;
}

std::vector<Rational> PossibleTypes(const SizeClass& c) {
  constexpr int kTinyVolumes = 120;
  std::vector<Rational> types;
  if (c.tiny()) {
    for (int i = 1; i <= kTinyVolumes; ++i) {
      if (Fraction(i, kTinyVolumes) > 2 * c.upper) types.push_back(Fraction(i, kTinyVolumes));
    }
  } else {
    for (std::int64_t count = Floor(1 / c.upper); count > 0; --count) types.emplace_back(count);
  }
  return types;
}

}  // namespace

std::vector<Class> OfferTypes(const Step& step) {
  std::vector<Class> classes = step.draft.classes;
  const Forces forces = ForcesByClass(step);
  for (size_t j = 0; j < classes.size(); ++j) {
    Class& c = classes[j];
    if (c.bounds.large()) {
      c.Add(1, 0);
      continue;
    }
    std::erase_if(c.types, [](const Type& type) { return type.portion == 0; });
    if (forces[j].empty() || c.types.size() >= kMaxTypesPerClass) continue;
    const std::vector<Rational> candidates = PossibleTypes(c.bounds);
    double least = 0;
    for (const Type& type : c.types) least += type.portion * Price(step.draft, forces[j], type);
    const Rational* best = nullptr;
    for (const Rational& candidate : candidates) {
      if (std::ranges::count(c.types, candidate, &Type::type) > 0) continue;
      const double price = Price(step.draft, forces[j], c.MakeType(candidate));
      if (price >= least) continue;
      least = price;
      best = &candidate;
    }
    if (best != nullptr) c.Add(*best, 0);
  }
  return classes;
}

std::vector<Rational> ProposeBoundaries(const Step& step, size_t most) {
  constexpr double kLeastPromise = 1e-8;
  const std::vector<Pressure> pressures = Pressures(step);
  std::vector<std::pair<double, Rational>> scored;
  for (size_t j = 0; j + 1 < pressures.size(); ++j) {
    const Class& c = step.draft.classes[j];
    const Pressure& pressure = pressures[j];
    const double promise = pressure.force * Width(c);
    if (promise < kLeastPromise) continue;
    // Just where a pattern stops fitting if one stands out, or else near the middle.
    const bool aimed = pressure.strongest > 0.1 * pressure.force;
    const double low = aimed ? pressure.room * (1 - 1e-9) : 0.4 * Width(c);
    const double high = aimed ? pressure.room * 1.02 : 0.6 * Width(c);
    scored.emplace_back(promise, SimplestBetween(c.size + low, c.size + high));
  }
  std::ranges::sort(scored, std::greater<>());
  std::vector<Rational> boundaries;
  for (size_t i = 0; i < std::min(most, scored.size()); ++i) boundaries.push_back(scored[i].second);
  return boundaries;
}

void Split(std::vector<Class>& classes, const Rational& boundary) {
  const auto whole =
      std::ranges::find_if(classes, [&](const Class& c) { return c.bounds.lower < boundary; });
  if (whole->bounds.upper <= boundary || whole->bounds.tiny()) return;
  Class below(whole->bounds.lower, boundary);
  Class above(boundary, whole->bounds.upper);
  for (const Type& type : whole->types) {
    below.Add(type.type, type.portion);
    above.Add(type.type, type.portion);
  }
  *whole = std::move(below);
  classes.insert(whole, std::move(above));
}

std::vector<Rational> IdleBoundaries(const Step& step) {
  constexpr double kIdle = 3e-7;
  // A class that binds nothing now may be next, so a narrow join comes before a wide one.
  constexpr double kLatentForce = 4e-5;
  const std::vector<Class>& classes = step.draft.classes;
  const std::vector<Pressure> pressures = Pressures(step);
  std::vector<std::pair<double, size_t>> costs;
  for (size_t j = 0; j + 2 < classes.size(); ++j) {
    // 1/3 must stay, and below any such fraction one more item fits a bin.
    if (classes[j].bounds.lower.get_num() == 1) continue;
    const double cost = (pressures[j].force + pressures[j + 1].force + kLatentForce) *
                        (Width(classes[j]) + Width(classes[j + 1]));
    if (cost < kIdle) costs.emplace_back(cost, j);
  }
  std::ranges::sort(costs);
  std::vector<bool> joined(classes.size());
  std::vector<Rational> boundaries;
  for (const auto& [cost, j] : costs) {
    if (joined[j] || joined[j + 1]) continue;
    joined[j] = joined[j + 1] = true;
    boundaries.push_back(classes[j].bounds.lower);
  }
  return boundaries;
}

void Merge(std::vector<Class>& classes, const Rational& boundary) {
  const auto above =
      std::ranges::find_if(classes, [&](const Class& c) { return c.bounds.lower == boundary; });
  const auto below = std::next(above);
  above->bounds.lower = below->bounds.lower;
  above->size = below->size;
  classes.erase(below);
}

bool LowerTinyThreshold(std::vector<Class>& classes) {
  // Ψ grows with the square of this.
  constexpr std::int64_t kMostToABin = 100;
  const Class old = classes.back();
  const std::int64_t first = Floor(1 / old.bounds.upper) + 1;
  const std::int64_t last = first + first / 10;
  if (last > kMostToABin) return false;
  classes.pop_back();
  Rational upper = old.bounds.upper;
  for (std::int64_t k = first; k <= last; ++k) {
    Class& c = classes.emplace_back(Fraction(1, k), upper);
    for (const Type& type : old.types) c.Add(Floor(type.type / upper), type.portion);
    upper = c.bounds.lower;
  }
  Class& tiny = classes.emplace_back(0, upper);
  for (const Type& type : old.types) tiny.Add(type.type, type.portion);
  return true;
}

bool RaiseTinyThreshold(std::vector<Class>& classes) {
  const Class old = classes.back();
  const Rational goal = old.bounds.upper * Fraction(11, 10);
  const auto first =
      std::ranges::find_if(classes, [&](const Class& c) { return c.bounds.lower < goal; });
  Class tiny(0, first->bounds.upper);
  if (first->bounds.large() || old.types[0].type <= tiny.bounds.upper) return false;
  for (const Type& type : old.types) tiny.Add(type.type, type.portion);
  classes.erase(first, classes.end());
  classes.push_back(std::move(tiny));
  return true;
}

}  // namespace ahpack::tune
