#include "ahpack/tests/support/inputs.h"

#include <algorithm>
#include <set>

#include "ahpack/core/parameters/builtin.h"

namespace ahpack::test {

Sizes Uniform(std::uint64_t seed, std::int64_t count, Size low, Size high) {
  Random random(seed);
  Sizes sizes(count);
  for (Size& size : sizes) size = random.Between(low, high);
  return sizes;
}

Sizes BoundarySizes(const PackerOptions& options) {
  std::set<Rational> points = {0, 1};
  for (const SizeClass& c : FindParameterSet(options.parameters).value()->classes()) {
    points.insert({c.upper, 1 - c.upper});
    for (const ContainerType& type : c.types) points.insert({c.Volume(type), 1 - c.Volume(type)});
  }
  std::set<Size> sizes;
  for (const Rational& point : points) {
    for (const int step : {-1, 0, 1}) {
      sizes.insert(std::clamp<Size>(Floor(point * options.capacity) + step, 0, options.capacity));
    }
  }
  return {sizes.begin(), sizes.end()};
}

Sizes BoundaryStream(std::uint64_t seed, const PackerOptions& options, std::int64_t count) {
  Random random(seed);
  const Sizes boundaries = BoundarySizes(options);
  const Size capacity = options.capacity;
  Sizes palette = {0};
  for (std::int64_t i = random.Between(2, 12); i > 0; --i) {
    // Large items have the most rules, and few of the boundaries.
    const Size near =
        random.OneIn(2) ? random.Between(capacity / 3, capacity / 2) : random.Pick(boundaries);
    const Size size = *std::ranges::lower_bound(boundaries, near);
    palette.push_back(size);
    if (random.OneIn(3)) palette.push_back(capacity - size);
    if (random.OneIn(3)) palette.push_back(near);
    if (random.OneIn(8)) palette.push_back(random.Between(0, capacity / 43));
  }
  Sizes sizes;
  const std::int64_t longest_run = random.Between(1, 25);
  while (std::ssize(sizes) < count) {
    sizes.insert(sizes.end(), random.Between(1, longest_run), random.Pick(palette));
  }
  sizes.resize(count);
  return sizes;
}

Sizes Hostile(Size capacity, const std::vector<int>& denominators, std::int64_t copies) {
  Sizes sizes;
  for (const int d : denominators) sizes.insert(sizes.end(), copies, capacity / d + 1);
  return sizes;
}

const std::vector<std::vector<int>>& HostileDenominators() {
  static const std::vector<std::vector<int>> all = {
      {7, 3, 2}, {43, 7, 3, 2}, {43, 40, 37, 11, 3, 2}};
  return all;
}

Sizes CutFromFullBins(std::uint64_t seed, Size capacity, std::int64_t bins) {
  Random random(seed);
  Sizes sizes;
  const Size longest = random.Between(capacity / 10 + 1, capacity);
  for (std::int64_t bin = 0; bin < bins; ++bin) {
    for (Size room = capacity; room > 0; room -= sizes.back()) {
      sizes.push_back(std::min(room, random.Between(1, longest)));
    }
  }
  if (random.OneIn(2)) std::ranges::sort(sizes);
  return sizes;
}

std::vector<Placement> Placements(const PackerOptions& options, const Sizes& sizes) {
  const auto packer = Packer::Create(options).value();
  const std::span<const Placement> placements = packer->Pack(sizes).value();
  return {placements.begin(), placements.end()};
}

std::vector<std::int64_t> BinsOf(const PackerOptions& options, const Sizes& sizes) {
  std::vector<std::int64_t> bins;
  for (const Placement& placement : Placements(options, sizes)) bins.push_back(placement.bin);
  return bins;
}

Totals TotalsOf(const PackerOptions& options, const Sizes& sizes) {
  const auto packer = Packer::Create(options).value();
  packer->Pack(sizes).value();
  return packer->totals();
}

}  // namespace ahpack::test
