#include "ahpack/server/ledger/open_bins.h"

#include "ahpack/tests/support/check.h"

namespace ahpack::test {
namespace {

auto Fields(const BinView& bin) {
  return std::tuple(bin.load, bin.count, bin.last_item, bin.plan, std::string(bin.items));
}

// A slot has narrow fields and few bytes, and each case outgrows one of them at some item.
TEST(OpenBins, ABinIsTheSameInItsSlotAsOutsideAndAfterARestore) {
  constexpr std::int64_t kOne = 1;
  const BinLimits limits{.item_overhead = 1};
  OpenBins bins(limits);
  bins.Reserve(3);
  bins.Add(1, {7, 7}, 7);
  const auto neighbour = Fields(bins.View(1));
  for (const std::int64_t first : {kOne - 1, (kOne << 27) - 2, kOne << 32, kOne << 60}) {
    for (const Size size : {kOne, kOne << 13, (kOne << 29) - 1, kOne << 50}) {
      for (size_t letters = 0; letters < 18; ++letters) {
        const std::string label(letters, 'x');
        BinContents expected;
        for (PlanCode i = 0; i < 10; ++i) {
          const StoredItem item{first + i, size, label};
          bins.Add(0, item, i);
          AddItem(item, expected);
          const BinView view{(size + 1) * (i + 1), i + 1, item.item, i, expected.items.bytes()};
          ASSERT_EQ(Fields(bins.View(0)), Fields(view));
          bins.Restore(2, view);
          ASSERT_EQ(Fields(bins.View(2)), Fields(view));
          bins.Close(2);
        }
        bins.Close(0);
        ASSERT_FALSE(bins.is_open(0));
      }
    }
  }
  EXPECT_EQ(Fields(bins.View(1)), neighbour);
}

}  // namespace
}  // namespace ahpack::test
