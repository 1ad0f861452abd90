// Seeded streams of sizes, and their packings. The same seed gives the same stream everywhere.
#pragma once

#include <random>
#include <vector>

#include "ahpack/core/packing/packer.h"

namespace ahpack::test {

using Sizes = std::vector<Size>;

class Random {
 public:
  explicit Random(std::uint64_t seed) : engine_(seed) {}

  // Both ends are included.
  std::int64_t Between(std::int64_t low, std::int64_t high) {
    return low + static_cast<std::int64_t>(engine_() % static_cast<std::uint64_t>(high - low + 1));
  }
  bool OneIn(int n) { return Between(1, n) == 1; }
  template <class Range>
  const auto& Pick(const Range& values) {
    return values[Between(0, std::ssize(values) - 1)];
  }

 private:
  std::mt19937_64 engine_;
};

Sizes Uniform(std::uint64_t seed, std::int64_t count, Size low, Size high);

// Each size on and beside a class boundary, a container's volume or the room beside one.
Sizes BoundarySizes(const PackerOptions& options);

// Runs of a few of those sizes at a time, so that containers fill up and volumes tie.
Sizes BoundaryStream(std::uint64_t seed, const PackerOptions& options, std::int64_t count);

// `copies` items just above capacity / d for each d in turn. The optimum is `copies` bins.
Sizes Hostile(Size capacity, const std::vector<int>& denominators, std::int64_t copies);
// The three that drive Best Fit to about 1.7 times the optimum.
const std::vector<std::vector<int>>& HostileDenominators();

// The pieces of `bins` full bins, so the optimum is `bins`.
Sizes CutFromFullBins(std::uint64_t seed, Size capacity, std::int64_t bins);

std::vector<Placement> Placements(const PackerOptions& options, const Sizes& sizes);
std::vector<std::int64_t> BinsOf(const PackerOptions& options, const Sizes& sizes);
Totals TotalsOf(const PackerOptions& options, const Sizes& sizes);

}  // namespace ahpack::test
