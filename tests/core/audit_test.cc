#include "ahpack/core/packing/audit.h"

#include "ahpack/tests/support/check.h"
#include "ahpack/tests/support/inputs.h"

namespace ahpack::test {
namespace {

absl::StatusOr<Audit> AuditOf(const PackerOptions& options, const Sizes& sizes) {
  const auto packer = Packer::Create(options).value();
  const std::span<const Placement> placements = packer->Pack(sizes).value();
  return AuditPacking(*packer,
                      [&](std::int64_t i) { return PackedItem{sizes[i], placements[i].bin}; });
}

TEST(Audit, HoldsWithNothingToWeigh) {
  for (const Sizes& sizes : {Sizes(), Sizes(1000, 0)}) {
    const Audit audit = AuditOf({.capacity = 100}, sizes).value();
    EXPECT_TRUE(audit.holds);
    EXPECT_EQ(audit.total_weight, 0);
    EXPECT_EQ(audit.bins, sizes.empty() ? 0 : 1);
  }
}

// With the paper's x < 1 - a <= y, the items of 26 would weigh 9,298.
TEST(Audit, TakesTheScenarioOfTheErratum) {
  for (const Size size : {26, 34}) {
    const Audit audit = AuditOf({.capacity = 100}, Sizes(100'000, size)).value();
    EXPECT_TRUE(audit.holds);
    EXPECT_EQ(audit.witness.x, 1 - audit.a);
    EXPECT_LE(audit.bins, audit.total_weight + 10);
  }
  EXPECT_EQ(AuditOf({.capacity = 100}, Sizes(100'000, 26))->bins, 39'532);
}

TEST(Audit, HoldsOnStreamsTooLongForPsiToCarry) {
  for (std::uint64_t seed = 0; seed < 36; ++seed) {
    const PackerOptions options{.capacity = seed % 4 < 2 ? 9600 : kMaxCapacity,
                                .policy = seed % 3 == 0 ? Policy::kGuardedBestFit : Policy::kAh,
                                .parameters = seed % 2 == 0 ? "paper" : "tuned"};
    const Sizes sizes = seed < 6
                            ? Hostile(options.capacity, HostileDenominators()[seed / 2], 40'000)
                        : seed < 12 ? Uniform(seed, 100'000, 0, options.capacity)
                                    : BoundaryStream(seed, options, 200'000);
    const Audit audit = AuditOf(options, sizes).value();
    ASSERT_GT(audit.bins, 5 * audit.psi) << "seed " << seed;
    EXPECT_TRUE(audit.holds) << "seed " << seed;
    EXPECT_LE(audit.bins, audit.total_weight + audit.psi + audit.allowance);
    EXPECT_EQ(audit.least_credit.has_value(), IsGuarded(options.policy));
  }
}

TEST(Audit, WeighsAtMostTheRatioTimesTheOptimum) {
  for (const Policy policy : {Policy::kAh, Policy::kGuardedBestFit}) {
    const PackerOptions options{.capacity = 16384, .policy = policy};
    for (const auto& denominators : HostileDenominators()) {
      EXPECT_LE(AuditOf(options, Hostile(16384, denominators, 5000))->total_weight,
                ProveGuarantee(options)->ratio * 5000);
    }
  }
}

TEST(Audit, FailsWhenTheItemsDoNotExplainTheBins) {
  const auto packer = Packer::Create({.capacity = 100}).value();
  const std::span<const Placement> placements = packer->Pack(Sizes(50'000, 26)).value();
  EXPECT_FALSE(AuditPacking(*packer, [&](std::int64_t i) {
                 return PackedItem{5, placements[i].bin};
               })->holds);
}

TEST(Audit, RefusesABaseline) {
  EXPECT_THAT(AuditOf({.capacity = 9, .policy = Policy::kBestFit}, {}),
              Fails(absl::StatusCode::kFailedPrecondition, "not best-fit"));
}

}  // namespace
}  // namespace ahpack::test
