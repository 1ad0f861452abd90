#include "ahpack/core/index/bin_index.h"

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

// The lengths are either side of a chunk, and beyond the limit on a bucket.
TEST(BinIndex, KeepsAPartlyTakenQueueWhenAnotherKeyJoinsIt) {
  constexpr Size kKey = 777'777'777;
  constexpr BinId kTaken = 3;
  for (const BinId length : {9, 10, 11, 25, 20'000}) {
    for (const Size other : {Size{5}, kKey - 1}) {
      BinIndex index(1'000'000'000);
      for (BinId bin = 0; bin < length; ++bin) index.Push(kKey, bin);
      for (BinId bin = 0; bin < length; ++bin) {
        if (bin == kTaken) index.Push(other, length);
        ASSERT_EQ(index.Take(kKey).bin, bin) << length;
      }
      EXPECT_EQ(index.Take(kKey).bin, length);
      EXPECT_FALSE(index.Take(kKey).found());
    }
  }
}

TEST(BinIndex, ReusesWhatTakenBinsHeld) {
  const Sizes keys = Uniform(1, 50'000, 0, kMaxCapacity);
  BinIndex index(kMaxCapacity);
  const auto fill_and_empty = [&] {
    for (const Size key : keys) index.Push(key, 0);
    for (size_t i = 0; i < keys.size(); ++i) EXPECT_TRUE(index.Take(kMaxCapacity).found());
    return index.MemoryUsage();
  };
  const size_t first = fill_and_empty();
  for (int round = 0; round < 8; ++round) EXPECT_EQ(fill_and_empty(), first);
}

}  // namespace
}  // namespace ahpack::test
