#include "ahpack/core/analysis/knapsack.h"

#include "ahpack/tests/support/check.h"
#include "ahpack/tests/support/inputs.h"

namespace ahpack::test {
namespace {

using KnapsackItems = std::vector<KnapsackItem<Rational>>;

Rational BruteForce(const KnapsackItems& items, size_t first, const Rational& room) {
  Rational best;
  for (size_t i = first; i < items.size() && items[i].size < room; ++i) {
    best = std::max<Rational>(best, items[i].gain + BruteForce(items, i, room - items[i].size));
  }
  return best;
}

// Sizes in 24ths make many patterns sum to exactly the capacity.
TEST(Knapsack, AgreesWithBruteForce) {
  for (std::uint64_t seed = 0; seed < 400; ++seed) {
    Random random(seed);
    KnapsackItems items;
    for (std::int64_t size = random.Between(2, 6); size <= 24; size += random.Between(1, 7)) {
      items.push_back(
          {Fraction(size, 24), Fraction(random.Between(-5, 3 * size), 60), items.size()});
    }
    const Rational capacity = Fraction(random.Between(1, 24), 24);
    Effort effort;
    const auto solution = SolveKnapsack<Rational>(items, capacity, effort).value();
    ASSERT_EQ(solution.gain, BruteForce(items, 0, capacity)) << "seed " << seed;
    Rational size;
    Rational gain;
    for (const auto& [id, count] : solution.choices) {
      size += count * items[id].size;
      gain += count * items[id].gain;
    }
    EXPECT_LT(size, capacity);
    EXPECT_EQ(gain, solution.gain);
  }
}

TEST(Knapsack, StaysStrictlyBelowTheCapacity) {
  Effort effort;
  EXPECT_EQ(SolveKnapsack<Rational>(KnapsackItems{{Fraction(1, 3), 1}}, 1, effort)->gain, 2);
}

TEST(Knapsack, StopsAtItsLimit) {
  // With equal densities no branch can be cut.
  KnapsackItems items;
  for (int d = 200; d > 20; --d) items.push_back({Fraction(1, d), Fraction(1, d)});
  Effort effort;
  EXPECT_THAT(SolveKnapsack<Rational>(items, 1, effort),
              Fails(absl::StatusCode::kResourceExhausted, "over its limit"));
}

}  // namespace
}  // namespace ahpack::test
