// An instance made small enough for the LP: few sizes, on a grid of few cells.
#pragma once

#include <optional>
#include <vector>

#include "ahpack/core/assess/evidence.h"

namespace ahpack::assess {

struct Resolution {
  size_t sizes = 0;
  // About the most steps that one knapsack may take.
  std::int64_t knapsack_steps = 0;
};

// Down, a model needs no more bins than its instance. Up, its bins are bins of the instance.
enum class Rounding : std::uint8_t { kDown, kUp };

struct Model {
  // One entry for each row of the LP, in ascending order. The smallest items may have no row.
  std::vector<Size> sizes;
  std::vector<std::int64_t> counts;
  // `sizes` in at most `cells` to a bin.
  Grid grid;
  std::int64_t cells = 0;
  // 0 if the limit cannot bind, or is too large to model.
  std::int64_t max_items = 0;
  // Whether nothing was rounded, so that the model serves for both bounds.
  bool exact = false;
};

// Nothing if no useful model is that small.
std::optional<Model> MakeModel(const Instance& instance, Resolution resolution, Rounding rounding);

}  // namespace ahpack::assess
