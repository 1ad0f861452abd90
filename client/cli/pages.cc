#include "ahpack/client/cli/pages.h"

#include <algorithm>

#include "ahpack/client/cli/command.h"
#include "ahpack/client/cli/html.h"
#include "ahpack/core/base/status.h"
#include "ahpack/core/base/text.h"
#include "ahpack/proto/convert.h"

namespace ahpack::cli {
namespace {

double Part(std::int64_t part, std::int64_t whole) {
  return static_cast<double>(part) / static_cast<double>(std::max<std::int64_t>(whole, 1));
}

std::string DrawBin(const v1::Session& session, const v1::Bin& bin, const Box& box) {
  constexpr int kMostItems = 20;
  const auto units = [&](std::int64_t size) { return InUnits(size, session.decimal_places()); };
  const std::string name = fmt::format("bin {}", bin.index());
  std::string svg = Rectangle(box, "room", fmt::format("{}: {} free", name, units(bin.free())));
  std::int64_t load = 0;
  const auto stack = [&](std::int64_t size, std::string_view style, const std::string& tip) {
    const double height = box.height * std::min(1.0, Part(size, session.capacity()));
    load += std::min(size, session.capacity());
    svg += Rectangle(
        {box.x, box.y + box.height * (1 - Part(load, session.capacity())), box.width, height},
        style, name + ": " + tip);
  };
  const char* style = bin.state() == v1::BIN_STATE_SEALED ? "item green" : "item blue";
  const int drawn = std::min(bin.items_size(), kMostItems);
  for (int i = 0; i < drawn; ++i) {
    const v1::Assignment& item = bin.items(i);
    stack(item.size(), bin.oversize() ? "item orange" : style,
          fmt::format("item {}, size {}{}", item.item(), units(item.size()),
                      item.label().empty() ? "" : ", " + Quote(item.label())));
  }
  if (bin.item_count() > drawn)
    stack(bin.load() - load, "item grey", Counted(bin.item_count() - drawn, "more item"));
  return svg;
}

std::string BinsChart(const v1::Session& session, const std::vector<v1::Bin>& bins) {
  constexpr int kPerRow = kBinsOnPage / 2;
  constexpr double kRowHeight = 150;
  const double pitch =
      kChartWidth / std::clamp(static_cast<int>(bins.size()), kPerRow / 4, kPerRow);
  const int label_every = std::ssize(bins) <= kPerRow / 2 ? 1 : 5;
  std::string svg;
  double height = 0;
  for (int i = 0; i < std::ssize(bins); ++i) {
    if (i % kPerRow == 0) height += kRowHeight;
    const Box box{pitch * (i % kPerRow), height - kRowHeight, 0.85 * pitch, kRowHeight - 26};
    svg += DrawBin(session, bins[i], box);
    if (i % label_every == 0) svg += Label(box.x, height - 11, "", Grouped(bins[i].index()));
  }
  return Chart("The bins and their items", height, svg);
}

std::string HistogramChart(const FillChart& fill) {
  constexpr double kTop = 18;
  constexpr double kBase = 130;
  constexpr double kPitch = kChartWidth / FillChart::kBuckets;
  constexpr int kPercent = 100 / FillChart::kBuckets;
  const std::int64_t most = std::ranges::max(fill.histogram());
  std::string svg = Rectangle({0, kBase, kChartWidth, 1}, "grey");
  for (int i = 0; i < FillChart::kBuckets; ++i) {
    const std::int64_t count = fill.histogram()[i];
    svg += Label(kPitch * i, kBase + 16, "", fmt::format("{}%", kPercent * i));
    if (count == 0) continue;
    const double height = std::max(1.0, (kBase - kTop) * Part(count, most));
    svg += Rectangle({kPitch * i + 1, kBase - height, kPitch - 2, height}, "blue");
    // The last count is the longest as a rule, and would run off the chart.
    const bool last = i + 1 == FillChart::kBuckets;
    svg += Label(kPitch * (i + (last ? 1 : 0.5)), kBase - height - 5, last ? "end" : "middle",
                 Grouped(count));
  }
  return Chart("The number of bins at each fill", kBase + 22, svg);
}

// Neighbours share a mark, at the height of the highest, once there are more than fit.
std::string ScenarioChart(const Client::Verification& result) {
  constexpr std::int64_t kMostMarks = 440;
  constexpr double kLeft = 70;
  constexpr double kTop = 24;
  constexpr double kBase = 330;
  constexpr int kGridLines = 4;
  const v1::Verdict& verdict = result.verdict;
  const v1::Exact& claim = verdict.has_claim() ? verdict.claim() : verdict.bound();
  const auto bound = [](const v1::ScenarioResult& s) { return s.bound().approximate(); };
  const auto [least, most] = std::ranges::minmax(result.scenarios, {}, bound);
  const double high = std::max(bound(most), claim.approximate());
  const double low = std::min({bound(least), claim.approximate(), high - 1e-4});
  const auto y_of = [&](double value) {
    return kBase - (kBase - kTop) * (value - low) / (high - low);
  };
  std::string svg;
  for (int i = 0; i <= kGridLines; ++i) {
    const double value = low + (high - low) * i / kGridLines;
    svg += Rectangle({kLeft, y_of(value), kChartWidth - kLeft, 1}, "room") +
           Label(kLeft - 8, y_of(value) + 4, "end", fmt::format("{:.5f}", value));
  }
  svg += Rectangle({kLeft, y_of(claim.approximate()), kChartWidth - kLeft, 1}, "rule") +
         Label(kChartWidth, y_of(claim.approximate()) - 7, "name end",
               (verdict.has_claim() ? "claim " : "bound ") + DecimalAbove(FromProto(claim)));
  const std::int64_t count = std::ssize(result.scenarios);
  const std::int64_t marks = std::min(count, kMostMarks);
  const Rational limit = FromProto(claim);
  for (std::int64_t i = 0; i < marks; ++i) {
    const auto first = result.scenarios.begin();
    const v1::ScenarioResult& scenario = *std::ranges::max_element(
        first + i * count / marks, first + (i + 1) * count / marks, {}, bound);
    const Rational exact = FromProto(scenario.bound());
    const double x = kLeft + (kChartWidth - kLeft - 4) * Part(i, marks);
    svg += Rectangle({x, y_of(bound(scenario)) - 2, 4, 5}, exact > limit ? "orange" : "blue",
                     fmt::format("{}: {} from {}", ScenarioText(scenario.witness()),
                                 DecimalAbove(exact), PatternText(scenario.heaviest_pattern())));
    if (i % (marks / 8 + 1) == 0)
      svg +=
          Label(x, kBase + 24, "",
                fmt::format("{:.4f}", ParseRational(scenario.witness().y()).value_or(0).get_d()));
  }
  return Chart("The bound of each scenario", kBase + 32, svg);
}

}  // namespace

std::string SessionPage(const v1::Session& session, const FillChart& fill,
                        const std::vector<v1::Bin>& bins) {
  std::string html = Figures(
      {{Grouped(session.item_count()), "items"},
       {Grouped(session.bin_count()), "bins"},
       {Grouped(session.lower_bound()), "lower bound"},
       {fmt::format("{:.2f}%", Excess(session.bin_count(), session.lower_bound())), "excess"},
       {fmt::format("{:.1f}%", 100 * session.fill()), "full"},
       {Grouped(session.sealed_bin_count()), "sealed"}});
  if (!bins.empty()) {
    const std::string which =
        std::ssize(bins) == session.bin_count()
            ? "Every bin"
            : fmt::format("{} evenly spaced bins of {}", bins.size(), Grouped(session.bin_count()));
    html += Section("Bins",
                    which + ". Green is sealed, and blue is open. Point at an item for its size.",
                    BinsChart(session, bins));
    html += Section("Fill", "All bins, counted by how full they are.", HistogramChart(fill));
  }
  return Page("Session " + session.id(),
              fmt::format("{}, capacity {}. Proved worst case: {} bins.", PolicyOf(session),
                          InUnits(session.capacity(), session.decimal_places()),
                          WorstCase(FromProto(session.guarantee().ratio()),
                                    session.guarantee().additive_constant())),
              html);
}

std::string ComparisonPage(const Comparison& comparison) {
  constexpr double kLeft = 200;
  constexpr double kLongest = 400;
  constexpr double kRowHeight = 36;
  const std::int64_t most = std::ranges::max(comparison.rows, {}, &Comparison::Row::bins).bins;
  const double bound = kLongest * Part(comparison.lower_bound, most);
  std::string svg = Label(kLeft + bound, 12, "middle", "lower bound") +
                    Label(kChartWidth, 12, "end", "proved worst case");
  double y = 22;
  for (const Comparison::Row& row : comparison.rows) {
    if (row.left_out) continue;
    const double length = kLongest * Part(row.bins, most);
    svg += Label(0, y + 17, "name", PolicyName(row.policy)) +
           Rectangle({kLeft, y, bound, 24}, UsesParameters(row.policy) ? "blue" : "grey") +
           Rectangle({kLeft + bound, y, length - bound, 24}, "orange") +
           Label(kLeft + length + 8, y + 17, "name",
                 fmt::format("{} (+{:.2f}%)", Grouped(row.bins),
                             Excess(row.bins, comparison.lower_bound))) +
           Label(kChartWidth, y + 17, "end",
                 WorstCase(row.guarantee.ratio, row.guarantee.additive_constant));
    y += kRowHeight;
  }
  svg += Rectangle({kLeft + bound - 1, 17, 1, y - 22}, "rule");
  return Page(
      "Policies compared",
      fmt::format("{}: {}. No packing uses fewer than {}.", comparison.input,
                  Counted(comparison.items, "item"), Counted(comparison.lower_bound, "bin")),
      Section("Bins used",
              "Orange is the excess over the lower bound. The blue policies have AH's guarantee.",
              Chart("The bins of each policy", y, svg)));
}

std::string VerificationPage(const Client::Verification& verification) {
  const v1::Verdict& verdict = verification.verdict;
  const v1::ScenarioResult& worst = verdict.worst_scenario();
  const std::string claim =
      DecimalAbove(FromProto(verdict.has_claim() ? verdict.claim() : verdict.bound()));
  return Page(
      claim + (verdict.proved() ? " is proved" : " is not proved"),
      fmt::format("Parameters: {}. On every input, bins are at most {}.", verdict.parameter_set(),
                  WorstCase(FromProto(verdict.bound()), verdict.additive_constant())),
      Figures({{DecimalAbove(FromProto(verdict.bound())), "bound"},
               {Grouped(std::ssize(verification.scenarios)), "scenarios"},
               {ScenarioText(worst.witness()), "worst scenario"}}) +
          Section("The bound of each scenario",
                  "Scenarios run in order, marked by their upper end y. Orange ones are above the "
                  "claim.",
                  ScenarioChart(verification)) +
          Section("The heaviest bin",
                  PatternText(worst.heaviest_pattern()) + " weighs exactly " +
                      verdict.bound().exact() + ".",
                  ""));
}

std::string ScenarioText(const v1::Witness& witness) {
  return fmt::format("({}, {}]", witness.x(), witness.y());
}

std::string PatternText(const v1::Pattern& pattern) {
  std::string text = pattern.with_huge_item() ? "{huge, " : "{";
  for (const v1::PatternItem& item : pattern.items())
    text += item.size().exact() + (item.count() > 1 ? fmt::format(" x{}, ", item.count()) : ", ");
  return text + "sand " + pattern.sand().exact() + '}';
}

}  // namespace ahpack::cli
