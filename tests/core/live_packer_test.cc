// LivePacker against a plain list of bins, which knows the limits and nothing of the policies.
#include "ahpack/core/packing/live_packer.h"

#include <map>

#include "ahpack/core/packing/audit.h"
#include "ahpack/core/packing/live_engine.h"
#include "ahpack/core/packing/settings.h"
#include "ahpack/tests/support/check.h"
#include "ahpack/tests/support/inputs.h"

namespace ahpack::test {
namespace {

// The bins of the items, and then each seal as (item, bin, reason).
using Story =
    std::pair<std::vector<std::int64_t>, std::vector<std::tuple<size_t, std::int64_t, SealReason>>>;

// Follows a packer, and fails where it breaks a limit or gives a false reason.
class Referee {
 public:
  explicit Referee(const PackerOptions& options)
      : options_(options), packer_(LivePacker::Create(options).value()) {}

  void Pack(std::span<const Size> sizes) {
    ASSERT_OK(packer_->Pack(sizes, steps_));
    auto seal = steps_.seals.begin();
    for (size_t i = 0; i < sizes.size(); ++i) {
      const Move& move = steps_.moves[i];
      if (move.bin == bins_) open_[bins_++] = {};
      ASSERT_TRUE(open_.contains(move.bin)) << "an item went to a sealed bin";
      Bin& bin = open_[move.bin];
      const Size taken = options_.limits.Taken(sizes[i]);
      bin = {bin.load + taken, bin.items + 1};
      ASSERT_TRUE(bin.load <= options_.capacity || bin.items == 1);
      story_.first.push_back(move.bin);
      if (move.plan != 0) planned_.push_back(taken);
      for (; seal != steps_.seals.end() && seal->after == i + 1; ++seal) Check(*seal, move.bin);
      ASSERT_TRUE(options_.limits.max_open_bins == 0 ||
                  std::ssize(open_) <= options_.limits.max_open_bins);
      ASSERT_TRUE(!open_.contains(move.bin) || !AtALimit(open_[move.bin]));
    }
    ASSERT_EQ(packer_->totals().sealed_bins, bins_ - std::ssize(open_));
  }

  void SealByHand(const std::vector<std::int64_t>& bins, std::int64_t before) {
    packer_->SealBins(bins, before, SealReason::kManual, steps_);
    for (const Seal& seal : steps_.seals) {
      ASSERT_TRUE(seal.bin < before || std::ranges::count(bins, seal.bin) > 0);
      Check(seal, -1);
    }
    for (const std::int64_t bin : bins) ASSERT_FALSE(open_.contains(bin));
    ASSERT_EQ(packer_->OldestOpenBin(), open_.empty() ? bins_ : open_.begin()->first);
    ASSERT_GE(packer_->OldestOpenBin(), before);
  }

  void Reload() {
    packer_ =
        LivePacker::Restore(options_, ProveGuarantee(options_)->floor, packer_->Save()).value();
  }

  Audit RunAudit(bool by_tally) const {
    Auditor auditor =
        Auditor::Begin(options_, packer_->totals(), packer_->engine().parts()).value();
    ItemTally tally(options_);
    for (const Size taken : planned_) by_tally ? tally.Add(taken) : auditor.Add(taken);
    auditor.Add(tally);
    return auditor.Finish();
  }

  LivePacker& packer() { return *packer_; }
  const Story& story() const { return story_; }

 private:
  struct Bin {
    Size load = 0;
    std::int64_t items = 0;
  };

  bool AtALimit(const Bin& bin) const {
    const BinLimits& limits = options_.limits;
    return bin.items == limits.max_items_per_bin ||
           (limits.seal_at > 0 && bin.load >= limits.seal_at);
  }

  void Check(const Seal& seal, std::int64_t items_bin) {
    ASSERT_TRUE(open_.contains(seal.bin)) << "a bin was sealed twice";
    const Bin bin = open_[seal.bin];
    const SealReason reason = seal.reason;
    EXPECT_EQ(reason == SealReason::kOversize, bin.load > options_.capacity);
    EXPECT_TRUE(reason != SealReason::kFull || bin.load == options_.capacity);
    EXPECT_TRUE((reason != SealReason::kItems && reason != SealReason::kLoad) || AtALimit(bin));
    if (reason == SealReason::kOpenBins) {
      EXPECT_EQ(std::ssize(open_), options_.limits.max_open_bins + 1);
      EXPECT_NE(seal.bin, items_bin);
      const auto fuller = [&](const auto& other) {
        return other.first != items_bin && other.second.load > bin.load;
      };
      EXPECT_TRUE(PolicyName(options_.policy) == "guarded-forecast" ||
                  std::ranges::none_of(open_, fuller));
    }
    open_.erase(seal.bin);
    story_.second.emplace_back(story_.first.size(), seal.bin, reason);
  }

  PackerOptions options_;
  std::unique_ptr<LivePacker> packer_;
  Steps steps_;
  std::map<std::int64_t, Bin> open_;
  std::int64_t bins_ = 0;
  Sizes planned_;
  Story story_;
};

PackerOptions WithRandomLimits(Policy policy, Random& random) {
  PackerOptions options{.capacity = random.Pick(Sizes{20, 100, 9600, kMaxCapacity}),
                        .policy = policy,
                        .allow_oversize = true};
  if (policy == Policy::kGuardedSumOfSquares)
    options.capacity = std::min<Size>(options.capacity, 1000);
  const auto maybe = [&](int odds, std::int64_t low, std::int64_t high) {
    return random.OneIn(odds) ? random.Between(low, high) : 0;
  };
  const Size capacity = options.capacity;
  options.limits = {maybe(2, 1, 12), maybe(3, 1, 6), maybe(3, capacity / 2, capacity),
                    maybe(4, 1, capacity / 10), maybe(4, 1, capacity / 10)};
  options.expected_items = maybe(2, 1, 5000);
  return options;
}

class EveryPolicy : public testing::TestWithParam<Policy> {};

TEST_P(EveryPolicy, KeepsItsLimitsAndDecidesAlikeThroughBatchesAndSnapshots) {
  for (std::uint64_t seed = 0; seed < 16 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const PackerOptions options = WithRandomLimits(GetParam(), random);
    Sizes sizes = seed % 2 == 0 ? Hostile(options.capacity, {7, 3, 2}, 700)
                                : Uniform(seed, 1000, 0, options.capacity + 1);
    std::ranges::copy(BoundaryStream(seed, {options.capacity}, 1500), std::back_inserter(sizes));
    Referee steady(options);
    Referee restless(options);
    for (std::span<const Size> rest = sizes; !rest.empty() && !HasFailure();) {
      const auto batch = rest.first(std::min<size_t>(random.Between(1, 400), rest.size()));
      rest = rest.subspan(batch.size());
      steady.Pack(batch);
      const size_t split = random.Between(0, std::ssize(batch));
      restless.Pack(batch.first(split));
      restless.Reload();
      restless.Pack(batch.subspan(split));
      if (seed % 4 < 2 || !random.OneIn(3)) continue;
      const std::int64_t bins = steady.packer().totals().bins;
      const Sizes named = Uniform(seed + bins, 30, 0, bins - 1);
      const std::int64_t before = random.Between(0, bins);
      for (Referee* referee : {&steady, &restless}) referee->SealByHand(named, before);
    }
    EXPECT_EQ(restless.story(), steady.story());
    EXPECT_EQ(restless.packer().totals().excused_bins, steady.packer().totals().excused_bins);
    if (seed % 4 < 2) {
      EXPECT_EQ(BinsOf(options, sizes), steady.story().first);
    }
  }
}

TEST_P(EveryPolicy, GivesThePlainPackersBinsWithoutLimits) {
  for (const Size capacity : {Size{100}, Size{9600}}) {
    const PackerOptions options{capacity, GetParam()};
    Sizes sizes = Hostile(capacity, {7, 3, 2}, 1000);
    for (std::uint64_t seed = 0; seed < 8; ++seed)
      std::ranges::copy(BoundaryStream(seed, options, 2000), std::back_inserter(sizes));
    Referee referee(options);
    referee.Pack(sizes);
    EXPECT_EQ(referee.story().first, BinsOf(options, sizes));
  }
}

TEST_P(EveryPolicy, KeepsTheGuaranteeThatItReportsOnHostileStreams) {
  constexpr std::int64_t kOptimum = 12'000;
  for (const BinLimits& limits :
       {BinLimits(), BinLimits{8}, BinLimits{0, 2}, BinLimits{0, 0, 700}}) {
    const PackerOptions options{.capacity = 1000, .policy = GetParam(), .limits = limits};
    Referee referee(options);
    for (const int denominator : {7, 3, 2}) {
      referee.Pack(Hostile(options.capacity, {denominator}, kOptimum));
      if (limits == BinLimits()) referee.SealByHand({}, referee.packer().totals().bins);
    }
    const Totals totals = referee.packer().totals();
    const auto guarantee = GuaranteeAfter(GetParam(), ProveGuarantee(options).value(), totals);
    ASSERT_EQ(guarantee.has_value(), UsesParameters(GetParam()) || totals.cut_bins == 0);
    if (!guarantee) continue;
    EXPECT_LE(totals.bins, guarantee->ratio * kOptimum + guarantee->additive_constant);
    if (!UsesParameters(GetParam())) continue;
    EXPECT_LE(totals.excused_bins, totals.cut_bins);
    const Audit audit = referee.RunAudit(false);
    EXPECT_TRUE(audit.holds);
    EXPECT_LE(audit.total_weight, guarantee->ratio * kOptimum);
    EXPECT_GE(referee.RunAudit(true).total_weight, audit.total_weight);
    Steps steps;
    referee.packer().SealBefore(0, SealReason::kFinish, steps);
    referee.Reload();
    EXPECT_EQ(referee.RunAudit(false).total_weight, audit.total_weight);
    EXPECT_EQ(referee.packer().totals().excused_bins, totals.excused_bins);
  }
}

TEST_P(EveryPolicy, RefusesEveryTruncatedSnapshot) {
  const PackerOptions options{.capacity = 100, .policy = GetParam()};
  const int floor = ProveGuarantee(options)->floor;
  Referee referee(options);
  referee.Pack(Uniform(1, 50, 1, 100));
  const std::string snapshot = referee.packer().Save();
  for (size_t size = 1; size < snapshot.size(); size += 1 + size / 4)
    EXPECT_TRUE(
        absl::IsDataLoss(LivePacker::Restore(options, floor, snapshot.substr(0, size)).status()));
}

INSTANTIATE_TEST_SUITE_P(LivePacker, EveryPolicy, testing::ValuesIn(kPolicies));

TEST(LivePacker, BestFitUnderLimitsIsTheObviousOne) {
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    Random random(seed);
    const PackerOptions options = WithRandomLimits(Policy::kBestFit, random);
    const BinLimits& limits = options.limits;
    const Sizes sizes = Uniform(seed, 3000, 1, options.capacity / 2);
    // Load, items and number, in the order that each reached its load.
    std::vector<std::array<std::int64_t, 3>> open;
    std::vector<std::int64_t> expected;
    for (std::int64_t bins = 0; const Size size : sizes) {
      const auto fitting = [&](const auto& bin) {
        return bin[0] + limits.Taken(size) <= options.capacity ? bin[0] : -1;
      };
      auto best = std::ranges::max_element(open, {}, fitting);
      if (best == open.end() || fitting(*best) < 0) best = open.insert(open.end(), {0, 0, bins++});
      const std::array bin = {(*best)[0] + limits.Taken(size), (*best)[1] + 1, (*best)[2]};
      open.erase(best);
      expected.push_back(bin[2]);
      if (bin[0] >= (limits.seal_at > 0 ? limits.seal_at : options.capacity) ||
          bin[1] == limits.max_items_per_bin)
        continue;
      if (limits.max_open_bins > 0 && std::ssize(open) == limits.max_open_bins)
        open.erase(std::ranges::max_element(open, {}, [](const auto& other) { return other[0]; }));
      open.push_back(bin);
    }
    EXPECT_EQ(BinsOf(options, sizes), expected) << "seed " << seed;
  }
}

TEST(LivePacker, ACutExcusesABinOnlyWhenCreditIsShort) {
  PackerOptions options{.capacity = 1000, .policy = Policy::kGuardedBestFit, .limits = {8}};
  Totals totals = TotalsOf(options, Uniform(1, 20'000, 1, 1000));
  EXPECT_GT(totals.cut_bins, 5000);
  EXPECT_EQ(totals.excused_bins, 0);
  options.limits = {.max_items_per_bin = 2};
  totals = TotalsOf(options, Sizes(20'000, 10));
  EXPECT_EQ(totals.bins, 10'000);
  EXPECT_EQ(totals.lower_bound, 10'000);
  EXPECT_GT(totals.excused_bins, 9000);
  EXPECT_EQ(totals.overruled_items, 0);
}

TEST(LivePacker, AhsPlanStaysSmallAndSoundWhenMostOfItsBinsAreCut) {
  const PackerOptions options{.capacity = 9600, .limits = {4}};
  Referee referee(options);
  // Containers of fixed volume wait, then single items, and then partners come for them.
  for (const Size size : {2500, 3300, 5000, 4000, 2500}) {
    referee.Pack(Sizes(200'000, size));
    referee.Reload();
    EXPECT_LT(referee.packer().Save().size(), 1'500'000);
    EXPECT_TRUE(referee.RunAudit(false).holds) << size;
  }
  EXPECT_GT(referee.packer().totals().excused_bins, 100'000);
}

TEST(Settings, RefuseWhatIsNegativeAbsurdOrContradictory) {
  const auto check = [](const BinLimits& limits) {
    return Packer::Create({.capacity = 100, .limits = limits});
  };
  EXPECT_THAT(check({-1}), IsInvalid("max_open_bins is -1"));
  EXPECT_THAT(check({0, INT64_MAX}), IsInvalid("max_items_per_bin"));
  EXPECT_THAT(check({0, 0, 101}), IsInvalid("no bin of capacity 100"));
  EXPECT_THAT(check({0, 0, 0, 100}), IsInvalid("takes 101"));
  EXPECT_THAT(check({0, 0, 0, 50, 51}), IsInvalid("takes 101"));
  EXPECT_THAT(CheckOptionalSettings({{100}, 0, 5'000'000, 2'000'000}),
              IsInvalid("longer than max_wait"));
  EXPECT_THAT(CheckOptionalSettings({{100}, 0, -1500}), IsInvalid("max_wait is -0.0015s"));
  const auto packer = check({0, 0, 0, 3, 8}).value();
  EXPECT_OK(packer->Pack({{96}}));
  EXPECT_EQ(packer->totals().packed_size, 99);
  EXPECT_THAT(packer->Pack({{97}}), IsInvalid("with its overhead"));
  EXPECT_THAT(Packer::Create({.capacity = 9, .allow_oversize = true, .limits = {0, 0, 0, 1}})
                  .value()
                  ->Pack({{INT64_MAX}}),
              IsInvalid("above"));
}

}  // namespace
}  // namespace ahpack::test
