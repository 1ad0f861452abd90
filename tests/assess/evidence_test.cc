#include "ahpack/core/assess/evidence.h"

#include "ahpack/tests/support/check.h"

namespace ahpack::assess {
namespace {

// Four items of 3 or 4, and two of 6.
Instance SixItems(std::int64_t max_items = 6) { return {10, max_items, {{3, 4, 4}, {6, 6, 2}}}; }

auto IsRefused(const std::string& text) { return test::Fails(absl::StatusCode::kInternal, text); }

TEST(CheckPacking, CountsTheBinsOfAValidPacking) {
  EXPECT_EQ(*CheckPacking(SixItems(), {{-1, 6, 1, 0}, {0, 4, 1, 2}, {-1, 5, 2, 1}}), 3);
}

TEST(CheckPacking, RefusesEveryKindOfFault) {
  EXPECT_THAT(CheckPacking(SixItems(), {{-1, 6, 1, 0}, {0, 5, 1, 4}}), IsRefused("overfull"));
  EXPECT_THAT(CheckPacking(SixItems(1), {{-1, 6, 1, 0}, {0, 4, 1, 4}}), IsRefused("overfull"));
  EXPECT_THAT(CheckPacking(SixItems(), {{-1, 6, 1, 0}, {0, 4, 1, 2}}), IsRefused("leaves items"));
  // A slot of 3 may be too small for any item of the group.
  EXPECT_THAT(CheckPacking(SixItems(), {{-1, 6, 1, 2}, {-1, 3, 3, 2}}), IsRefused("leaves items"));
  EXPECT_THAT(CheckPacking(SixItems(), {{0, 6, 1, 6}}), IsRefused("malformed"));
  EXPECT_THAT(CheckPacking(SixItems(), {{-1, 6, 1, 7}, {-1, 1, 1, -6}}), IsRefused("malformed"));
}

TEST(CheckValuation, DividesByTheMostThatABinCanHold) {
  // Three 3s and a 3 with a 6 are both worth 3, of 8 in all.
  EXPECT_EQ(*CheckValuation(SixItems(), {{3, 6}, {1, 2}, 10}), 3);
  // Inflated values prove no more.
  EXPECT_EQ(*CheckValuation(SixItems(), {{3, 6}, {1000, 1000}, 10}), 2);
  EXPECT_EQ(*CheckValuation(SixItems(2), {{3}, {1}, 10, true}), 3);
  EXPECT_EQ(*CheckValuation(SixItems(2), {{3}, {1}, 10, false}), 2);
  // A group counts by its smallest size.
  EXPECT_EQ(*CheckValuation(SixItems(), {{4}, {1}, 10}), 1);
}

TEST(CheckValuation, RefusesWhatItCannotBound) {
  EXPECT_THAT(CheckValuation(SixItems(), {{0}, {1}, 10}), IsRefused("no room"));
  EXPECT_THAT(CheckValuation(SixItems(), {{6, 3}, {1, 1}, 10}), IsRefused("malformed"));
  EXPECT_THAT(CheckValuation(SixItems(), {{3}, {-1}, 10}), IsRefused("malformed"));
  EXPECT_THAT(CheckValuation(SixItems(), {{3}, {INT64_MAX}, 10}), IsRefused("malformed"));
}

TEST(RoundDown, KeepsEveryPairAndTripleThatFits) {
  constexpr Size kCapacity = 61;
  std::vector<Size> sizes(kCapacity + 1);
  for (Size size = 0; size <= kCapacity; ++size) sizes[size] = size;
  for (const std::int64_t cells : {1, 2, 12, 60, 61}) {
    const Grid grid = RoundDown(kCapacity, sizes, cells);
    EXPECT_EQ(grid.exact, cells == kCapacity);
    for (Size a = 0; a <= kCapacity; ++a) {
      for (Size b = 0; a + b <= kCapacity; ++b) {
        ASSERT_LE(grid.sizes[a] + grid.sizes[b] + grid.sizes[kCapacity - a - b], grid.capacity);
      }
    }
  }
}

}  // namespace
}  // namespace ahpack::assess
