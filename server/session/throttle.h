// Holds each owner to a number of items a second.
#pragma once

#include <absl/status/status.h>

#include <chrono>
#include <map>
#include <string>

#include "ahpack/core/base/mutex.h"

namespace ahpack {

// Thread-safe.
class Throttle {
 public:
  // 0 for no limit.
  explicit Throttle(std::int64_t rate) : rate_(rate) {}

  // Waits until the owner's earlier items are paid for. UNAVAILABLE if that would take too long.
  absl::Status Admit(const std::string& owner, std::int64_t items);
  // Ends every wait, present and future, with UNAVAILABLE.
  void Stop();

 private:
  const std::int64_t rate_;
  Mutex mutex_;
  std::condition_variable stopped_;
  bool stopping_ ABSL_GUARDED_BY(mutex_) = false;
  std::map<std::string, std::chrono::steady_clock::time_point> paid_at_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace ahpack
