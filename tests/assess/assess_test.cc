#include "ahpack/core/assess/assess.h"

#include <algorithm>
#include <bit>

#include "ahpack/tests/support/check.h"
#include "ahpack/tests/support/inputs.h"

namespace ahpack::test {
namespace {

constexpr Size kLargestCapacity = (Size{1} << 53) - 1;

SizeTally TallyOf(Size capacity, const Sizes& sizes, std::int64_t copies = 1) {
  SizeTally tally(capacity);
  for (const Size size : sizes) tally.Add(size, copies);
  return tally;
}

auto IsBetween(std::int64_t at_least, std::int64_t at_most) {
  return testing::FieldsAre(at_least, at_most, false);
}

// Tries every subset as the bin of the first item.
int Optimum(Size capacity, const Sizes& sizes, std::int64_t max_items) {
  const unsigned subsets = 1U << sizes.size();
  std::vector<Size> loads(subsets);
  std::vector<int> bins(subsets);
  for (unsigned set = 1; set < subsets; ++set) {
    const unsigned first = set & -set;
    loads[set] = loads[set ^ first] + sizes[std::countr_zero(set)];
    bins[set] = 1 + bins[set ^ first];
    for (unsigned bin = set; bin > 0; bin = (bin - 1) & set) {
      if ((bin & first) == 0 || loads[bin] > capacity) continue;
      if (max_items > 0 && std::popcount(bin) > max_items) continue;
      bins[set] = std::min(bins[set], 1 + bins[set ^ bin]);
    }
  }
  return bins.back();
}

// Zero, oversize, beside a simple fraction of the bin, or of a middling size.
Size AwkwardSize(Random& random, Size capacity) {
  if (random.OneIn(20)) return random.OneIn(2) ? 0 : capacity + 1;
  if (random.OneIn(4))
    return std::max<Size>(capacity / random.Between(1, 7) + random.Between(-1, 1), 0);
  return random.OneIn(4) ? random.Between(0, capacity) : random.Between(capacity / 5, capacity / 2);
}

TEST(Assess, EnclosesTheOptimumOfSmallCases) {
  int closed = 0;
  int above_volume = 0;
  constexpr int kCases = 3000;
  for (int seed = 0; seed < kCases; ++seed) {
    Random random(seed);
    const Size capacity = random.OneIn(10) ? random.Pick(Sizes{1'000'000'007, kLargestCapacity})
                                           : random.Pick(Sizes{1, 7, 12, 100, 150, 1000});
    const std::int64_t max_items = random.OneIn(2) ? 0 : random.Between(1, 5);
    Sizes sizes;
    for (std::int64_t n = random.Between(1, 11); n > 0; --n) {
      sizes.push_back(!sizes.empty() && random.OneIn(3) ? random.Pick(sizes)
                                                        : AwkwardSize(random, capacity));
    }
    SCOPED_TRACE(seed);
    const SizeTally tally = TallyOf(capacity, sizes);
    const auto result = Assess(tally, {.max_items_per_bin = max_items});
    ASSERT_OK(result);
    const int optimum = Optimum(capacity, sizes, max_items);
    ASSERT_LE(result->optimum_at_least, optimum);
    ASSERT_GE(result->optimum_at_most, optimum);
    ASSERT_LE(result->optimum_at_most, result->optimum_at_least + 1);
    closed += result->optimum_at_least == result->optimum_at_most;
    above_volume +=
        (result->optimum_at_least - tally.oversize_count() - 1) * absl::int128(capacity) >=
        tally.total_size();
  }
  EXPECT_GT(closed, kCases * 95 / 100);
  EXPECT_GT(above_volume, kCases / 10);
}

TEST(Assess, SeesThatOnlyThreeItemsFit) {
  EXPECT_THAT(*Assess(TallyOf(100, Uniform(1, 3000, 26, 33))), IsBetween(1000, 1000));
}

TEST(Assess, BeatsBestFitDecreasingOnItsWorstCaseWhateverTheCount) {
  // Johnson's 11/9 family: 9 bins for each copy of these.
  for (const std::int64_t copies : {std::int64_t{1}, std::int64_t{1'000'000'000}}) {
    SizeTally tally = TallyOf(1000, {510, 270, 260}, 6 * copies);
    tally.Add(230, 12 * copies);
    EXPECT_THAT(*Assess(tally), IsBetween(9 * copies, 9 * copies));
  }
}

TEST(Assess, KeepsItemsJustOverAHalfApartOnAnyGrid) {
  SizeTally tally = TallyOf(kLargestCapacity, {kLargestCapacity / 2 + 1}, 500);
  tally.Add(kLargestCapacity / 3 + 1, 700);
  EXPECT_THAT(*Assess(tally), IsBetween(600, 600));
}

TEST(Assess, RespectsALimitOnItems) {
  // A 99 has room for one 1, and the other 1s go three to a bin.
  SizeTally tally = TallyOf(100, {99}, 100);
  tally.Add(1, 400);
  EXPECT_THAT(*Assess(tally), IsBetween(103, 103));
  EXPECT_THAT(*Assess(tally, {.max_items_per_bin = 3}), IsBetween(200, 200));
}

TEST(Assess, MixesLargeAndSmallItemsUnderALimitTooLargeForTheLp) {
  // Each of 50 bins takes 2 large items and 99,998 small ones.
  SizeTally tally = TallyOf(1'000'000'007, {400'000'000}, 100);
  tally.Add(3, 50 * 99'998);
  const auto result = Assess(tally, {.max_items_per_bin = 100'000});
  EXPECT_EQ(result->optimum_at_least, 50);
  EXPECT_LE(result->optimum_at_most, 51);
}

TEST(Assess, GroupsManySizes) {
  // Johnson's family again, each item a little smaller, in more sizes than a tally keeps apart.
  constexpr std::int64_t kCopies = 3000;
  constexpr Size kUnit = kLargestCapacity / 1000;
  SizeTally tally(kLargestCapacity);
  Random random(1);
  for (std::int64_t i = 0; i < 6 * kCopies; ++i) {
    for (const Size size : {510, 270, 260, 230, 230}) {
      tally.Add(size * kUnit - random.Between(kUnit / 2, kUnit));
    }
  }
  EXPECT_THAT(*Assess(tally), IsBetween(9 * kCopies, 9 * kCopies));
}

TEST(Assess, CountsOversizeAndEmptyItems) {
  EXPECT_THAT(*Assess(SizeTally(10)), IsBetween(0, 0));
  EXPECT_THAT(*Assess(TallyOf(10, {11, 12})), IsBetween(2, 2));
  EXPECT_THAT(*Assess(TallyOf(10, {0, 0, 11})), IsBetween(2, 2));
  EXPECT_THAT(*Assess(TallyOf(10, {0}, 7), {.max_items_per_bin = 2}), IsBetween(4, 4));
}

TEST(Assess, GivesValidBoundsWithNoTimeAtAll) {
  SizeTally tally = TallyOf(1000, {510, 270, 260}, 60);
  tally.Add(230, 120);
  AssessOptions options{.deadline = std::chrono::steady_clock::now()};
  EXPECT_THAT(*Assess(tally, options), testing::FieldsAre(90, 110, true));
  options.known_bin_count = 95;
  EXPECT_THAT(*Assess(tally, options), testing::FieldsAre(90, 95, true));
}

TEST(Assess, StopsAtAnyPollThatFails) {
  const SizeTally tally = TallyOf(150, Uniform(2, 120, 20, 100));
  int polls = 0;
  int failing = -1;
  const AssessOptions options{
      .poll = [&] { return polls++ == failing ? absl::CancelledError("gone") : absl::OkStatus(); }};
  ASSERT_OK(Assess(tally, options));
  const int all = polls;
  ASSERT_GT(all, 10);
  for (failing = 0; failing < all; failing += 1 + all / 20) {
    polls = 0;
    EXPECT_THAT(Assess(tally, options), Fails(absl::StatusCode::kCancelled, "gone"));
    EXPECT_EQ(polls, failing + 1);
  }
}

TEST(Assess, RefusesImpossibleOptions) {
  const SizeTally tally = TallyOf(10, {6, 6, 11});
  EXPECT_THAT(Assess(tally, {.max_items_per_bin = -1}), IsInvalid("negative"));
  EXPECT_THAT(Assess(tally, {.known_bin_count = 2}), IsInvalid("at least 3"));
}

TEST(SizeTally, IsExactUpToItsLimitAndThenBounded) {
  SizeTally tally(kLargestCapacity);
  Random random(3);
  absl::int128 total = 0;
  const auto add = [&](Size size) {
    tally.Add(size);
    total += size;
  };
  for (size_t i = 0; i < SizeTally::kMaxExactSizes; ++i) add(kLargestCapacity / 2 - 1000 + i);
  EXPECT_EQ(tally.Groups().size(), SizeTally::kMaxExactSizes);
  for (int i = 0; i < 300'000; ++i) add(random.Between(kLargestCapacity / 4, kLargestCapacity));
  add(0);

  const std::vector<SizeGroup> groups = tally.Groups();
  EXPECT_LE(groups.size(), 2 * 4096 + 2);
  EXPECT_EQ(tally.total_size(), total);
  std::int64_t count = 0;
  Size last = -1;
  for (const SizeGroup& group : groups) {
    ASSERT_GT(group.smallest, last);
    ASSERT_LE(group.largest - group.smallest, group.largest / 4096);
    ASSERT_EQ(2 * group.smallest > kLargestCapacity, 2 * group.largest > kLargestCapacity);
    last = group.largest;
    count += group.count;
  }
  EXPECT_EQ(count, tally.item_count());
}

}  // namespace
}  // namespace ahpack::test
