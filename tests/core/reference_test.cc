// Every policy against its slow, obvious version.
#include <algorithm>
#include <set>

#include "ahpack/tests/reference/guard.h"
#include "ahpack/tests/reference/lemmas.h"
#include "ahpack/tests/support/check.h"
#include "ahpack/tests/support/inputs.h"

namespace ahpack::test {
namespace {

constexpr std::array<Size, 6> kCapacities = {1, 2, 9, 100, 9600, kMaxCapacity};

void ExpectSamePlacements(const std::vector<Placement>& actual,
                          const std::vector<Placement>& expected) {
  ASSERT_EQ(actual.size(), expected.size());
  const auto [a, e] = std::ranges::mismatch(actual, expected);
  ASSERT_TRUE(a == actual.end()) << "item " << a - actual.begin() << ": bin " << a->bin
                                 << ", sealed " << a->sealed << "; expected bin " << e->bin
                                 << ", sealed " << e->sealed;
}

void ExpectSoundPacking(Size capacity, const Sizes& sizes,
                        const std::vector<Placement>& placements) {
  Sizes loads;
  std::set<BinId> sealed;
  for (size_t i = 0; i < sizes.size(); ++i) {
    const Placement& p = placements[i];
    if (p.bin == loads.size()) loads.push_back(0);
    ASSERT_LE(loads.at(p.bin) += sizes[i], capacity);
    ASSERT_FALSE(sealed.contains(p.bin));
    if (p.sealed) sealed.insert(p.bin);
    ASSERT_TRUE(p.left_behind == kNoBin || sealed.insert(p.left_behind).second);
  }
}

std::vector<Placement> PackInRandomBatches(const PackerOptions& options,
                                           std::span<const Size> sizes, Random& random) {
  const auto packer = Packer::Create(options).value();
  std::vector<Placement> all;
  while (!sizes.empty()) {
    const auto batch = sizes.first(std::min<size_t>(sizes.size(), random.Between(0, 20)));
    std::ranges::copy(packer->Pack(batch).value(), std::back_inserter(all));
    sizes = sizes.subspan(batch.size());
  }
  return all;
}

class AgainstReference : public testing::TestWithParam<Policy> {
 protected:
  static void Compare(const PackerOptions& options, const Sizes& sizes, std::uint64_t seed) {
    SCOPED_TRACE(fmt::format("capacity {}, seed {}", options.capacity, seed));
    Random random(seed);
    const std::vector<Placement> placements = Placements(options, sizes);
    ExpectSamePlacements(placements, reference::Pack(options, sizes));
    ExpectSamePlacements(PackInRandomBatches(options, sizes, random), placements);
    ExpectSoundPacking(options.capacity, sizes, placements);
  }

  static PackerOptions Options(Size capacity, std::uint64_t seed) {
    if (GetParam() == Policy::kGuardedSumOfSquares)
      capacity = std::min(capacity, kMaxSumOfSquaresCapacity);
    return {.capacity = capacity,
            .policy = GetParam(),
            .parameters = seed % 2 == 0 ? "paper" : "tuned"};
  }
};

TEST_P(AgainstReference, OnRunsOfBoundarySizes) {
  for (const Size capacity : kCapacities) {
    for (std::uint64_t seed = 0; seed < (GetParam() == Policy::kAh ? 24 : 4); ++seed) {
      const PackerOptions options = Options(capacity, seed);
      Compare(options, BoundaryStream(seed, options, 400), seed);
    }
  }
}

TEST_P(AgainstReference, OnEveryBoundary) {
  for (const Size capacity : kCapacities) {
    for (const std::uint64_t seed : {0, 1}) {
      const PackerOptions options = Options(capacity, seed);
      Sizes sizes = BoundarySizes(options);
      std::shuffle(sizes.begin(), sizes.end(), std::mt19937_64(seed));
      // The references are quadratic, so they take the sizes in parts.
      for (size_t from = 0; from < sizes.size(); from += 300) {
        const auto part =
            std::span(sizes).subspan(from, std::min<size_t>(300, sizes.size() - from));
        Compare(options, {part.begin(), part.end()}, seed);
      }
    }
  }
}

TEST_P(AgainstReference, OnHostileInput) {
  const PackerOptions options = Options(9600, 0);
  const Sizes sizes = Hostile(options.capacity, {7, 3, 2}, 1200);
  Compare(options, sizes, 0);
  EXPECT_EQ(TotalsOf(options, sizes).overruled_items > 0, IsGuarded(options.policy));
}

// guarded-forecast, the last, is tested in tests/forecast.
INSTANTIATE_TEST_SUITE_P(Policies, AgainstReference,
                         testing::ValuesIn(kPolicies.begin(), kPolicies.end() - 1));

TEST(AdvancedHarmonic, KeepsThePapersLemmasAfterEveryItem) {
  std::set<Container::Kind> seen;
  for (const Size capacity : kCapacities) {
    for (std::uint64_t seed = 0; seed < 24; ++seed) {
      const PackerOptions options{.capacity = capacity,
                                  .parameters = seed % 2 == 0 ? "paper" : "tuned"};
      const auto packer = Packer::Create(options).value();
      reference::Lemmas lemmas(*packer);
      for (const Size size : BoundaryStream(seed, options, 400)) {
        const BinId bin = packer->Pack({&size, 1}).value()[0].bin;
        ASSERT_EQ(lemmas.Check(size, bin), "") << "capacity " << capacity << ", seed " << seed;
        for (const Container& container : packer->Containers(bin)) seen.insert(container.kind);
      }
    }
  }
  EXPECT_EQ(seen.size(), 7) << "the streams must reach every kind of container";
}

}  // namespace
}  // namespace ahpack::test
