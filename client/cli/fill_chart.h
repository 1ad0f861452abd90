// How full a session's bins are, in a summary whose size does not depend on their number.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

namespace ahpack::cli {

class FillChart {
 public:
  static constexpr int kBuckets = 20;

  FillChart(std::int64_t capacity, std::int64_t bin_count);

  // For bins 0 to bin_count - 1.
  void Add(std::int64_t bin, std::int64_t load);

  // Bucket b counts the bins from b / kBuckets full; the last includes the full ones.
  const std::array<std::int64_t, kBuckets>& histogram() const { return histogram_; }

  // The bins in order as upright bars, then the histogram, for a terminal.
  std::string Draw() const;

 private:
  struct Bar {
    double fill = 0;
    int bins = 0;
  };

  std::string DrawBars() const;
  std::string DrawHistogram() const;

  std::int64_t capacity_;
  std::int64_t bin_count_;
  std::vector<Bar> bars_;
  std::array<std::int64_t, kBuckets> histogram_{};
};

}  // namespace ahpack::cli
