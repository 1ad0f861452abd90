// Times packers in process with Google Benchmark, and reports ratios between them.
#pragma once

#include <benchmark/benchmark.h>

#include <functional>
#include <map>

#include "ahpack/tests/bench/report.h"
#include "ahpack/tests/support/inputs.h"

namespace ahpack::test {

inline constexpr std::int64_t kMillion = 1'000'000;
inline constexpr Size kSmall = 8192;
inline constexpr Size kLarge = 1'000'000'000;

// Packs seeded uniform sizes into a new packer.
struct Case {
  // Absent for the baseline, which is Best Fit on a std::multimap.
  std::optional<Policy> policy;
  Size capacity = 0;
  std::int64_t count = kMillion;
  // Picks one of HostileDenominators instead.
  int hostile = -1;
  BinLimits limits;
  // With a LivePacker, as the server does.
  bool live = false;
};

// Such as "`ah` at 10^9".
std::string Title(Policy policy, Size capacity);

// Runs each case once however many rows use it, and keeps its least time.
class Suite final : public benchmark::BenchmarkReporter {
 public:
  // The result is how many times faster `subject` is, or with AtMost how many times slower.
  void Compare(const std::string& title, const Case& subject, const Case& other,
               Target target = {});
  void Time(const std::string& title, const std::function<void()>& work, Target target);

  bool ReportContext(const Context& /*context*/) override { return true; }
  void ReportRuns(const std::vector<Run>& runs) override;
  void Finalize() override;

 private:
  // Returns its name.
  std::string Add(const Case& c);
  void Add(const std::string& name, std::int64_t items, const std::function<void()>& work);

  std::map<std::tuple<Size, std::int64_t, int>, Sizes> inputs_;
  std::map<std::string, double> items_;
  std::map<std::string, double> least_;
  std::vector<std::function<void()>> rows_;
};

}  // namespace ahpack::test
