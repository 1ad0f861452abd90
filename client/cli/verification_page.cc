#include <algorithm>

#include "ahpack/client/cli/command.h"
#include "ahpack/client/cli/html.h"
#include "ahpack/client/cli/pages.h"
#include "ahpack/core/base/status.h"
#include "ahpack/core/base/text.h"
#include "ahpack/proto/convert.h"

namespace ahpack::cli {
namespace {

std::string MarkWorst(double x, double y, const v1::ScenarioResult& scenario) {
  constexpr double kRadius = 8;
  const bool on_left = x < kChartWidth / 2;
  return Circle(x, y, kRadius, "ring") + Rectangle({x - 0.5, 20, 1, y - kRadius - 20}, "rule") +
         Label(x + (on_left ? -4 : 4), 16, on_left ? "name" : "name end",
               fmt::format("worst: {} in {}", DecimalAbove(FromProto(scenario.bound())),
                           ScenarioText(scenario.witness())));
}

// Neighbours share a mark, at the height of the highest, once there are more than fit.
std::string ScenarioChart(const Client::Verification& result) {
  constexpr std::int64_t kMostMarks = 440;
  constexpr double kLeft = 92;
  constexpr double kTop = 50;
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
         Label(0, y_of(claim.approximate()) - 15, "name",
               (verdict.has_claim() ? "claim " : "bound ") + DecimalAbove(FromProto(claim)));
  const std::int64_t count = std::ssize(result.scenarios);
  const std::int64_t marks = std::min(count, kMostMarks);
  const Rational limit = FromProto(claim);
  const auto is_worst = [&](const v1::ScenarioResult& s) {
    return s.witness().y() == verdict.worst_scenario().witness().y();
  };
  std::string worst;
  for (std::int64_t i = 0; i < marks; ++i) {
    const auto first = result.scenarios.begin();
    const v1::ScenarioResult& scenario = *std::ranges::max_element(
        first + i * count / marks, first + (i + 1) * count / marks, {},
        [&](const v1::ScenarioResult& s) { return std::pair(is_worst(s), bound(s)); });
    const Rational exact = FromProto(scenario.bound());
    const double x = kLeft + (kChartWidth - kLeft - 12) * Part(i, marks);
    svg += Rectangle({x, y_of(bound(scenario)) - 2, 4, 5}, exact > limit ? "orange" : "blue",
                     fmt::format("{}: {} from {}", ScenarioText(scenario.witness()),
                                 DecimalAbove(exact), PatternText(scenario.heaviest_pattern())));
    if (is_worst(scenario)) worst = MarkWorst(x + 2, y_of(bound(scenario)), scenario);
    if (i % (marks / 8 + 1) == 0)
      svg +=
          Label(x, kBase + 24, "",
                fmt::format("{:.4f}", ParseRational(scenario.witness().y()).value_or(0).get_d()));
  }
  return Chart("The bound of each scenario", kBase + 32, svg + worst);
}

}  // namespace

std::string VerificationPage(const Client::Verification& verification) {
  const v1::Verdict& verdict = verification.verdict;
  const v1::ScenarioResult& worst = verdict.worst_scenario();
  const std::string bound = DecimalAbove(FromProto(verdict.bound()));
  std::vector<Key> keys = {{"blue", "a scenario"}, {"ring", "the worst"}};
  if (!verdict.proved()) keys.push_back({"orange", "above the claim"});
  return Page(
      (verdict.has_claim() ? DecimalAbove(FromProto(verdict.claim())) : bound) +
          (verdict.proved() ? " is proved" : " is not proved"),
      fmt::format("Parameters: {}. On every input, bins are at most {}.", verdict.parameter_set(),
                  WorstCase(FromProto(verdict.bound()), verdict.additive_constant())),
      Figures({{bound, "bound"},
               {Grouped(std::ssize(verification.scenarios)), "scenarios"},
               {ScenarioText(worst.witness()), "worst scenario"}}) +
          Section("The bound of each scenario",
                  "Scenarios run in order, marked by their upper end y.",
                  Legend(keys) + ScenarioChart(verification)) +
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
