// A parameter set and its witnesses while they are being changed. Boundaries and types are exact.
// The rest is floating point, and proves nothing.
#pragma once

#include <string>
#include <vector>

#include "ahpack/core/analysis/proof.h"
#include "ahpack/core/parameters/parameter_set.h"

namespace ahpack::tune {

struct Type {
  Rational type;
  // The part of the class's items that these containers hold; in the tiny class, of their size.
  // Weights are linear in the portions, as they are not in the shares.
  double portion = 0;
  double contents = 0;  // The least that a closed container holds.
  double edge = 0;      // The volume, or 1 less the volume of a positive container.
  bool positive = false;
};

struct Class {
  // Without types.
  Class(const Rational& lower, const Rational& upper);

  // Adds to the type's portion, which may stay 0: such a type is on offer.
  void Add(const Rational& type, double portion);
  Type MakeType(const Rational& type) const;

  SizeClass bounds;
  double size;  // The lower boundary.
  std::vector<Type> types;
};

// A pattern.
struct Bin {
  // Beside the classes' indices: an item of weight v, and a huge item of weight w.
  static constexpr int kLargerItem = -1;
  static constexpr int kMatchedHugeItem = -2;

  bool with_huge_item = false;
  std::vector<std::pair<int, int>> items;  // A kind and its count, in ascending order.

  bool operator==(const Bin&) const = default;
};

// A scenario, its witness, and the patterns that have lately been heavy in it.
struct Case {
  double x = 0;
  double y = 0;
  int large_class = -1;  // The threshold class, if it is large.
  double w = 0;
  double u = 0;
  double v = 0;
  std::vector<Bin> bins;
};

struct Draft {
  std::vector<Class> classes;  // In the order of ParameterSet::classes().
  std::vector<Case> cases;

  double ItemSize(const Case& c, int kind) const;
  // The room that the items leave. The pattern fits if it is positive.
  double Sand(const Case& c, const Bin& bin) const;
};

// The fraction with the least denominator from `low` to `high`, which is at least 0.
Rational SimplestBetween(const Rational& low, const Rational& high);

// `proof` is of `parameters`.
Draft MakeDraft(const ParameterSet& parameters, const Proof& proof);

// A draft of these classes, whose cases start from those of `before` that they lie in.
Draft Reshape(const Draft& before, std::vector<Class> classes);

// Rounds the shares to nine places, and drops those too small to be worth their part of Ψ. Fails if
// that is not a valid set.
absl::StatusOr<ParameterSet> ToParameters(const Draft& draft, std::string name);

}  // namespace ahpack::tune
