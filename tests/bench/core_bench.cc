// The packers and the verifier in process. Takes Google Benchmark's flags.
#include <benchmark/benchmark.h>

#include <map>

#include "ahpack/core/analysis/verifier.h"
#include "ahpack/core/parameters/builtin.h"
#include "ahpack/tests/bench/report.h"
#include "ahpack/tests/support/inputs.h"

namespace ahpack::test {
namespace {

constexpr std::int64_t kMillion = 1'000'000;
constexpr Size kSmall = 8192;
constexpr Size kLarge = 1'000'000'000;
constexpr int kRepetitions = 7;

// Online Best Fit as it is usually written.
void PackBaseline(Size capacity, const Sizes& sizes) {
  std::multimap<Size, BinId> by_room;
  BinId bins = 0;
  for (const Size size : sizes) {
    std::pair<Size, BinId> chosen(capacity, bins);
    if (const auto best = by_room.lower_bound(size); best != by_room.end()) {
      chosen = *best;
      by_room.erase(best);
    } else {
      ++bins;
    }
    if (chosen.first > size) by_room.emplace(chosen.first - size, chosen.second);
    benchmark::DoNotOptimize(chosen);
  }
}

void PackInBatches(const PackerOptions& options, std::span<const Size> sizes) {
  constexpr size_t kBatch = 8192;
  const auto packer = Packer::Create(options).value();
  for (size_t first = 0; first < sizes.size(); first += kBatch)
    benchmark::DoNotOptimize(
        packer->Pack(sizes.subspan(first, std::min(kBatch, sizes.size() - first))).value());
}

// Runs each case once however many rows use it, and keeps its least time.
class Suite final : public benchmark::BenchmarkReporter {
 public:
  // Absent `policy` is the baseline. `hostile` picks one of HostileDenominators.
  std::string Case(std::optional<Policy> policy, Size capacity, std::int64_t count = kMillion,
                   int hostile = -1) {
    std::string name = fmt::format("{}/{}/{}/{}", policy ? PolicyName(*policy) : "baseline",
                                   capacity, count, hostile);
    if (items_.contains(name)) return name;
    Sizes& sizes = inputs_[{capacity, count, hostile}];
    if (hostile >= 0) {
      const std::vector<int>& denominators = HostileDenominators()[hostile];
      sizes = Hostile(capacity, denominators, count / std::ssize(denominators));
    } else if (sizes.empty()) {
      sizes = Uniform(1, count, 1, capacity);
    }
    Add(name, std::ssize(sizes), [=, &sizes] {
      policy ? PackInBatches({capacity, *policy}, sizes) : PackBaseline(capacity, sizes);
    });
    return name;
  }

  void Add(const std::string& name, std::int64_t items, const std::function<void()>& work) {
    items_[name] = static_cast<double>(items);
    benchmark::RegisterBenchmark(name.c_str(),
                                 [work](benchmark::State& state) {
                                   for ([[maybe_unused]] auto iteration : state) work();
                                 })
        ->Iterations(1)
        ->Repetitions(kRepetitions);
  }

  // The result is how many times faster `subject` is, or with AtMost how many times slower.
  void Compare(const std::string& title, const std::string& subject, const std::string& other,
               Target target = {}) {
    rows_.emplace_back([=, this] {
      if (!least_.contains(subject) || !least_.contains(other)) return;
      const double ratio = least_[other] / least_[subject];
      Report(title, fmt::format("{:.1f} against {:.1f} ns", least_[subject], least_[other]),
             target.kind == Target::Kind::kAtMost ? 1 / ratio : ratio, target);
    });
  }

  void Time(const std::string& title, const std::string& name, Target target) {
    rows_.emplace_back([=, this] {
      if (least_.contains(name)) Report(title, "one core", least_[name] / 1e9, target, " s");
    });
  }

  bool ReportContext(const Context& /*context*/) override { return true; }
  void ReportRuns(const std::vector<Run>& runs) override {
    for (const Run& run : runs) {
      if (run.run_type != Run::RT_Iteration) continue;
      const double time = run.GetAdjustedCPUTime() / items_[run.run_name.function_name];
      double& least = least_.try_emplace(run.run_name.function_name, time).first->second;
      least = std::min(least, time);
    }
  }
  void Finalize() override {
    ReportHeader("In process, time an item");
    for (const auto& row : rows_) row();
  }

 private:
  std::map<std::tuple<Size, std::int64_t, int>, Sizes> inputs_;
  std::map<std::string, double> items_;
  std::map<std::string, double> least_;
  std::vector<std::function<void()>> rows_;
};

void DefineRows(Suite& suite) {
  constexpr std::array kMain = {Policy::kAh, Policy::kBestFit, Policy::kGuardedBestFit};
  const auto title = [](Policy policy, Size capacity) {
    return fmt::format("`{}` at {}", PolicyName(policy),
                       capacity == kLarge ? "10^9" : std::to_string(capacity));
  };
  const auto against_baseline = [&](Policy policy, Size capacity, Target target) {
    suite.Compare(title(policy, capacity) + ", speed against the baseline",
                  suite.Case(policy, capacity), suite.Case({}, capacity), target);
  };
  for (const Size capacity : {kSmall, kLarge}) {
    for (const Policy policy : kMain)
      against_baseline(policy, capacity, AtLeast(capacity == kSmall ? 10 : 4));
  }
  against_baseline(Policy::kFirstFit, kLarge, {});
  for (const Size capacity : {Size{100}, kSmall})
    against_baseline(Policy::kGuardedSumOfSquares, capacity, {});
  for (int hostile = 0; hostile < std::ssize(HostileDenominators()); ++hostile) {
    suite.Compare(
        fmt::format("`guarded-best-fit` on hostile input {}, time against `ah`", hostile + 1),
        suite.Case(Policy::kGuardedBestFit, kLarge, kMillion, hostile),
        suite.Case(Policy::kAh, kLarge, kMillion, hostile), AtMost(3));
  }
  for (const Size capacity : {kSmall, kLarge}) {
    for (const Policy policy : kMain) {
      suite.Compare(title(policy, capacity) + ", 10 million items against 1 million",
                    suite.Case(policy, capacity, 10 * kMillion), suite.Case(policy, capacity),
                    AtMost(1.5));
    }
  }
  for (const ParameterSet& set : BuiltinParameterSets()) {
    suite.Add("verify/" + set.name(), 1, [&set] { benchmark::DoNotOptimize(Verify(set).value()); });
    suite.Time(fmt::format("Verifying `{}`, with the witness search", set.name()),
               "verify/" + set.name(), AtMost(1));
  }
}

}  // namespace
}  // namespace ahpack::test

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  ahpack::test::Suite suite;
  ahpack::test::DefineRows(suite);
  benchmark::RunSpecifiedBenchmarks(&suite);
  benchmark::Shutdown();
}
