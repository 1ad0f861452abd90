#include "ahpack/client/cli/fill_chart.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "ahpack/client/cli/output.h"

namespace ahpack::cli {
namespace {

constexpr std::int64_t kMostBars = 72;

}  // namespace

FillChart::FillChart(std::int64_t capacity, std::int64_t bin_count)
    : capacity_(capacity), bin_count_(bin_count), bars_(std::min(bin_count, kMostBars)) {}

void FillChart::Add(std::int64_t bin, std::int64_t load) {
  load = std::min(load, capacity_);
  Bar& bar = bars_.at(bin * std::ssize(bars_) / bin_count_);
  bar.fill += static_cast<double>(load) / static_cast<double>(capacity_);
  ++bar.bins;
  ++histogram_[std::min<std::int64_t>(load * kBuckets / capacity_, kBuckets - 1)];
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
  std::string text = fmt::format("Fill of bins 0 to {}{}\n", Grouped(bin_count_ - 1),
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
  constexpr int kRows = kBuckets / 2;
  constexpr std::int64_t kLongest = 50;
  std::array<std::int64_t, kRows> counts{};
  for (size_t i = 0; i < kBuckets; ++i) counts[i / 2] += histogram_[i];
  const std::int64_t most = std::max<std::int64_t>(std::ranges::max(counts), 1);
  std::string text = "Bins by fill\n";
  for (int row = kRows - 1; row >= 0; --row) {
    text +=
        fmt::format("{:>7}% │", fmt::format("{}-{}", 100 * row / kRows, 100 * (row + 1) / kRows));
    for (std::int64_t i = 0; i * most < counts[row] * kLongest; ++i) text += "█";
    text += fmt::format(" {}\n", Grouped(counts[row]));
  }
  return text;
}

}  // namespace ahpack::cli
