// Turns the LP's fractions of bins into whole ones, a few at a time. The LP is solved again for the
// items that each step leaves.
#pragma once

#include <span>
#include <vector>

#include "ahpack/core/assess/pattern_lp.h"

namespace ahpack::assess {

class Dive {
 public:
  // `model` is exact or rounded up, and must outlive the dive.
  explicit Dive(const Model& model) : model_(model), left_(model.counts) {}

  // Takes the whole bins of a solution for left(), or if it has none, those nearest to whole.
  // False if that placed nothing.
  bool Fix(std::span<const PatternLp::Use> uses);

  // The bins so far, and the items of each row that they have no slot for.
  const Packing& packing() const { return packing_; }
  const std::vector<std::int64_t>& left() const { return left_; }

 private:
  // Returns whether the bins took any item.
  bool Take(const Column& column, std::int64_t bins);
  bool HasItemsFor(const Column& column) const;

  const Model& model_;
  std::vector<std::int64_t> left_;
  Packing packing_;
};

}  // namespace ahpack::assess
