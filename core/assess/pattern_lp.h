// Gilmore and Gomory's LP, by column generation: the fewest bins, in fractions, whose patterns
// have a slot for every item. Everything that it returns is a proposal.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "ahpack/core/analysis/budget.h"
#include "ahpack/core/assess/pricing.h"

class ClpSimplex;

namespace ahpack::assess {

class PatternLp {
 public:
  struct Use {
    Column column;
    double bins = 0;
  };
  struct Solution {
    // The patterns in use, the most used first. Empty if there was no time to find any.
    std::vector<Use> uses;
    // The dual with the best lower bound: a value for each row, and no bin holds more than 1.
    std::vector<double> values;
  };

  // Both must outlive it.
  PatternLp(const Model& model, Budget& budget);
  ~PatternLp();

  // Solves for these counts of the model's rows, from the last solution. Stops once more columns
  // cannot save a whole bin, or it needs at most `enough` bins, or the budget is spent.
  Solution Solve(std::span<const std::int64_t> counts, std::int64_t enough = 0);

 private:
  void AddColumns(std::vector<Column> columns);
  void AddGreedyColumns();
  void DropPoorColumns();
  std::vector<Use> Uses(double scale) const;

  const Model& model_;
  Budget& budget_;
  std::unique_ptr<ClpSimplex> clp_;
  // Clp's first columns pass a slot down to the next smaller size. These follow them.
  int first_pattern_;
  std::vector<Column> columns_;
};

}  // namespace ahpack::assess
