// The packers and the verifier in process. Takes Google Benchmark's flags.
#include "ahpack/core/analysis/verifier.h"
#include "ahpack/core/parameters/builtin.h"
#include "ahpack/tests/bench/core_suite.h"

namespace ahpack::test {
namespace {

void DefineRows(Suite& suite) {
  constexpr std::array kMain = {Policy::kAh, Policy::kBestFit, Policy::kGuardedBestFit};
  const auto against_baseline = [&](Policy policy, Size capacity, Target target) {
    suite.Compare(Title(policy, capacity) + ", speed against the baseline", {policy, capacity},
                  {{}, capacity}, target);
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
        {Policy::kGuardedBestFit, kLarge, kMillion, hostile},
        {Policy::kAh, kLarge, kMillion, hostile}, AtMost(3));
  }
  for (const Size capacity : {kSmall, kLarge}) {
    for (const Policy policy : kMain) {
      suite.Compare(Title(policy, capacity) + ", 10 million items against 1 million",
                    {policy, capacity, 10 * kMillion}, {policy, capacity}, AtMost(1.5));
    }
  }
  for (const ParameterSet& set : BuiltinParameterSets()) {
    suite.Time(
        fmt::format("Verifying `{}`, with the witness search", set.name()),
        [&set] { benchmark::DoNotOptimize(Verify(set).value()); }, AtMost(1));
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
