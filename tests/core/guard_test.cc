#include "ahpack/core/guard/guard.h"

#include "ahpack/tests/reference/guard.h"
#include "ahpack/tests/support/check.h"
#include "ahpack/tests/support/inputs.h"

namespace ahpack::test {
namespace {

const FrozenAnalysis& PaperAnalysis() { return *FindFrozenAnalysis("paper").value(); }

PackerOptions Guarded(Size capacity, const char* max_ratio,
                      Policy policy = Policy::kGuardedBestFit) {
  return {.capacity = capacity, .policy = policy, .max_ratio = ParseRational(max_ratio).value()};
}

TEST(Guard, TakesTheLargestFloorThatTheRatioAllows) {
  EXPECT_LT(ProveGuarantee(Guarded(100, "1.57829"))->floor, 1000);
  EXPECT_EQ(ProveGuarantee(Guarded(100, "1.5875"))->floor, 1020);
  EXPECT_EQ(ProveGuarantee(Guarded(100, "1.5925"))->floor, 1050);
  EXPECT_EQ(ProveGuarantee(Guarded(100, "9"))->floor, 2000);
  EXPECT_THAT(ProveGuarantee(Guarded(100, "1.578")), IsInvalid("the least is 1.57828931"));
}

TEST(Guard, LeavesOrdinaryInputToBestFit) {
  for (const Size largest : {1000, 10'000}) {
    const Sizes sizes = Uniform(1, 100'000, 1, largest);
    EXPECT_EQ(BinsOf({.capacity = 10'000, .policy = Policy::kGuardedBestFit}, sizes),
              BinsOf({.capacity = 10'000, .policy = Policy::kBestFit}, sizes));
  }
}

TEST(Guard, HoldsOnTheInputsThatBreakBestFit) {
  for (const auto& denominators : HostileDenominators()) {
    const Sizes sizes = Hostile(16384, denominators, 20'000);
    EXPECT_GT(TotalsOf({.capacity = 16384, .policy = Policy::kBestFit}, sizes).bins, 33'000);
    for (const Policy policy : {Policy::kGuardedBestFit, Policy::kGuardedSumOfSquares}) {
      for (const char* ratio : {"1.57829", kDefaultMaxRatio}) {
        const PackerOptions options = Guarded(16384, ratio, policy);
        EXPECT_LE(TotalsOf(options, sizes).bins, options.max_ratio.value_or(0) * 20'000 + 200);
      }
    }
  }
}

// Wants a new bin for every item, and never fills one.
struct TerribleRule {
  explicit TerribleRule(const RuleOptions& /*options*/) {}
  static KeyedBin Victim(BinId /*spared*/) { return {}; }
  static void Remove(std::span<const KeyedBin> /*bins*/) {}
  static void Save(ByteWriter& /*out*/) {}
  static void Load(ByteReader& /*in*/, SavedBins& /*saved*/) {}
  static Placement TryPlace(Size /*size*/) { return {}; }
  static Placement TryBestFit(Size /*size*/) { return {}; }
  static Placement Open(Size /*size*/, BinId bin) { return {.bin = bin}; }
  static size_t MemoryUsage() { return 0; }
};

TEST(Guard, BoundsEvenATerribleRule) {
  constexpr std::int64_t kOptimum = 20'000;
  const Guarantee guarantee = ProveGuarantee(Guarded(9600, kDefaultMaxRatio)).value();
  std::vector<Sizes> inputs = {Hostile(9600, {43, 7, 3, 2}, kOptimum)};
  for (std::uint64_t seed = 0; seed < 4; ++seed)
    inputs.push_back(CutFromFullBins(seed, 9600, kOptimum));
  for (const Sizes& sizes : inputs) {
    Guard<TerribleRule> guard(PaperAnalysis(), guarantee.floor, {9600}, false);
    BinId bins = 0;
    for (const Size size : sizes) guard.Place(size, bins);
    const Rational bound = guarantee.ratio * kOptimum + guarantee.additive_constant;
    ASSERT_GT(sizes.size(), bound) << "the rule alone must break the bound";
    EXPECT_LE(bins, bound);
  }
}

TEST(Guard, LetsTheRuleBackAfterAHostileStretch) {
  const auto packer = Packer::Create(Guarded(9600, kDefaultMaxRatio)).value();
  ASSERT_OK(packer->Pack(Hostile(9600, {7, 3, 2}, 5000)));
  ASSERT_GT(packer->totals().overruled_items, 1000);
  ASSERT_OK(packer->Pack(Uniform(1, 20'000, 1, 9600)));
  const std::int64_t overruled = packer->totals().overruled_items;
  ASSERT_OK(packer->Pack(Uniform(2, 20'000, 1, 9600)));
  EXPECT_EQ(packer->totals().overruled_items, overruled);
}

TEST(Credits, DecideAsAnEagerCheckDoes) {
  std::int64_t refusals = 0;
  for (std::uint64_t seed = 0; seed < 24; ++seed) {
    Random random(seed);
    const Size capacity = random.Pick(Sizes{9, 100, 9600, kMaxCapacity});
    const int floor = random.Pick(std::vector{0, 1020, 1300});
    Credits lazy(PaperAnalysis(), floor, capacity);
    reference::EagerCredits eager(PaperAnalysis(), floor, capacity);
    const std::int64_t greed = random.Between(1, 3);
    for (const Size size : BoundaryStream(seed, {.capacity = capacity}, 12'000)) {
      if (!random.OneIn(static_cast<int>(greed))) {
        lazy.AddWorth(size);
        eager.AddWorth(size);
        continue;
      }
      const bool allowed = eager.TryOpenBin(size);
      ASSERT_EQ(lazy.TryOpenBin(size), allowed) << "seed " << seed;
      if (allowed) continue;
      ++refusals;
      lazy.AddSurplus(size);
      eager.AddSurplus(size);
    }
    EXPECT_EQ(lazy.Balances(), eager.Balances());
  }
  EXPECT_GT(refusals, 10'000);
}

// The proof needs the fixed-point income to be at most the exact one.
TEST(Credits, RoundWorthAndSurplusDown) {
  constexpr Size kCapacity = 1'000'003;
  const Sizes boundaries = BoundarySizes({.capacity = kCapacity});
  const Rational slack(1, 10'000'000);
  Random random(1);
  for (int round = 0; round < 120; ++round) {
    const Size size = random.Pick(boundaries);
    const bool ruled = random.OneIn(2);
    Credits credits(PaperAnalysis(), 1020, kCapacity);
    ruled ? credits.AddWorth(size) : credits.AddSurplus(size);
    const std::vector<Rational> balances = credits.Balances();
    for (size_t s = random.Between(0, 19); s < balances.size(); s += 20) {
      const Rational exact = (ruled ? reference::ExactWorth : reference::ExactSurplus)(
          PaperAnalysis(), s, 1020, Fraction(size, kCapacity));
      const Rational income = balances[s] - kGuardAllowance;
      ASSERT_TRUE(income >= 0 && income <= exact && income >= exact - slack)
          << "size " << size << ", scenario " << s;
    }
  }
}

}  // namespace
}  // namespace ahpack::test
