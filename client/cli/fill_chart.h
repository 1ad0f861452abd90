// How full a session's bins are, in a summary whose size does not depend on their number.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

namespace ahpack::cli {

class FillChart {
 public:
  // `bin_count` leaves out the bins that were dropped.
  FillChart(std::int64_t capacity, std::int64_t bin_count, bool some_dropped);

  // `place` is from 0 to bin_count - 1.
  void Add(std::int64_t place, std::int64_t load);

  struct Step {
    std::string name;
    std::int64_t bins = 0;
  };
  // From "full" down to the emptiest bin. Most bins are nearly full, so the first steps are finest.
  std::vector<Step> Histogram() const;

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
  bool some_dropped_;
  std::vector<Bar> bars_;
  std::array<std::int64_t, 101> by_percent_{};
};

}  // namespace ahpack::cli
