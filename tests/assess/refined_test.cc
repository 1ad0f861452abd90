// The set "refined" has containers with volumes between 1/3 and 1/2, which the paper's theorem
// allows and its own parameters lack. So these tests hold AH to the theorem afresh.
#include <algorithm>
#include <array>
#include <numeric>
#include <set>

#include "ahpack/core/analysis/checker.h"
#include "ahpack/core/analysis/verifier.h"
#include "ahpack/core/packing/audit.h"
#include "ahpack/core/parameters/builtin.h"
#include "ahpack/tests/reference/guard.h"
#include "ahpack/tests/reference/lemmas.h"
#include "ahpack/tests/support/check.h"
#include "ahpack/tests/support/inputs.h"

namespace ahpack::test {
namespace {

const FrozenAnalysis& Refined() { return *FindFrozenAnalysis("refined").value(); }
Proof ProveRefined(const std::optional<Rational>& max_ratio = {}) {
  return Verify(Refined().model.parameters(), {Refined().witnesses, max_ratio}).value();
}

PackerOptions RefinedOptions(Size capacity, Policy policy = Policy::kAh) {
  return {.capacity = capacity, .policy = policy, .parameters = "refined"};
}

Audit AuditRefined(const PackerOptions& options, const Sizes& sizes) {
  const auto packer = Packer::Create(options).value();
  const std::span<const Placement> placements = packer->Pack(sizes).value();
  const auto item = [&](std::int64_t i) { return PackedItem{sizes[i], placements[i].bin}; };
  return AuditPacking(*packer, item).value();
}

// A class's upper boundary, and the volume of one of its containers.
std::vector<std::pair<Rational, Rational>> MiddlingContainers() {
  std::vector<std::pair<Rational, Rational>> middling;
  for (const SizeClass& c : Refined().model.parameters().classes()) {
    for (const ContainerType& type : c.types) {
      const Rational volume = c.Volume(type);
      if (!c.large() && 3 * volume > 1 && 3 * volume < 2) middling.emplace_back(c.upper, volume);
    }
  }
  return middling;
}

// Runs of items that fill a container of middling volume, of the large and huge items that just
// fit beside it or just do not, and of large items that tie with it.
Sizes MiddlingStream(std::uint64_t seed, Size capacity, std::int64_t count) {
  Random random(seed);
  const auto middling = MiddlingContainers();
  Sizes palette;
  for (int i = 0; i < 2; ++i) {
    const auto& [upper, volume] = random.Pick(middling);
    palette.insert(palette.end(), 4, Floor(upper * capacity));
    palette.push_back(Floor(volume * capacity) + random.Between(-1, 1));
    palette.push_back(Floor((1 - volume) * capacity) + random.Between(-1, 1));
  }
  Sizes sizes;
  while (std::ssize(sizes) < count) {
    sizes.insert(sizes.end(), random.Between(1, count / 20), random.Pick(palette));
  }
  return sizes;
}

Sizes MixedStream(std::uint64_t seed, const PackerOptions& options, std::int64_t count) {
  return seed % 2 == 0 ? MiddlingStream(seed, options.capacity, count)
                       : BoundaryStream(seed, options, count);
}

// A run in which two sizes alternate.
struct Phase {
  std::array<Size, 2> sizes;
  std::int64_t length = 0;
};

// The bins that the items' weights do not pay for, with each phase `scale` times as long.
double UnpaidBins(const PackerOptions& options, const std::vector<Phase>& phases, int scale) {
  Sizes sizes;
  for (const Phase& phase : phases) {
    for (std::int64_t i = 0; i < phase.length * scale; ++i) sizes.push_back(phase.sizes[i % 2]);
  }
  const Audit audit = AuditRefined(options, sizes);
  return static_cast<double>(audit.bins) - audit.total_weight.get_d();
}

// Changes one phase at a time, and keeps what leaves about as many bins unpaid, or more.
std::vector<Phase> ClimbToUnpaidBins(std::uint64_t seed, const PackerOptions& options, int steps) {
  Random random(seed);
  const Sizes boundaries = BoundarySizes(options);
  const Sizes middling = MiddlingStream(seed, options.capacity, 400);
  const auto any_phase = [&] {
    const auto any_size = [&] { return random.Pick(random.OneIn(2) ? boundaries : middling); };
    const Size first = any_size();
    return Phase{{first, random.OneIn(3) ? any_size() : first}, random.Between(1, 5000)};
  };
  std::vector<Phase> phases(random.Between(2, 6));
  std::ranges::generate(phases, any_phase);
  for (double most = UnpaidBins(options, phases, 1); steps > 0; --steps) {
    std::vector<Phase> next = phases;
    next[random.Between(0, std::ssize(next) - 1)] = any_phase();
    const double unpaid = UnpaidBins(options, next, 1);
    if (unpaid < most - 2) continue;
    most = std::max(most, unpaid);
    phases = std::move(next);
  }
  return phases;
}

TEST(Refined, HasACertificateThatTheCheckerAccepts) {
  const Proof proof = ProveRefined();
  EXPECT_EQ(DecimalAbove(proof.bound()), "1.57094697");
  EXPECT_EQ(proof.additive_constant, 2991);
  for (const Proof& p : {proof, ProveRefined(ParseRational(kDefaultMaxRatio).value())}) {
    const std::string json = ToJson(MakeCertificate(Refined().model.parameters(), p));
    EXPECT_OK(CheckCertificate(ParseCertificate(json).value()));
  }
}

TEST(Refined, PacksAsThePaperSaysWordForWord) {
  for (const Size capacity : {Size{9}, Size{100}, Size{239'400}, kMaxCapacity}) {
    for (std::uint64_t seed = 0; seed < 10; ++seed) {
      const PackerOptions options =
          RefinedOptions(capacity, seed < 8 ? Policy::kAh : Policy::kGuardedBestFit);
      const Sizes sizes = MixedStream(seed, options, 400);
      ASSERT_TRUE(Placements(options, sizes) == reference::Pack(options, sizes))
          << "capacity " << capacity << ", seed " << seed;
    }
  }
}

TEST(Refined, KeepsThePapersLemmasAfterEveryItem) {
  int matched_middling = 0;
  for (const Size capacity : {Size{100}, kMaxCapacity}) {
    for (std::uint64_t seed = 0; seed < 16; ++seed) {
      const PackerOptions options = RefinedOptions(capacity);
      const auto packer = Packer::Create(options).value();
      reference::Lemmas lemmas(*packer);
      for (const Size size : MixedStream(seed, options, 400)) {
        const BinId bin = packer->Pack({&size, 1}).value()[0].bin;
        ASSERT_EQ(lemmas.Check(size, bin), "") << "capacity " << capacity << ", seed " << seed;
        const std::vector<Container> held = packer->Containers(bin);
        matched_middling += held.size() == 2 && 3 * held[1].volume.value_or(0) > 1;
      }
    }
  }
  EXPECT_GT(matched_middling, 100);
}

TEST(Refined, PassesTheAuditOnStreamsTooLongForPsiToCarry) {
  std::set<Rational> scenarios;
  for (std::uint64_t seed = 0; seed < 30; ++seed) {
    const PackerOptions options = RefinedOptions(
        seed % 4 < 2 ? 9600 : kMaxCapacity, seed % 5 == 4 ? Policy::kGuardedBestFit : Policy::kAh);
    const Audit audit = AuditRefined(options, MixedStream(seed, options, 200'000));
    EXPECT_TRUE(audit.holds) << "seed " << seed;
    // Each class that a stream uses may cost its part of Ψ, and these streams use few.
    EXPECT_LE(audit.bins, audit.total_weight + audit.allowance + 100) << "seed " << seed;
    scenarios.insert(audit.witness.x);
  }
  EXPECT_GT(scenarios.size(), 8);
}

TEST(Refined, WeighsAMiddlingContainerRightWhetherOrNotHugeItemsFitBesideIt) {
  constexpr Size kCapacity = 1'000'000'000'000;
  for (const auto& [upper, volume] : MiddlingContainers()) {
    for (const Size excess : {0, 1}) {
      Sizes sizes(30'000, Floor(upper * kCapacity));
      sizes.insert(sizes.end(), 5000, Floor((1 - volume) * kCapacity) + excess);
      const Audit audit = AuditRefined(RefinedOptions(kCapacity), sizes);
      EXPECT_LE(audit.bins, audit.total_weight + 5) << "volume " << volume << ", excess " << excess;
    }
  }
}

// A flaw in the weights would leave a share of the bins unpaid, and so grow with the stream.
TEST(Refined, LeavesNoMoreBinsUnpaidOnLongerStreamsThatASearchFinds) {
  constexpr std::uint64_t kSeeds = 8;
  constexpr int kSteps = 40;
  for (std::uint64_t seed = 0; seed < kSeeds; ++seed) {
    const PackerOptions options = RefinedOptions(seed % 4 == 3 ? 9600 : kMaxCapacity);
    const std::vector<Phase> phases = ClimbToUnpaidBins(seed, options, kSteps);
    for (const int scale : {1, 30}) EXPECT_LE(UnpaidBins(options, phases, scale), 30) << seed;
  }
}

// Each input has an optimum of at most kCopies, and is what the proof fears most in its scenario.
TEST(Refined, StaysWithinItsRatioOnTheHeaviestPatternsAndComesClose) {
  constexpr std::int64_t kCopies = 10'000;
  constexpr Size kCapacity = 1'000'000'000'000;
  const Proof proof = ProveRefined();
  std::int64_t most = 0;
  for (size_t s = proof.scenarios.size(); s-- > 0;) {
    if (s % 8 != (proof.scenarios.size() - 1) % 8) continue;
    const Pattern& pattern = proof.scenarios[s].heaviest;
    Sizes bin;
    for (const Pattern::Item& item : pattern.items) {
      bin.insert(bin.end(), item.count, Floor(item.size * kCapacity) + 1);
    }
    if (pattern.with_huge_item) {
      bin.push_back(Floor((1 - proof.scenarios[s].witness.y) * kCapacity) + 1);
    }
    const Size grain = Floor(Refined().model.parameters().classes().back().upper * kCapacity);
    for (Size room = kCapacity - std::reduce(bin.begin(), bin.end()); room > 0; room -= grain) {
      bin.push_back(std::min(room, grain));
    }
    ASSERT_EQ(std::reduce(bin.begin(), bin.end()), kCapacity);
    std::ranges::sort(bin);
    Sizes sizes;
    for (const Size size : bin) sizes.insert(sizes.end(), kCopies, size);
    const std::int64_t bins = TotalsOf(RefinedOptions(kCapacity), sizes).bins;
    EXPECT_LE(bins, proof.bound() * kCopies + 10) << "scenario " << s;
    most = std::max(most, bins);
  }
  EXPECT_GT(most, kCopies * 156 / 100);
}

}  // namespace
}  // namespace ahpack::test
