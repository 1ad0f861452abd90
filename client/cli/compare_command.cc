#include "ahpack/client/cli/command.h"
#include "ahpack/client/cli/pages.h"
#include "ahpack/client/cli/progress.h"
#include "ahpack/core/base/status.h"
#include "ahpack/core/packing/packer.h"

namespace ahpack::cli {
namespace {

// Packs one instance under every policy that can take its capacity, and adds up the results.
absl::Status PackInstance(ItemFile& file, const PackerOptions& common, Comparison& comparison) {
  std::vector<std::unique_ptr<Packer>> packers(kPolicies.size());
  for (size_t i = 0; i < kPolicies.size(); ++i) {
    Comparison::Row& row = comparison.rows[i];
    PackerOptions options = common;
    options.capacity = file.capacity();
    options.policy = row.policy = kPolicies[i];
    if (!IsGuarded(options.policy)) options.max_ratio.reset();
    if (options.policy == Policy::kGuardedSumOfSquares &&
        options.capacity > kMaxSumOfSquaresCapacity) {
      row.left_out = true;
      continue;
    }
    AHPACK_ASSIGN(row.guarantee, ProveGuarantee(options));
    AHPACK_ASSIGN(packers[i], Packer::Create(options));
  }
  Progress progress("items", file.count());
  std::int64_t items = 0;
  AHPACK_TRY(file.Read([&](auto sizes, auto /*labels*/) -> absl::Status {
    for (const auto& packer : packers) {
      if (packer) AHPACK_TRY(packer->Pack(sizes).status());
    }
    progress.Update(items += std::ssize(sizes));
    return absl::OkStatus();
  }));
  for (size_t i = 0; i < packers.size(); ++i)
    comparison.rows[i].bins += packers[i] ? packers[i]->totals().bins : 0;
  comparison.items += items;
  comparison.lower_bound += packers[0]->totals().lower_bound;
  return absl::OkStatus();
}

std::vector<Record> ToRecords(const Comparison& comparison) {
  std::vector<Record> records;
  for (const Comparison::Row& row : comparison.rows) {
    if (row.left_out) continue;
    records.push_back({{"policy", Text(PolicyName(row.policy))},
                       {"bins", Number(row.bins)},
                       {"lower_bound", Number(comparison.lower_bound)},
                       {"excess_percent", Rounded(Excess(row.bins, comparison.lower_bound), 2)},
                       {"proved_ratio", {DecimalAbove(row.guarantee.ratio), Cell::Kind::kLiteral}},
                       {"additive_constant", Number(row.guarantee.additive_constant)}});
  }
  return records;
}

}  // namespace

absl::Status RunCompare(const Flags& flags) {
  AHPACK_ASSIGN(ItemOptions options, ReadItemOptions(flags));
  PackerOptions packing{.allow_oversize = options.allow_oversize};
  if (!flags.parameters.empty()) packing.parameters = flags.parameters;
  AHPACK_ASSIGN(packing.max_ratio, NumberFlag("--max-ratio", flags.max_ratio));
  AHPACK_ASSIGN(Input input, Input::Open(flags.file));
  AHPACK_TRY(input.Spool());
  options.any_instance = true;
  AHPACK_ASSIGN(ItemFile first, ItemFile::Open(input, options));
  PrintNotes(input, first);

  Comparison comparison{.input = input.name()};
  AHPACK_TRY(PackInstance(first, packing, comparison));
  const size_t instances = flags.items.instance.empty() ? first.instances().size() : 1;
  for (size_t number = 2; number <= instances; ++number) {
    options.instance = std::to_string(number);
    AHPACK_ASSIGN(ItemFile next, ItemFile::Open(input, options));
    AHPACK_TRY(PackInstance(next, packing, comparison));
  }
  fmt::print(stderr, "{}{}\n", Counted(comparison.items, "item"),
             instances > 1 ? fmt::format(", summed over {} instances", instances) : "");
  for (const Comparison::Row& row : comparison.rows) {
    if (!row.left_out) continue;
    fmt::print(stderr, "{} is left out: it takes a capacity of at most {} units\n",
               PolicyName(row.policy), Grouped(kMaxSumOfSquaresCapacity));
  }
  AHPACK_TRY(PrintRecords(ToRecords(comparison), flags.format));
  return flags.html.empty() ? absl::OkStatus() : SaveFile(flags.html, ComparisonPage(comparison));
}

}  // namespace ahpack::cli
