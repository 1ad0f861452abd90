#include "ahpack/client/cli/command.h"
#include "ahpack/client/cli/commands.h"
#include "ahpack/client/cli/packing_flags.h"
#include "ahpack/client/cli/pages.h"
#include "ahpack/core/base/status.h"

namespace ahpack::cli {
namespace {

Cell RatioOf(const Comparison::Row& row, int places) {
  return row.guarantee ? Cell{DecimalAbove(row.guarantee->ratio, places), Cell::Kind::kLiteral}
                       : Cell();
}

Record ForPrograms(const Comparison& comparison, const Comparison::Row& row) {
  constexpr int kPlaces = 8;
  return {{"policy", Text(PolicyName(row.policy))},
          {"bins", Number(row.bins)},
          {"lower_bound", Number(comparison.lower_bound)},
          {"excess_percent", Rounded(Excess(row.bins, comparison.lower_bound), 2)},
          {"proved_ratio", RatioOf(row, kPlaces)},
          {"additive_constant", row.guarantee ? Number(row.guarantee->additive_constant) : Cell()},
          {"excused_bins", Number(row.excused_bins)},
          {"sorted_bins", Number(row.sorted_bins)},
          {"median_wait", Number(row.Wait(50))},
          {"p99_wait", Number(row.Wait(99))},
          {"optimum_at_least", Number(comparison.optimum_at_least)},
          {"optimum_at_most", Number(comparison.optimum_at_most)},
          {"over_optimum_percent", Rounded(Excess(row.bins, comparison.optimum_at_least), 2)}};
}

// It fits 80 columns for up to 100 million items.
Record ForPeople(const Comparison& comparison, const Comparison::Row& row) {
  return {{"policy", Text(PolicyName(row.policy))},
          {"bins", Number(row.bins)},
          {"excess",
           {fmt::format("{:.2f}%", Excess(row.bins, comparison.optimum_at_least)),
            Cell::Kind::kLiteral}},
          {"sorted", Number(row.sorted_bins)},
          {"wait_50", Number(row.Wait(50))},
          {"wait_99", Number(row.Wait(99))},
          {"ratio", RatioOf(row, 4)}};
}

absl::Status PrintComparison(const Comparison& comparison, Format format) {
  const bool for_people = format == Format::kDefault || format == Format::kTable;
  std::vector<Record> records;
  for (const Comparison::Row& row : comparison.rows) {
    if (!row.left_out) records.push_back((for_people ? ForPeople : ForPrograms)(comparison, row));
  }
  AHPACK_TRY(PrintRecords(records, format));
  if (!for_people) return absl::OkStatus();
  return Print(fmt::format(
      "\nexcess  over {}; the best packing has {}\n"
      "sorted  bins with --sort decreasing\n"
      "wait    items that come until an item's bin is sealed: median, 99th percentile\n"
      "ratio   proved worst case, plus a constant that limits raise; see --format csv\n",
      Grouped(comparison.optimum_at_least), comparison.OptimumText()));
}

absl::Status RunCompare(const Flags& flags) {
  Comparison comparison;
  AHPACK_TRY(ForEachInstance(flags, flags.file,
                             [&](const Input& input, ItemFile& file, const auto& /*name*/) {
                               comparison.input = input.name();
                               return comparison.Add(flags, input, file);
                             }));
  fmt::print(stderr, "{}{}\n", Counted(comparison.items, "item"),
             comparison.instances > 1
                 ? fmt::format(", summed over {} instances", comparison.instances)
                 : "");
  if (!flags.settings.at("max_wait").empty())
    fmt::print(stderr, "--max-wait seals nothing here, since a file's items all come at once\n");
  for (const Comparison::Row& row : comparison.rows) {
    if (!row.left_out) continue;
    fmt::print(stderr, "{} is left out: it takes a capacity of at most {} units\n",
               PolicyName(row.policy), Grouped(kMaxSumOfSquaresCapacity));
  }
  AHPACK_TRY(PrintComparison(comparison, flags.format));
  return flags.html.empty() ? absl::OkStatus() : SaveFile(flags.html, ComparisonPage(comparison));
}

}  // namespace

void AddCompareCommand(CommandLine& line) {
  Flags& flags = line.flags();
  Command compare =
      line.Add("compare", "Pack a file under every policy; needs no server",
               "sizes.txt --capacity 100 --max-open-bins 8 --html page.html", RunCompare);
  compare.Argument("FILE", flags.file, "Or - for standard input");
  AddSizeFlags(compare, flags);
  AddGuardFlags(compare, flags);
  compare.OutputFile("--html", flags.html, "Also write a page to this file");
  AddLimitFlags(compare, flags);
  AddInputFlags(compare, flags);
}

}  // namespace ahpack::cli
