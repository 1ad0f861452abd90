// Finds the patterns that the LP lacks, by a knapsack in floating point.
#pragma once

#include <span>
#include <vector>

#include "ahpack/core/assess/model.h"

namespace ahpack::assess {

// The contents of a bin: a row of the model and its copies, in ascending order of row.
using Column = std::vector<std::pair<int, std::int64_t>>;

// One table gives the most valuable bin around each size, so a round yields many columns.
class Pricing {
 public:
  // `values` has an entry of at least 0 for each row. Both arguments must outlive the object.
  Pricing(const Model& model, std::span<const double> values);

  // The most value in a bin with an item of this row, and that bin.
  double ValueWith(int row) const;
  Column ColumnWith(int row) const;

 private:
  void FillWithoutLimit();
  void FillWithLimit();
  // By room: the most value of at most `items` items. Without a limit there is one such table.
  const double* Table(std::int64_t items) const;

  const Model& model_;
  std::span<const double> values_;
  std::vector<int> useful_;  // The rows that smaller items cannot stand in for.
  std::vector<double> tables_;
};

}  // namespace ahpack::assess
