#include "ahpack/core/assess/pattern_lp.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <numeric>
#include <set>

#include "ahpack/core/analysis/clp.h"
#include "ahpack/core/assess/greedy.h"

namespace ahpack::assess {
namespace {

constexpr double kLpTolerance = 1e-9;

// The patterns that are worth more than the bin that they cost, the best first.
std::vector<Column> BestColumns(const Pricing& pricing, std::span<const double> values) {
  constexpr size_t kMaxNewColumns = 200;
  std::vector<std::pair<double, int>> gains;
  for (int row = 0; row < std::ssize(values); ++row) {
    const double value = pricing.ValueWith(row);
    if (values[row] > 0 && value > 1 + 10 * kLpTolerance) gains.emplace_back(value, row);
  }
  std::ranges::sort(gains, std::greater<>());
  std::set<Column> columns;
  for (const auto& [value, row] : gains) {
    if (columns.size() == kMaxNewColumns) break;
    columns.insert(pricing.ColumnWith(row));
  }
  return {columns.begin(), columns.end()};
}

}  // namespace

PatternLp::PatternLp(const Model& model, Budget& budget)
    : model_(model),
      budget_(budget),
      clp_(std::make_unique<ClpSimplex>()),
      first_pattern_(static_cast<int>(model.sizes.size()) - 1) {
  KeepToBudget(*clp_, budget);
  clp_->scaling(0);
  clp_->setDualTolerance(kLpTolerance);
  clp_->resize(first_pattern_ + 1, 0);
  // These make the dual rise with size, which spares many rounds.
  for (int row = 0; row < first_pattern_; ++row) {
    const std::array<int, 2> rows = {row, row + 1};
    constexpr std::array<double, 2> kPassDown = {1, -1};
    clp_->addColumn(2, rows.data(), kPassDown.data());
  }
  AddGreedyColumns();
}

PatternLp::~PatternLp() = default;

void PatternLp::AddColumns(std::vector<Column> columns) {
  std::vector<CoinBigIndex> starts = {0};
  std::vector<int> rows;
  std::vector<double> copies;
  for (Column& column : columns) {
    for (const auto& [row, count] : column) {
      rows.push_back(row);
      copies.push_back(static_cast<double>(count));
    }
    starts.push_back(static_cast<CoinBigIndex>(rows.size()));
    columns_.push_back(std::move(column));
  }
  const std::vector<double> costs(columns.size(), 1);
  clp_->addColumns(static_cast<int>(columns.size()), nullptr, nullptr, costs.data(), starts.data(),
                   rows.data(), copies.data());
}

// Rows of equal size on the grid count as the last of them, which passes its slots down.
void PatternLp::AddGreedyColumns() {
  const std::vector<std::int64_t>& sizes = model_.grid.sizes;
  Instance instance{model_.grid.capacity,
                    model_.max_items > 0 ? model_.max_items : model_.grid.capacity};
  for (size_t row = 0; row < sizes.size(); ++row) {
    instance.groups.push_back({sizes[row], sizes[row], model_.counts[row]});
  }
  const Packing packing = BestFitDecreasing(instance);
  std::vector<Column> columns;
  for (std::int64_t top = 0; top < std::ssize(packing); ++top) {
    if (packing[top].bins == 0) continue;
    std::map<int, std::int64_t> copies;
    for (std::int64_t i = top; i != Layer::kEmpty; i = packing[i].below) {
      const auto after = std::ranges::upper_bound(sizes, packing[i].slot_size) - sizes.begin();
      copies[static_cast<int>(after) - 1] += packing[i].slots;
    }
    columns.emplace_back(copies.begin(), copies.end());
  }
  AddColumns(std::move(columns));
}

// Each pivot takes time in the number of columns.
void PatternLp::DropPoorColumns() {
  const size_t keep = 2 * model_.sizes.size() + 100;
  if (columns_.size() < 2 * keep) return;
  const double* const costs = clp_->dualColumnSolution() + first_pattern_;
  std::vector<int> order(columns_.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](int i) { return costs[i]; });
  std::vector<int> dropped;
  for (const int i : std::span(order).subspan(keep)) {
    if (clp_->getColumnStatus(first_pattern_ + i) == ClpSimplex::basic) continue;
    dropped.push_back(first_pattern_ + i);
    columns_[i].clear();
  }
  clp_->deleteColumns(static_cast<int>(dropped.size()), dropped.data());
  std::erase(columns_, Column{});
}

std::vector<PatternLp::Use> PatternLp::Uses(double scale) const {
  std::vector<Use> uses;
  const double* const bins = clp_->primalColumnSolution() + first_pattern_;
  for (size_t i = 0; i < columns_.size(); ++i) {
    if (bins[i] > kLpTolerance) uses.push_back({columns_[i], bins[i] * scale});
  }
  std::ranges::stable_sort(uses, std::greater<>(), &Use::bins);
  return uses;
}

PatternLp::Solution PatternLp::Solve(std::span<const std::int64_t> counts, std::int64_t enough) {
  constexpr int kMaxRounds = 2000;
  // Clp's tolerances are absolute, so it must not see huge counts.
  const double scale = std::max(1.0, static_cast<double>(std::ranges::max(counts)) / 1e6);
  const int rows = static_cast<int>(counts.size());
  for (int row = 0; row < rows; ++row) {
    clp_->setRowBounds(row, static_cast<double>(counts[row]) / scale, COIN_DBL_MAX);
  }
  Solution solution{.values = std::vector<double>(rows)};
  double best_bound = 0;
  for (int round = 0; round < kMaxRounds && !budget_.Spent(); ++round) {
    round == 0 ? clp_->dual() : clp_->primal();
    if (!clp_->isProvenOptimal()) break;
    solution.uses = Uses(scale);

    std::vector<double> values(rows);
    double total = 0;
    for (int row = 0; row < rows; ++row) {
      if (counts[row] > 0) values[row] = std::clamp(clp_->dualRowSolution()[row], 0.0, 1.0);
      total += values[row] * static_cast<double>(counts[row]);
    }
    const Pricing pricing(model_, values);
    double most = 1;
    for (int row = 0; row < rows; ++row) most = std::max(most, pricing.ValueWith(row));
    if (total / most > best_bound) {
      best_bound = total / most;
      for (int row = 0; row < rows; ++row) solution.values[row] = values[row] / most;
    }
    // A dive needs all the slack that the LP can give it, so the gap must also be small.
    constexpr double kNoise = 1e-4;
    constexpr double kSmallGap = 0.02;
    const bool settled = total - best_bound < kSmallGap &&
                         std::ceil(total - kNoise) <= std::ceil(best_bound - kNoise);
    if (settled || total - kNoise <= static_cast<double>(enough)) break;
    std::vector<Column> columns = BestColumns(pricing, values);
    if (columns.empty()) break;
    DropPoorColumns();
    AddColumns(std::move(columns));
  }
  return solution;
}

}  // namespace ahpack::assess
