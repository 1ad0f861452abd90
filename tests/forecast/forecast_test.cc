// guarded-forecast: its frozen decisions, its snapshots, and how well it packs.
#include <cmath>
#include <functional>
#include <map>

#include "ahpack/core/base/bytes.h"
#include "ahpack/core/packing/live_packer.h"
#include "ahpack/core/rules/forecast/fixed.h"
#include "ahpack/tests/support/check.h"
#include "ahpack/tests/support/files.h"
#include "ahpack/tests/support/inputs.h"

namespace ahpack::test {
namespace {

PackerOptions Forecasting(Size capacity, std::int64_t expected = 0, const BinLimits& limits = {}) {
  return {.capacity = capacity,
          .policy = Policy::kGuardedForecast,
          .limits = limits,
          .expected_items = expected};
}

Sizes Joined(Sizes first, const Sizes& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

// A row of tests/data/forecast-vectors.tsv.
struct Vector {
  explicit Vector(const std::vector<std::string>& row) : digest(row.at(13)) {
    const auto at = [&](int column) -> Size { return std::stoll(row.at(column)); };
    options = Forecasting(at(0), at(1), {at(2), at(3), at(4)});
    wait = at(5);
    sizes = Joined(Uniform(1, at(6), at(7), at(8)), Uniform(2, at(6), at(9), at(10)));
    for (Size& size : sizes) size -= (size - std::min(at(7), at(9))) % at(11);
    bins = at(12);
  }

  PackerOptions options;
  std::int64_t wait;
  Sizes sizes;
  std::int64_t bins;
  std::string digest;
};

std::vector<Vector> Vectors() {
  std::vector<Vector> vectors;
  for (const auto& row : Rows(ReadFile(SourcePath("tests/data/forecast-vectors.tsv")), '\t'))
    vectors.emplace_back(row);
  return vectors;
}

// Returns the bins used, and a digest of every move and seal. The packer is saved and restored
// after every `reload` items, unless that is 0.
std::pair<std::int64_t, std::string> Replay(const Vector& vector, std::int64_t reload) {
  const int floor = ProveGuarantee(vector.options)->floor;
  auto packer = LivePacker::Create(vector.options).value();
  Steps steps;
  std::uint64_t digest = 0;
  const auto note = [&] {
    for (const Move& move : steps.moves) digest = digest * 1'000'003 + 2 * move.bin;
    for (const Seal& seal : steps.seals) digest = digest * 1'000'003 + 2 * seal.bin + 1;
  };
  std::vector<std::int64_t> opened;
  for (const Size size : vector.sizes) {
    EXPECT_OK(packer->Pack({{size}}, steps));
    note();
    opened.push_back(packer->totals().bins);
    const std::int64_t items = std::ssize(opened);
    if (vector.wait > 0 && items > vector.wait) {
      packer->SealBefore(opened[items - 1 - vector.wait], SealReason::kWait, steps);
      note();
    }
    if (reload > 0 && items % reload == 0)
      packer = LivePacker::Restore(vector.options, floor, packer->Save()).value();
  }
  return {packer->totals().bins, fmt::format("{:016x}", digest)};
}

TEST(Forecast, DecidesAsInItsVectorsWithOrWithoutSnapshots) {
  const std::vector<Vector> vectors = Vectors();
  ASSERT_GE(vectors.size(), 20);
  for (int line = 2; const Vector& vector : vectors) {
    SCOPED_TRACE(fmt::format("line {}", line++));
    EXPECT_EQ(Replay(vector, 0), std::pair(vector.bins, vector.digest));
    EXPECT_EQ(Replay(vector, 1 + std::ssize(vector.sizes) / 47),
              std::pair(vector.bins, vector.digest));
  }
}

// A change that keeps a number in its range cannot be seen, but must do no harm.
TEST(Forecast, RefusesADamagedSnapshotOrPacksSoundlyFromIt) {
  for (const PackerOptions& options :
       {Forecasting(20), Forecasting(20, 90, {4, 3}), Forecasting(520, 5000, {0, 5, 500})}) {
    const int floor = ProveGuarantee(options)->floor;
    const Sizes before = Uniform(1, 75, 1, options.capacity / 2);
    const Sizes after = Uniform(2, 30, 0, options.capacity);
    const auto packer = LivePacker::Create(options).value();
    Steps steps;
    ASSERT_OK(packer->Pack(before, steps));
    const std::string snapshot = packer->Save();
    int refused = 0;
    Random random(options.capacity);
    for (int trial = 0; trial < 400; ++trial) {
      ByteWriter number;
      number.Number(random.Between(0, Size{1} << random.Between(0, 62)));
      std::string damaged = snapshot;
      damaged.replace(random.Between(0, std::ssize(snapshot) - 1), 1, number.bytes());
      const auto restored = LivePacker::Restore(options, floor, damaged);
      if (!restored.ok()) {
        EXPECT_THAT(restored, Fails(absl::StatusCode::kDataLoss, "damaged"));
        ++refused;
        continue;
      }
      ASSERT_OK((*restored)->Pack(after, steps));
      std::map<std::int64_t, Size> loads;
      for (size_t i = 0; i < after.size(); ++i)
        ASSERT_LE(loads[steps.moves[i].bin] += after[i], options.capacity);
    }
    EXPECT_GT(refused, 200);
  }
}

// The forecast's bins over Best Fit's, summed over streams.
double AgainstBestFit(const PackerOptions& options, int streams,
                      const std::function<Sizes(std::uint64_t seed)>& draw) {
  PackerOptions plain = options;
  plain.policy = Policy::kBestFit;
  std::int64_t forecast = 0;
  std::int64_t best_fit = 0;
  for (int seed = 0; seed < streams; ++seed) {
    forecast += TotalsOf(options, draw(seed)).bins;
    best_fit += TotalsOf(plain, draw(seed)).bins;
  }
  return static_cast<double>(forecast) / static_cast<double>(best_fit);
}

TEST(Forecast, BeatsBestFitAtAnyScaleAndMoreSoWhenToldTheLength) {
  for (const Size unit : {Size{1}, Size{55}, kMaxCapacity / 150}) {
    const auto draw = [&](std::uint64_t seed) {
      return Uniform(seed, 1000, 20 * unit, 100 * unit);
    };
    const double not_told = AgainstBestFit(Forecasting(150 * unit), 4, draw);
    EXPECT_LT(not_told, 0.985) << unit;
    EXPECT_LT(AgainstBestFit(Forecasting(150 * unit, 1000), 4, draw), not_told - 0.005) << unit;
    EXPECT_LT(AgainstBestFit(Forecasting(150 * unit, 0, {8}), 4, draw), 0.995) << unit;
  }
}

TEST(Forecast, BeginsAsBestFitUnlessToldTheLength) {
  for (std::uint64_t seed = 0; seed < 10; ++seed) {
    const Sizes sizes = Uniform(seed, 8, 1000, 5000);
    EXPECT_EQ(BinsOf(Forecasting(8192, 0, {3}), sizes),
              BinsOf({.capacity = 8192, .policy = Policy::kBestFit, .limits = {3}}, sizes));
  }
}

TEST(Forecast, AWrongLengthCostsLittle) {
  for (const std::int64_t length : {30, 300}) {
    const auto draw = [&](std::uint64_t seed) { return Uniform(seed, length, 20, 100); };
    for (const std::int64_t told : {length / 10, length * 10})
      EXPECT_LT(AgainstBestFit(Forecasting(150, told), 40, draw), 1.01) << length << " " << told;
  }
}

TEST(Forecast, FollowsSizesThatChange) {
  const Sizes first = Uniform(1, 20'000, 1, 20);
  const Sizes second = Uniform(2, 3000, 30, 80);
  const PackerOptions options = Forecasting(150);
  const std::int64_t apart = TotalsOf(options, first).bins + TotalsOf(options, second).bins;
  EXPECT_LE(TotalsOf(options, Joined(first, second)).bins, apart + 20);
}

// Best Fit spends a bin's slots on small items, and its room on large ones.
TEST(Forecast, PlansForALimitOnItems) {
  const auto draw = [](std::uint64_t seed) {
    Random random(seed);
    Sizes sizes(4000);
    for (Size& size : sizes)
      size = random.OneIn(4) ? random.Between(250, 550) : random.Between(1, 60);
    return sizes;
  };
  EXPECT_LT(AgainstBestFit(Forecasting(1000, 0, {16, 8}), 2, draw), 0.99);
}

TEST(Forecast, TakesExtremeSettingsAndSizes) {
  for (const Size capacity : {Size{1}, Size{2}, Size{512}, Size{513}, kMaxCapacity}) {
    for (const PackerOptions& options :
         {Forecasting(capacity, 1), Forecasting(capacity, kMaxCapacity),
          Forecasting(capacity, 0, {10'000'000, 1'000'000'000, capacity})}) {
      EXPECT_EQ(TotalsOf(options, Sizes(100, 0)).bins, 1) << capacity;
      EXPECT_EQ(TotalsOf(options, Sizes(100, capacity)).bins, 100) << capacity;
      EXPECT_EQ(TotalsOf(options, Sizes(100, capacity / 2 + 1)).bins, 100) << capacity;
    }
  }
}

TEST(Forecast, ItsLogarithmsAndPowersAreAsCloseAsStated) {
  const auto real = [](forecast::Fixed number) {
    return std::ldexp(static_cast<double>(number), -32);
  };
  for (int thousandths = -16'000; thousandths < 29'000; thousandths += 7) {
    const forecast::Fixed number = forecast::Exp2(forecast::Thousandths(thousandths), 29);
    EXPECT_NEAR(real(number) / std::exp2(thousandths / 1000.0), 1, 0.003);
    EXPECT_NEAR(real(forecast::Log2(number)), std::log2(real(number)), 0.008);
  }
}

}  // namespace
}  // namespace ahpack::test
