#include "ahpack/core/assess/pricing.h"

#include <algorithm>
#include <map>

namespace ahpack::assess {
namespace {

// The ranges do not overlap, so this loop is vectorised.
void Improve(double* __restrict best, const double* __restrict without, double value,
             std::int64_t count) {
  for (std::int64_t i = 0; i < count; ++i) {
    const double with = without[i] + value;
    best[i] = best[i] > with ? best[i] : with;
  }
}

}  // namespace

Pricing::Pricing(const Model& model, std::span<const double> values)
    : model_(model),
      values_(values),
      tables_((model.grid.capacity + 1) * std::max<std::int64_t>(model.max_items, 1)) {
  model.max_items == 0 ? FillWithoutLimit() : FillWithLimit();
}

void Pricing::FillWithoutLimit() {
  const std::int64_t width = model_.grid.capacity + 1;
  for (int row = 0; row < std::ssize(values_); ++row) {
    const std::int64_t size = model_.grid.sizes[row];
    if (values_[row] <= tables_[size]) continue;
    useful_.push_back(row);
    for (std::int64_t room = size; room < width; room += size) {
      Improve(&tables_[room], &tables_[room - size], values_[row], std::min(size, width - room));
    }
  }
}

void Pricing::FillWithLimit() {
  const std::int64_t width = model_.grid.capacity + 1;
  for (int row = 0; row < std::ssize(values_); ++row) {
    if (values_[row] > (useful_.empty() ? 0 : values_[useful_.back()])) useful_.push_back(row);
  }
  for (std::int64_t items = 1; items < model_.max_items; ++items) {
    double* const table = &tables_[items * width];
    std::copy_n(table - width, width, table);
    for (const int row : useful_) {
      // The item added last can be the smallest.
      const std::int64_t size = model_.grid.sizes[row];
      if (size * items >= width) break;
      Improve(table + size, table - width, values_[row], width - size);
    }
  }
}

const double* Pricing::Table(std::int64_t items) const {
  return &tables_[model_.max_items == 0 ? 0 : items * (model_.grid.capacity + 1)];
}

double Pricing::ValueWith(int row) const {
  return values_[row] + Table(model_.max_items - 1)[model_.grid.capacity - model_.grid.sizes[row]];
}

Column Pricing::ColumnWith(int row) const {
  constexpr double kTie = 1e-12;
  const std::vector<std::int64_t>& sizes = model_.grid.sizes;
  std::map<int, std::int64_t> copies = {{row, 1}};
  std::int64_t room = model_.grid.capacity - sizes[row];
  // Without a limit, `items` starts below 0 and only the room ends the loop.
  for (std::int64_t items = model_.max_items - 1; items != 0; --items) {
    const double* const rest = Table(items - 1);
    const double goal = Table(items)[room] - kTie;
    const auto next = std::find_if(useful_.rbegin(), useful_.rend(), [&](int r) {
      return sizes[r] <= room && rest[room - sizes[r]] + values_[r] >= goal;
    });
    if (next == useful_.rend()) break;
    ++copies[*next];
    room -= sizes[*next];
  }
  return {copies.begin(), copies.end()};
}

}  // namespace ahpack::assess
