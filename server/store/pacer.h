// For long work that nobody waits for: it leaves the store and the processor to others for half of
// the time.
#pragma once

#include <algorithm>
#include <chrono>
#include <thread>

namespace ahpack {

class Pacer {
 public:
  // Call it between steps. Sleeps as long as the last one took.
  void Rest() {
    constexpr std::chrono::milliseconds kLongest(50);
    std::this_thread::sleep_for(std::min<Clock::duration>(Clock::now() - start_, kLongest));
    start_ = Clock::now();
  }

 private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point start_ = Clock::now();
};

}  // namespace ahpack
