#include "ahpack/core/analysis/witness_search.h"

#include <ClpSimplex.hpp>
#include <algorithm>
#include <array>
#include <cmath>

#include "ahpack/core/base/status.h"

namespace ahpack {
namespace {

constexpr int kMaxRounds = 100;
constexpr double kTolerance = 1e-11;
constexpr std::int64_t kWitnessDenominator = std::int64_t{1} << 40;

// Values of, or coefficients on, the variables w, u, v and R.
using Point = std::array<double, 4>;
constexpr size_t kRatio = 3;

// A pattern's weight as a function of the witness.
struct Cut {
  double constant = 0;
  Point slopes{};

  void Add(const WeightForm& form, double times) {
    constant += times * form.rough_constant;
    slopes[form.variable] += times * form.rough_slope;
  }
  double At(const Point& p) const {
    return constant + slopes[0] * p[0] + slopes[1] * p[1] + slopes[2] * p[2];
  }
};

class LinearProgram {
 public:
  explicit LinearProgram(const std::vector<Constraint>& constraints) {
    clp_.setLogLevel(0);
    clp_.scaling(0);
    clp_.setPrimalTolerance(kTolerance);
    clp_.setDualTolerance(kTolerance);
    clp_.resize(0, std::tuple_size_v<Point>);
    clp_.setColumnBounds(WeightForm::kW, 0, 1);
    clp_.setColumnBounds(WeightForm::kU, 0, constraints.empty() ? 0 : 1);
    clp_.setColumnBounds(WeightForm::kV, 0, constraints.empty() ? 0 : 1);
    clp_.setObjectiveCoefficient(kRatio, 1);
    for (const Constraint& c : constraints) {
      AddRow({c.on_w.get_d(), c.on_u.get_d(), c.on_v.get_d(), 0}, c.least.get_d());
    }
  }

  void AddCut(const Cut& cut) {
    AddRow({-cut.slopes[0], -cut.slopes[1], -cut.slopes[2], 1}, cut.constant);
  }

  Point Solve() {
    clp_.dual();
    Point point;
    std::copy_n(clp_.primalColumnSolution(), point.size(), point.begin());
    return point;
  }

 private:
  void AddRow(const Point& row, double least) {
    constexpr std::array<int, 4> kColumns = {0, 1, 2, 3};
    clp_.addRow(kColumns.size(), kColumns.data(), row.data(), least, COIN_DBL_MAX);
  }

  ClpSimplex clp_;
};

// Finds, in floating point, the pattern that is heaviest at a given point.
class Separator {
 public:
  Separator(const WeightModel& model, size_t scenario)
      : elements_(model.Elements(scenario)),
        sand_(model.SandDensity(scenario)),
        y_(model.scenarios()[scenario].y.get_d()) {
    for (const Element& element : elements_) sizes_.push_back(element.size->get_d());
  }

  absl::StatusOr<Cut> Heaviest(const Point& point, bool with_huge_item, Effort& effort) const {
    const auto at = [&](const WeightForm& f) {
      return f.rough_constant + f.rough_slope * point[f.variable];
    };
    std::vector<KnapsackItem<double>> items;
    for (size_t i = 0; i < elements_.size(); ++i) {
      if (with_huge_item && !elements_[i].beside_huge_item) continue;
      items.push_back({sizes_[i], at(*elements_[i].weight) - at(sand_) * sizes_[i], i});
    }
    double room = with_huge_item ? y_ : 1;
    AHPACK_ASSIGN(const auto solution, SolveKnapsack<double>(items, room, effort));
    Cut cut{.constant = with_huge_item ? 1.0 : 0.0};
    for (const auto& [id, count] : solution.choices) {
      cut.Add(*elements_[id].weight, static_cast<double>(count));
      room -= static_cast<double>(count) * sizes_[id];
    }
    cut.Add(sand_, room);
    return cut;
  }

 private:
  std::vector<Element> elements_;
  std::vector<double> sizes_;
  const WeightForm& sand_;
  double y_;
};

Rational UpToGrid(const Rational& value) {
  return Fraction(Ceil(value * kWitnessDenominator), kWitnessDenominator);
}

Rational NearestOnGrid(double value) {
  const double clamped = std::isfinite(value) ? std::clamp(value, 0.0, 1.0) : 0.0;
  return Fraction(std::llround(clamped * kWitnessDenominator), kWitnessDenominator);
}

// Rounds `point`, then raises v, or failing that u, until each constraint holds exactly. Raising
// either keeps the constraints after (1), and u = v = 1 satisfies them all.
Witness MakeFeasible(const Scenario& scenario, const std::vector<Constraint>& constraints,
                     const Point& point) {
  Witness witness{scenario.x, scenario.y, NearestOnGrid(point[0]), NearestOnGrid(point[1]),
                  NearestOnGrid(point[2])};
  for (const Constraint& c : constraints) {
    const auto raise = [&](Rational& value, const Rational& coefficient) {
      const Rational lack = c.least - c.on_w * witness.w - c.on_u * witness.u - c.on_v * witness.v;
      if (lack <= 0 || coefficient <= 0) return;
      value = UpToGrid(std::min(Rational(value + lack / coefficient), Rational(1)));
    };
    raise(witness.v, c.on_v);
    raise(witness.u, c.on_u);
  }
  witness.v = std::max(witness.u, witness.v);
  return witness;
}

}  // namespace

absl::StatusOr<Witness> ProposeWitness(const WeightModel& model, size_t scenario, Effort& effort) {
  const Scenario& s = model.scenarios()[scenario];
  const std::vector<Constraint> constraints = Constraints(model.parameters(), s);
  const Separator separator(model, scenario);
  LinearProgram program(constraints);
  Point point = {0.8, 0.6, 0.6, 0};  // Any start will do; R = 0 forces the first cuts.
  for (int round = 0; round < kMaxRounds; ++round) {
    bool violated = false;
    for (const bool with_huge_item : {true, false}) {
      AHPACK_ASSIGN(const Cut cut, separator.Heaviest(point, with_huge_item, effort));
      if (cut.At(point) <= point[kRatio] + 10 * kTolerance) continue;
      program.AddCut(cut);
      violated = true;
    }
    if (!violated) break;
    point = program.Solve();
  }
  return MakeFeasible(s, constraints, point);
}

}  // namespace ahpack
