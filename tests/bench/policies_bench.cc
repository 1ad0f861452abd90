// The tables and the picture of docs/policies.md and docs/forecast.md.
// Usage: policies_bench [FOLDER PICTURE], with Google Benchmark's flags for the times.
#include <fmt/format.h>

#include "ahpack/tests/bench/core_suite.h"
#include "ahpack/tests/bench/policies_fwss.h"
#include "ahpack/tests/bench/policies_picture.h"
#include "ahpack/tests/bench/policies_sets.h"
#include "ahpack/tests/forecast/held_out.h"
#include "ahpack/tests/support/files.h"

namespace ahpack::test {
namespace {

using enum Policy;
using Cells = std::vector<std::string>;
using Streams = std::vector<Stream>;

void Row(const Cells& cells) {
  fmt::print("| {} |\n", fmt::join(cells, " | "));
  static_cast<void>(std::fflush(stdout));
}

void Header(const Cells& cells) {
  fmt::print("\n");
  Row(cells);
  Row(Cells(cells.size(), "---"));
}

std::string Judged(const std::string& text, bool met) { return met ? text : text + ", **missed**"; }

// Summed over the streams.
struct Usage {
  std::int64_t bins = 0;
  std::int64_t excused = 0;
  // ⌈total size / capacity⌉, as in the literature.
  std::int64_t bound = 0;

  double excess() const {
    return 100 * static_cast<double>(bins - bound) / static_cast<double>(bound);
  }
  std::string percent() const { return fmt::format("{:.{}f}", excess(), excess() < 0.2 ? 3 : 2); }
};

// The expected length is `told` times the true one.
Usage Use(const Streams& streams, Policy policy, double told = 0, const BinLimits& limits = {}) {
  Usage usage;
  for (const auto& [capacity, sizes] : streams) {
    const Totals totals =
        TotalsOf({.capacity = capacity,
                  .policy = policy,
                  .limits = limits,
                  .expected_items = std::llround(told * static_cast<double>(sizes.size()))},
                 sizes);
    usage.bins += totals.bins;
    usage.excused += totals.excused_bins;
    usage.bound += static_cast<std::int64_t>((totals.packed_size + capacity - 1) / capacity);
  }
  return usage;
}

bool SuitsSumOfSquares(const Streams& streams) {
  return streams[0].capacity <= kMaxSumOfSquaresCapacity;
}

void EveryPolicy(const std::vector<PublicSet>& sets) {
  constexpr std::array kOthers = {kGuardedBestFit, kGuardedSumOfSquares, kAh, kFirstFit, kNextFit,
                                  kHarmonic};
  Cells header = {"Excess, %",   "Capacity",         "Items",
                  "Lower bound", "guarded-forecast", "Told the length"};
  for (const Policy policy : kOthers) header.push_back(PolicyName(policy));
  Header(header);
  for (const auto& [name, streams, goals] : sets) {
    const Usage forecast = Use(streams, kGuardedForecast);
    Cells cells = {name,
                   std::to_string(streams[0].capacity),
                   fmt::format("{} × {}", streams.size(), streams[0].sizes.size()),
                   std::to_string(forecast.bound),
                   forecast.percent(),
                   Use(streams, kGuardedForecast, 1).percent()};
    for (const Policy policy : kOthers) {
      const bool runs = policy != kGuardedSumOfSquares || SuitsSumOfSquares(streams);
      cells.push_back(runs ? Use(streams, policy).percent() : "");
    }
    Row(cells);
  }
}

void AgainstOthers(const std::vector<PublicSet>& sets) {
  Header({"Excess, %", "Best Fit", "FunSearch", "Forecast", "Goal", "Best published", "FWSS",
          "Forecast, told", "Best Fit, 8 open", "Forecast, 8 open", "Goal"});
  const auto figure = [](double percent) {
    return percent > 0 ? fmt::format("{:.2f}", percent) : "";
  };
  const auto goal = [](const Usage& usage, double percent) {
    return Judged(fmt::format("≤ {:.2f}", percent + 0.1), usage.excess() <= percent + 0.1);
  };
  for (const auto& [name, streams, goals] : sets) {
    if (goals.open_ended == 0) continue;
    const Usage best_fit = Use(streams, kBestFit);
    const Usage open_ended = Use(streams, kGuardedForecast);
    const Usage told = Use(streams, kGuardedForecast, 1);
    const Usage eight = Use(streams, kGuardedForecast, 0, {8});
    Usage fwss = best_fit;
    if (SuitsSumOfSquares(streams)) {
      fwss.bins = 0;
      for (const Stream& stream : streams) fwss.bins += FwssBins(stream);
    }
    const auto beats = [](const Usage& usage, double percent) {
      return percent == 0 || usage.excess() < percent;
    };
    Row({name, best_fit.percent(), figure(goals.funsearch),
         Judged(open_ended.percent(), beats(open_ended, goals.funsearch)),
         goal(open_ended, goals.open_ended), figure(goals.published),
         SuitsSumOfSquares(streams) ? fwss.percent() : "",
         Judged(told.percent(),
                beats(told, goals.published) && told.bins <= std::min(fwss.bins, best_fit.bins)),
         Use(streams, kBestFit, 0, {8}).percent(), eight.percent(), goal(eight, goals.eight_open)});
  }
}

void UnderLimits(const PublicSet& azure) {
  Header({"Bins (and those excused) for " + azure.name, "Lower bound", "next-fit",
          "guarded-best-fit", "guarded-forecast", "Goal"});
  for (const auto& [limits, goal] :
       {std::pair{BinLimits{8}, 2751}, {BinLimits{16, 12}, 2757}, {BinLimits{16, 8}, 2901}}) {
    const Usage best_fit = Use(azure.streams, kGuardedBestFit, 0, limits);
    const Usage forecast = Use(azure.streams, kGuardedForecast, 0, limits);
    std::string name = fmt::format("{} open bins", limits.max_open_bins);
    if (limits.max_items_per_bin > 0)
      name += fmt::format(", {} items a bin", limits.max_items_per_bin);
    Row({name, std::to_string(forecast.bound),
         std::to_string(Use(azure.streams, kNextFit, 0, limits).bins),
         fmt::format("{} ({})", best_fit.bins, best_fit.excused),
         fmt::format("{} ({})", forecast.bins, forecast.excused),
         Judged(fmt::format("≤ {} (0)", goal), forecast.bins <= goal && forecast.excused == 0)});
  }
}

void HeldOut() {
  constexpr std::int64_t kItems = 100'000;
  constexpr double kMostLoss = 0.5;
  Header({"Points above Best Fit", "Capacity", "Items", "Best Fit's excess, %", "Not told", "Told",
          "Told 10 times", "Told a tenth", "8 open"});
  for (const Kind& kind : HeldOutKinds()) {
    const Streams streams = kind.Streams(kItems);
    const Usage best_fit = Use(streams, kBestFit);
    Cells cells = {kind.name,
                   kind.capacity == kMaxCapacity ? "2^53 − 1" : std::to_string(kind.capacity),
                   fmt::format("{} × {}", streams.size(), kind.length), best_fit.percent()};
    const auto add = [&](const Usage& usage, const Usage& other) {
      const double loss = usage.excess() - other.excess();
      cells.push_back(Judged(fmt::format("{:+.2f}", loss),
                             loss <= kMostLoss || kind.order != Kind::Order::kRandom));
    };
    for (const double told : {0.0, 1.0, 10.0, 0.1})
      add(Use(streams, kGuardedForecast, told), best_fit);
    add(Use(streams, kGuardedForecast, 0, {8}), Use(streams, kBestFit, 0, {8}));
    Row(cells);
  }
}

void HostileInputs() {
  constexpr Size kCapacity = 16384;
  constexpr std::int64_t kOptimum = 100'000;
  const Guarantee guarantee = ProveGuarantee({kCapacity, kGuardedForecast}).value();
  const std::int64_t most = Floor(guarantee.ratio * kOptimum) + guarantee.additive_constant;
  Header({fmt::format("Bins for {} items each just above", kOptimum), "best-fit", "ah",
          "guarded-best-fit", "guarded-forecast", "Told the length", "The guard's bound"});
  for (const std::vector<int>& denominators : HostileDenominators()) {
    const Streams streams = {{kCapacity, Hostile(kCapacity, denominators, kOptimum)}};
    Cells cells = {fmt::format("1/{}", fmt::join(denominators, ", 1/"))};
    for (const Policy policy : {kBestFit, kAh, kGuardedBestFit})
      cells.push_back(std::to_string(Use(streams, policy).bins));
    for (const double told : {0, 1}) {
      const std::int64_t bins = Use(streams, kGuardedForecast, told).bins;
      cells.push_back(Judged(std::to_string(bins), bins <= most));
    }
    cells.push_back(std::to_string(most));
    Row(cells);
  }
}

void Picture(const std::vector<PublicSet>& sets, const std::string& path) {
  const std::vector<int> limits = {2, 4, 8, 16, 32, 64, 128, 0};
  std::vector<Panel> panels;
  for (const auto& [name, streams, goals] : sets) {
    if (name != kBinpack4 && name != kWeibull && name != kAzure) continue;
    Panel panel{
        name, {{"guarded-best-fit"}, {"guarded-forecast"}, {"guarded-forecast, told the length"}}};
    for (const int limit : limits) {
      panel.curves[0].excess.push_back(Use(streams, kGuardedBestFit, 0, {limit}).excess());
      panel.curves[1].excess.push_back(Use(streams, kGuardedForecast, 0, {limit}).excess());
      panel.curves[2].excess.push_back(Use(streams, kGuardedForecast, 1, {limit}).excess());
    }
    panels.push_back(panel);
  }
  if (panels.empty()) return;
  WriteFile(path, DrawPicture(limits, panels));
  fmt::print("\nThe picture is in {}.\n", path);
}

void Times() {
  Suite suite;
  for (const Size capacity : {Size{100}, kSmall, kLarge}) {
    const std::string title = Title(kGuardedForecast, capacity);
    suite.Compare(title + ", time against the baseline", {kGuardedForecast, capacity},
                  {{}, capacity}, AtMost(2));
    suite.Compare(title + ", 10 million items against 1 million",
                  {kGuardedForecast, capacity, 10 * kMillion}, {kGuardedForecast, capacity},
                  AtMost(1.5));
  }
  for (const Size capacity : {kSmall, kLarge}) {
    for (const bool live : {true, false}) {
      const Case plain{.policy = kGuardedBestFit, .capacity = capacity, .live = live};
      Case limited = plain;
      limited.limits = {
          .max_open_bins = 16, .max_items_per_bin = 8, .seal_at = capacity / 100 * 99};
      suite.Compare(fmt::format("{} in a `{}`, three limits against none",
                                Title(kGuardedBestFit, capacity), live ? "LivePacker" : "Packer"),
                    limited, plain, AtMost(1.3));
    }
  }
  benchmark::RunSpecifiedBenchmarks(&suite);
}

void PublicTables(const std::string& folder, const std::string& picture) {
  const std::vector<PublicSet> sets = ReadPublicSets(folder);
  if (sets.empty()) throw std::runtime_error(folder + " has none of the sets of docs/policies.md");
  EveryPolicy(sets);
  AgainstOthers(sets);
  if (const auto azure = std::ranges::find(sets, kAzure, &PublicSet::name); azure != sets.end())
    UnderLimits(*azure);
  Picture(sets, picture);
}

}  // namespace
}  // namespace ahpack::test

int main(int argc, char** argv) try {
  benchmark::Initialize(&argc, argv);
  if (argc != 1 && argc != 3)
    throw std::runtime_error("give a folder and a picture's path, or neither");
  if (argc == 3) ahpack::test::PublicTables(argv[1], argv[2]);
  ahpack::test::HeldOut();
  ahpack::test::HostileInputs();
  ahpack::test::Times();
  benchmark::Shutdown();
} catch (const std::exception& error) {
  static_cast<void>(std::fprintf(stderr, "policies_bench: %s\n", error.what()));
  return 1;
}
