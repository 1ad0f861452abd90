#include "ahpack/client/cli/fill_chart.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "ahpack/client/cli/output.h"

namespace ahpack::cli {
namespace {

constexpr std::int64_t kMostBars = 72;

}  // namespace

FillChart::FillChart(std::int64_t capacity, std::int64_t bin_count, bool some_dropped)
    : capacity_(capacity),
      bin_count_(bin_count),
      some_dropped_(some_dropped),
      bars_(std::min(bin_count, kMostBars)) {}

void FillChart::Add(std::int64_t place, std::int64_t load) {
  load = std::min(load, capacity_);
  Bar& bar = bars_.at(place * std::ssize(bars_) / bin_count_);
  bar.fill += static_cast<double>(load) / static_cast<double>(capacity_);
  ++bar.bins;
  ++by_percent_[load * 100 / capacity_];
}

std::vector<FillChart::Step> FillChart::Histogram() const {
  constexpr std::array kEdges = {101, 100, 99, 98, 97, 96, 95, 90, 80, 70, 60, 50, 25, 0};
  std::vector<Step> steps;
  for (size_t i = 1; i < kEdges.size(); ++i) {
    steps.push_back({i == 1 ? "full" : fmt::format("{}-{}%", kEdges[i], kEdges[i - 1]),
                     std::accumulate(by_percent_.begin() + kEdges[i],
                                     by_percent_.begin() + kEdges[i - 1], std::int64_t{0})});
  }
  while (steps.size() > 1 && steps.back().bins == 0) steps.pop_back();
  return steps;
}

std::string FillChart::Draw() const {
  return bin_count_ == 0 ? "" : "\n" + DrawBars() + "\n" + DrawHistogram();
}

std::string FillChart::DrawBars() const {
  constexpr int kRows = 5;
  constexpr int kSteps = 8;
  constexpr std::array<const char*, kSteps + 1> kBlocks = {" ", "▁", "▂", "▃", "▄",
                                                           "▅", "▆", "▇", "█"};
  const bool spaced = 2 * bin_count_ <= kMostBars;
  std::string text =
      fmt::format("Fill of {}{}\n",
                  some_dropped_ ? "the bins that are kept" : "bins 0 to " + Grouped(bin_count_ - 1),
                  bin_count_ > kMostBars ? ", averaged in groups" : "");
  for (int row = kRows; row > 0; --row) {
    text += fmt::format("{:3}% │", 100 * row / kRows);
    for (const Bar& bar : bars_) {
      const auto height =
          static_cast<int>(std::lround(bar.fill / std::max(bar.bins, 1) * kRows * kSteps));
      text += kBlocks[std::clamp(height - (row - 1) * kSteps, 0, kSteps)];
      if (spaced) text += ' ';
    }
    text.erase(text.find_last_not_of(' ') + 1);
    text += '\n';
  }
  return text;
}

std::string FillChart::DrawHistogram() const {
  constexpr std::int64_t kLongest = 50;
  const std::vector<Step> steps = Histogram();
  const std::int64_t most = std::ranges::max(steps, {}, &Step::bins).bins;
  std::string text = "Bins by fill\n";
  for (const Step& step : steps) {
    text += fmt::format("{:>8} │", step.name);
    for (std::int64_t i = 0; i * most < step.bins * kLongest; ++i) text += "█";
    text += fmt::format(" {}\n", Grouped(step.bins));
  }
  return text;
}

}  // namespace ahpack::cli
