// From what a row says to the items that are packed.
#include "ahpack/tests/input/reading.h"
#include "ahpack/tests/support/check.h"

namespace ahpack::test {
namespace {

TEST(Sizes, UnitsAreExact) {
  EXPECT_EQ(Shown("size\n10MiB\n4.7GB\n1.5 kB\n512 B\n2Ki\n", {.capacity = Decimal{5'000'000'000}}),
            "5000000000: 10485760 4700000000 1500 512 2048");
  EXPECT_THAT(Shown("size\n4.7G\n"), testing::HasSubstr("1,000s or 1,024s"));
}

TEST(Sizes, RoundingNeverMakesAnItemSmaller) {
  EXPECT_EQ(Shown("0.001\n0.0010000000000000000000001\n1e-30\n0\n9.9991\n",
                  {.capacity = kLarge, .decimals = 3, .round_up = true}),
            "5000: 0.001 0.002 0.001 0 10");
}

TEST(Sizes, CountsRepeatARow) {
  const ItemOptions options{.label_column = "part", .count_column = "qty", .capacity = kLarge};
  EXPECT_EQ(Shown("part,mm,qty\na,7,2\nb,9000,0\nc,8,1\n", options), "5000: 7=a 7=a 8=c");
  for (const char* count : {"", "-1", "1.5", "x", "100000002"}) {
    EXPECT_THAT(ReadItems(fmt::format("part,mm,qty\na,7,1\nb,7,{}\n", count), options),
                IsInvalid("line 3"));
  }
}

TEST(Sizes, OversizeGoesByWhatAnItemTakes) {
  ItemOptions options{.capacity = Decimal{60}, .item_overhead = {5}, .size_multiple = {10}};
  EXPECT_THAT(ReadItems("50\n51\n", options), IsInvalid("line 2: the size 51 is above 50"));
  options.oversize = Oversize::kSplit;
  EXPECT_EQ(Shown("50\n51\n100\n", options), "60: 50 50 1 50 50");
  EXPECT_THAT(ReadItems("1e17\n", options), IsInvalid("add over 100000000 items"));
  options.oversize = Oversize::kSkip;
  EXPECT_EQ(Shown("50\n51\n7\n", options), "60: 50 7");
  EXPECT_THAT(Notes("50 a\n51 b\n", options), testing::HasSubstr("line 2: \"b\" of size 51"));
}

TEST(Sizes, SortingKeepsEachItemsPlaceInTheInput) {
  Input input("size,n\n2,2\n9,1\n2,1\n5,2\n");
  ItemFile file =
      ItemFile::Open(input, {.count_column = "n", .capacity = kLarge, .sort = true}).value();
  std::vector<std::int64_t> sizes;
  std::vector<std::int64_t> places;
  ASSERT_OK(file.Read([&](auto chunk, auto /*labels*/) {
    for (const std::int64_t size : chunk) {
      places.push_back(file.InputPosition(std::ssize(sizes)));
      sizes.push_back(size);
    }
    return absl::OkStatus();
  }));
  EXPECT_THAT(sizes, testing::ElementsAre(9, 5, 5, 2, 2, 2));
  EXPECT_THAT(places, testing::ElementsAre(2, 4, 5, 0, 1, 3));
}

}  // namespace
}  // namespace ahpack::test
