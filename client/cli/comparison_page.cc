// In plain HTML rather than a drawing, so that its text stays legible on a narrow screen.
#include <algorithm>

#include "ahpack/client/cli/command.h"
#include "ahpack/client/cli/html.h"
#include "ahpack/client/cli/pages.h"
#include "ahpack/core/base/status.h"

namespace ahpack::cli {
namespace {

std::string PolicyBar(const Comparison::Row& row, std::int64_t bound, std::int64_t most) {
  return fmt::format(
      "<p class=\"caption\"><span>{}</span><span>{} (+{:.2f}%)</span></p>\n"
      "<div class=\"bar\"><i class=\"{}\" style=\"width:{:.2f}%\"></i>"
      "<i class=\"orange\" style=\"width:{:.2f}%\"></i></div>\n",
      Escape(PolicyName(row.policy)), Grouped(row.bins), Excess(row.bins, bound),
      UsesParameters(row.policy) ? "blue" : "grey", 100 * Part(bound, most),
      100 * Part(row.bins - bound, most));
}

}  // namespace

std::string ComparisonPage(const Comparison& comparison) {
  const std::int64_t most =
      std::ranges::max_element(comparison.rows, {}, &Comparison::Row::bins)->bins;
  std::string bars = Legend({{"blue", "the lower bound, for a policy with AH's guarantee"},
                             {"grey", "the same, for a baseline"},
                             {"orange", "the excess"}});
  std::vector<std::vector<std::string>> waits = {
      {"Policy", "Bins if sorted", "Median wait", "99th percentile"}};
  std::vector<std::vector<std::string>> bounds = {{"Policy", "Bins at most"}};
  for (const Comparison::Row& row : comparison.rows) {
    if (row.left_out) continue;
    const std::string name = PolicyName(row.policy);
    bars += PolicyBar(row, comparison.optimum_at_least, most);
    waits.push_back({name, Grouped(row.sorted_bins), Grouped(row.Wait(50)), Grouped(row.Wait(99))});
    bounds.push_back({name, row.guarantee
                                ? WorstCase(row.guarantee->ratio, row.guarantee->additive_constant)
                                : "no bound under these limits"});
  }
  return Page(
      "Policies compared",
      fmt::format("{}: {}. The best packing has {}.", comparison.input,
                  Counted(comparison.items, "item"), comparison.OptimumText()),
      Section("Bins used", "", bars) +
          Section(
              "Sorting and waiting",
              "Sorting puts the largest items first. An item's wait is the number of items that "
              "come after it until its bin is sealed.",
              HtmlTable(waits)) +
          Section("Proved worst case",
                  "A constant includes the bins that the limits have cost on this input.",
                  HtmlTable(bounds)));
}

}  // namespace ahpack::cli
