#include "ahpack/core/packing/packer.h"

#include "ahpack/tests/support/check.h"
#include "ahpack/tests/support/files.h"
#include "ahpack/tests/support/inputs.h"

namespace ahpack::test {
namespace {

using testing::ElementsAre;

TEST(Packer, ReproducesTheAhVectors) {
  for (const AhVector& vector : AhVectors()) {
    EXPECT_EQ(BinsOf({.capacity = vector.capacity}, vector.sizes), vector.bins) << vector.path;
  }
}

TEST(Packer, PacksTheManualsExample) {
  EXPECT_THAT(BinsOf({.capacity = 100}, {34, 60, 45, 45, 20, 70, 2, 25}),
              ElementsAre(0, 0, 1, 1, 2, 3, 3, 4));
}

TEST(Packer, BestFitHandlesTheEdges) {
  const auto best_fit = [](Size capacity) {
    return PackerOptions{.capacity = capacity, .policy = Policy::kBestFit, .allow_oversize = true};
  };
  EXPECT_THAT(BinsOf(best_fit(9), {4, 4}), ElementsAre(0, 0));
  EXPECT_THAT(BinsOf(best_fit(5), {0, 0, 0}), ElementsAre(0, 0, 0));
  EXPECT_THAT(Placements(best_fit(10), {4, 6}),
              ElementsAre(Placement{.bin = 0}, Placement{.bin = 0, .sealed = true}));
  EXPECT_THAT(BinsOf(best_fit(10), {11, 12}), ElementsAre(0, 1));
  const Totals oversize = TotalsOf(best_fit(10), {11, 12});
  EXPECT_EQ(oversize.bins, 2);
  EXPECT_EQ(oversize.sealed_bins, 2);
  EXPECT_EQ(oversize.oversize_size, 23);

  const Totals wide = TotalsOf(best_fit(kMaxCapacity), Sizes(2000, kMaxCapacity));
  EXPECT_EQ(wide.packed_size, absl::int128(kMaxCapacity) * 2000);
  EXPECT_EQ(wide.bins, 2000);
  EXPECT_EQ(wide.lower_bound, 2000);
}

TEST(Packer, LowerBoundCountsSizesAndLargeItems) {
  const auto bound = [](const Sizes& sizes) {
    return TotalsOf({.capacity = 100}, sizes).lower_bound;
  };
  EXPECT_EQ(bound({}), 0);
  EXPECT_EQ(bound({0}), 1);
  EXPECT_EQ(bound(Sizes(11, 10)), 2);
  EXPECT_EQ(bound(Sizes(10, 51)), 10);
  EXPECT_EQ(bound(Sizes(10, 50)), 5);
  EXPECT_EQ(bound(Sizes(11, 34)), 6);
  for (std::uint64_t seed = 0; seed < 20; ++seed)
    EXPECT_EQ(bound(CutFromFullBins(seed, 100, 50)), 50);
}

TEST(Packer, RefusesABadBatchWhole) {
  const auto packer = Packer::Create({.capacity = 10}).value();
  EXPECT_THAT(packer->Pack(Sizes{1, -3}),
              IsInvalid("item 1 of the batch has the negative size -3"));
  EXPECT_THAT(packer->Pack(Sizes{1, 2, 11}),
              IsInvalid("item 2 of the batch has size 11, above the capacity 10"));
  EXPECT_EQ(packer->totals().items, 0);
  EXPECT_EQ(packer->totals().bins, 0);
}

TEST(Packer, RefusesBadOptions) {
  EXPECT_THAT(Packer::Create({.capacity = 0}), IsInvalid("the capacity is 0"));
  EXPECT_THAT(Packer::Create({.capacity = kMaxCapacity + 1}), IsInvalid("2^53 - 1"));
  EXPECT_THAT(Packer::Create({.capacity = 16385, .policy = Policy::kGuardedSumOfSquares}),
              IsInvalid("use guarded-best-fit"));
  EXPECT_THAT(Packer::Create({.capacity = 9, .max_ratio = 2}), IsInvalid("guarded policies only"));
  EXPECT_THAT(Packer::Create({.capacity = 9, .parameters = "x"}),
              Fails(absl::StatusCode::kNotFound, "paper, tuned and refined"));
  EXPECT_THAT(ParsePolicy("worst-fit"), IsInvalid("guarded-best-fit"));
}

TEST(Packer, EveryPolicyKeepsItsStatedGuarantee) {
  for (const Policy policy : kPolicies) {
    const PackerOptions options{.capacity = 16384, .policy = policy};
    const Guarantee guarantee = ProveGuarantee(options).value();
    for (const auto& denominators : HostileDenominators()) {
      EXPECT_LE(TotalsOf(options, Hostile(options.capacity, denominators, 2000)).bins,
                guarantee.ratio * 2000 + guarantee.additive_constant)
          << PolicyName(policy);
    }
  }
}

}  // namespace
}  // namespace ahpack::test
