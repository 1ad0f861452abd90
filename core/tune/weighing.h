// The weights of section 4.3 of the paper for a draft, in floating point.
#pragma once

#include <array>

#include "ahpack/core/tune/draft.h"

namespace ahpack::tune {

// A container's required weight, and how it changes with w.
struct Required {
  double weight = 1;
  double slope = 0;
};

inline Required RequiredWeight(const Type& type, const Case& c) {
  if (type.positive) return type.edge >= c.y ? Required{c.w, 1} : Required{};
  return type.edge <= c.x ? Required{1 - c.w, -1} : Required{};
}

// For the tiny class, the weight of a unit of size.
double ItemWeight(const Draft& draft, const Case& c, int kind);
double BinWeight(const Draft& draft, const Case& c, const Bin& bin);

// The heaviest with a huge item and the heaviest without, if they weigh more than `to_beat`. Fails
// if a knapsack is over the verifier's limit.
absl::StatusOr<std::vector<Bin>> HeaviestBins(const Draft& draft, const Case& c, double to_beat);

// The containers of type 1 and of type 2 for each item of a large class.
std::array<double, 2> ContainersPerItem(const Class& large);

// Raises u and v until each witness meets the constraints (1), (2), (4) and (6).
void RepairWitnesses(Draft& draft);

}  // namespace ahpack::tune
