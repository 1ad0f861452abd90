#include "ahpack/core/packing/bin_index.h"

#include <map>

#include "ahpack/tests/support/check.h"
#include "ahpack/tests/support/inputs.h"

namespace ahpack::test {
namespace {

// Keys come from a few clusters of any width, so that buckets fill, split and empty at every depth.
void CompareWithMultimap(Size largest, std::uint64_t seed) {
  Random random(seed);
  const Sizes centres = Uniform(seed, random.Between(1, 4), 0, largest);
  const Size width = largest >> random.Between(0, 53);
  const auto key = [&] {
    return std::clamp<Size>(random.Pick(centres) + random.Between(-width, width), 0, largest);
  };
  BinIndex index(largest);
  std::multimap<Size, BinId> model;
  for (BinId step = 0; step < 90'000; ++step) {
    // Two long runs of pushes, the second onto a trie that searches have split.
    const bool growing =
        step < 40'000 ? step < 18'000 || step >= 22'000 || random.OneIn(2) : random.OneIn(10);
    if (growing) {
      index.Push(model.emplace(key(), step)->first, step);
      continue;
    }
    const Size limit = random.OneIn(4) ? largest : key();
    auto best = model.upper_bound(limit);
    best = best == model.begin() ? model.end() : model.lower_bound(std::prev(best)->first);
    const BinId expected = best == model.end() ? kNoBin : best->second;
    ASSERT_EQ(index.Find(limit).bin, expected);
    ASSERT_EQ(index.Take(limit).bin, expected);
    if (best != model.end()) model.erase(best);
  }
}

TEST(BinIndex, AgreesWithAMultimap) {
  for (const Size largest :
       {Size{1}, Size{8192}, Size{200'000}, Size{1'000'000'000}, kMaxCapacity}) {
    for (std::uint64_t seed = 0; seed < 6; ++seed) {
      SCOPED_TRACE(fmt::format("largest {}, seed {}", largest, seed));
      CompareWithMultimap(largest, seed);
    }
  }
}

}  // namespace
}  // namespace ahpack::test
