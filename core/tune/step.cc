#include "ahpack/core/tune/step.h"

#include <algorithm>
#include <map>

#include "ahpack/core/analysis/clp.h"
#include "ahpack/core/base/status.h"
#include "ahpack/core/tune/weighing.h"

namespace ahpack::tune {
namespace {

// The objective is scaled up to clear Clp's tolerances.
constexpr double kBoundCost = 1e4;
// Every move costs a little, so that what need not move stays where its tangent is true.
constexpr double kMoveCost = 1e-2;
constexpr double kTypeCost = 1e-3;
// A small class's portions have further to go, and bend the weights less.
constexpr double kSmallClassReach = 4;
// Theorem 24 needs pairs in each large class, and a density of sand of at most 2.
constexpr double kLeastInPairs = 0.1;
constexpr double kMostDensity = 1.999;

// The coefficients of a row, by variable. Variable i is the change in a portion or a witness, and
// is column 2i + 1 less column 2i + 2. Column 0 is the bound.
using Terms = std::map<int, double>;

class StepProgram {
 public:
  StepProgram(const Draft& draft, double radius, Budget& budget) : from_(draft) {
    KeepToBudget(clp_, budget);
    clp_.scaling(0);
    clp_.setPrimalTolerance(1e-9);
    clp_.setPerturbation(50);
    AddPortions(radius);
    AddWitnesses(radius);
    first_cut_ = static_cast<int>(rows_.lowers.size());
    clp_.resize(0, static_cast<int>(reaches_.size()) + 1);
    clp_.setObjectiveCoefficient(0, kBoundCost);
    for (int i = 0; i < std::ssize(reaches_); ++i) {
      clp_.setColumnUpper(i + 1, reaches_[i]);
      clp_.setObjectiveCoefficient(i + 1, kMoveCost);
    }
    // The slope of a logarithm: a type that does little is pushed out.
    int column = 1;
    for (const Class& c : draft.classes) {
      for (const Type& type : c.types) {
        const double cost = c.bounds.large() ? 0 : kTypeCost / (type.portion + 0.01);
        clp_.setObjectiveCoefficient(column++, kMoveCost + cost);
        clp_.setObjectiveCoefficient(column++, kMoveCost - cost);
      }
    }
  }

  void AddCut(size_t in_case, const Bin& bin) {
    const Case& c = from_.cases[in_case];
    Terms terms;
    for (const auto& [kind, count] : bin.items) AddTangent(in_case, kind, count, terms);
    AddTangent(in_case, static_cast<int>(from_.classes.size()) - 1, from_.Sand(c, bin), terms);
    rows_.columns.push_back(0);
    rows_.values.push_back(-1);
    AddRow(terms, -COIN_DBL_MAX, -BinWeight(from_, c, bin));
    cuts_.push_back({in_case, bin});
  }

  // Moves `to`, a copy of the draft, to the optimum, and returns the bound there.
  absl::StatusOr<double> Solve(Draft& to) {
    clp_.addRows(static_cast<int>(rows_.lowers.size()), rows_.lowers.data(), rows_.uppers.data(),
                 rows_.starts.data(), rows_.columns.data(), rows_.values.data());
    rows_ = {};
    clp_.dual();
    if (!clp_.isProvenOptimal()) return absl::AbortedError("the LP was not solved");
    const double* const columns = clp_.primalColumnSolution();
    const auto moved = [&](double value, int variable) {
      constexpr double kNoise = 1e-8;
      value += columns[2 * variable + 1] - columns[2 * variable + 2];
      return value < kNoise ? 0 : std::min(value, 1.0);
    };
    for (size_t j = 0; j < to.classes.size(); ++j) {
      std::vector<Type>& types = to.classes[j].types;
      double total = 0;
      for (int i = 0; i < std::ssize(types); ++i) {
        total += types[i].portion = moved(from_.classes[j].types[i].portion, first_portion_[j] + i);
      }
      for (Type& type : types) type.portion /= total;
    }
    for (size_t s = 0; s < to.cases.size(); ++s) {
      const Case& c = from_.cases[s];
      to.cases[s].w = moved(c.w, first_witness_[s]);
      if (c.large_class < 0) continue;
      to.cases[s].u = moved(c.u, first_witness_[s] + 1);
      to.cases[s].v = moved(c.v, first_witness_[s] + 2);
    }
    RepairWitnesses(to);
    return columns[0];
  }

  // Reads off the bindings, and leaves each case the cuts that are nearly tight or still waiting.
  void Finish(Step& step) const {
    constexpr double kNearlyTight = 5e-5;
    for (Case& c : step.draft.cases) c.bins.clear();
    int row = first_cut_;
    for (const Binding& cut : cuts_) {
      const bool solved = row < clp_.numberRows();
      const double force = solved ? -clp_.dualRowSolution()[row] / kBoundCost : 0;
      if (force > 1e-9) step.bindings.push_back({cut.in_case, cut.bin, force});
      if (!solved || clp_.rowUpper()[row] - clp_.primalRowSolution()[row] < kNearlyTight) {
        step.draft.cases[cut.in_case].bins.push_back(cut.bin);
      }
      ++row;
    }
  }

 private:
  struct Rows {
    std::vector<double> lowers;
    std::vector<double> uppers;
    std::vector<CoinBigIndex> starts = {0};
    std::vector<int> columns;
    std::vector<double> values;
  };

  int AddVariable(double value, double radius, double least = 0) {
    reaches_.push_back(std::clamp(1 - value, 0.0, radius));
    reaches_.push_back(std::clamp(value - least, 0.0, radius));
    return static_cast<int>(reaches_.size()) / 2 - 1;
  }

  void AddRow(const Terms& terms, double lower, double upper) {
    for (const auto& [variable, value] : terms) {
      for (const int down : {0, 1}) {
        if (value == 0 || reaches_[2 * variable + down] == 0) continue;
        rows_.columns.push_back(2 * variable + down + 1);
        rows_.values.push_back(down == 0 ? value : -value);
      }
    }
    rows_.lowers.push_back(lower);
    rows_.uppers.push_back(upper);
    rows_.starts.push_back(static_cast<CoinBigIndex>(rows_.columns.size()));
  }

  void AddPortions(double radius) {
    for (const Class& c : from_.classes) {
      first_portion_.push_back(static_cast<int>(reaches_.size()) / 2);
      const bool large = c.bounds.large();
      Terms sum;
      Terms density;
      double room = kMostDensity;
      for (const Type& type : c.types) {
        const int variable = AddVariable(type.portion, large ? radius : kSmallClassReach * radius,
                                         large && type.positive ? kLeastInPairs : 0);
        sum[variable] = 1;
        density[variable] = 1 / type.contents;
        room -= type.portion / type.contents;
      }
      AddRow(sum, 0, 0);
      if (c.bounds.tiny()) AddRow(density, -COIN_DBL_MAX, std::max(room, 0.0));
    }
  }

  // Constraints (1), (2), (4) and (6), multiplied by the containers for each item.
  void AddWitnesses(double radius) {
    for (const Case& c : from_.cases) {
      const int w = AddVariable(c.w, radius);
      first_witness_.push_back(w);
      if (c.large_class < 0) continue;
      const int u = AddVariable(c.u, radius);
      const int v = AddVariable(c.v, radius);
      const Class& large = from_.classes[c.large_class];
      const std::array<double, 2> containers = ContainersPerItem(large);
      const double singles = containers[0];
      const double pairs = containers[1];
      const int in_pairs = first_portion_[c.large_class] + static_cast<int>(large.types.size()) - 1;
      // on_singles × singles + on_pairs × pairs + rest >= 0, whose slopes in the witness are
      // `terms`.
      const auto add = [&](Terms terms, double on_singles, double on_pairs, double rest) {
        terms[in_pairs] = on_pairs / 2 - on_singles;
        AddRow(terms, -(on_singles * singles + on_pairs * pairs + rest), COIN_DBL_MAX);
      };
      add({{v, 1}, {u, -1}}, 0, 0, c.v - c.u);
      add({{u, 1}, {w, singles}}, c.w - 1, -1, c.u);
      add({{u, pairs}, {v, singles + pairs}}, c.v - 1, c.u + c.v - 1, 0);
      add({{u, 2 * pairs}, {v, singles}, {w, -pairs}}, c.v - 1, 2 * c.u - c.w, 0);
    }
  }

  // Adds the change in the weight of `amount` items of a kind.
  void AddTangent(size_t in_case, int kind, double amount, Terms& terms) const {
    const Case& c = from_.cases[in_case];
    const int w = first_witness_[in_case];
    if (kind < 0) {
      terms[kind == Bin::kLargerItem ? w + 2 : w] += amount;
    } else if (kind == c.large_class) {
      terms[w + 1] += amount;
    } else {
      int variable = first_portion_[kind];
      for (const Type& type : from_.classes[kind].types) {
        const Required required = RequiredWeight(type, c);
        terms[variable++] += amount * required.weight / type.contents;
        terms[w] += amount * required.slope * type.portion / type.contents;
      }
    }
  }

  const Draft& from_;
  ClpSimplex clp_;
  std::vector<double> reaches_;  // By column, from 1.
  std::vector<int> first_portion_;
  std::vector<int> first_witness_;
  int first_cut_ = 0;
  Rows rows_;  // Not yet in the LP.
  std::vector<Binding> cuts_;
};

}  // namespace

absl::StatusOr<Step> TakeStep(const Draft& draft, double radius, Budget& budget) {
  constexpr int kMaxRounds = 30;
  // The tangents are no truer than this.
  const double tolerance = 5e-4 * radius;
  Draft from = draft;
  RepairWitnesses(from);
  StepProgram program(from, radius, budget);
  for (size_t s = 0; s < from.cases.size(); ++s) {
    for (const Bin& bin : from.cases[s].bins) program.AddCut(s, bin);
  }
  Step step{.draft = from};
  for (int round = 0, cuts = 1; cuts > 0 && round <= kMaxRounds; ++round) {
    AHPACK_ASSIGN(step.predicted, program.Solve(step.draft));
    step.bound = step.predicted;
    cuts = 0;
    for (size_t s = 0; s < from.cases.size(); ++s) {
      if (budget.Spent()) return absl::AbortedError("the budget is spent");
      Case& c = step.draft.cases[s];
      AHPACK_ASSIGN(const auto heaviest, HeaviestBins(step.draft, c, step.predicted));
      for (const Bin& bin : heaviest) {
        const double weight = BinWeight(step.draft, c, bin);
        step.bound = std::max(step.bound, weight);
        if (weight <= step.predicted + tolerance || std::ranges::count(c.bins, bin) > 0) continue;
        c.bins.push_back(bin);
        program.AddCut(s, bin);
        ++cuts;
      }
    }
  }
  program.Finish(step);
  return step;
}

}  // namespace ahpack::tune
