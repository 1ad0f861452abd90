#include "ahpack/server/session/throttle.h"

#include "ahpack/core/base/status.h"
#include "ahpack/server/session/types.h"

namespace ahpack {

absl::Status Throttle::Admit(const std::string& owner, std::int64_t items) {
  // The second is well within the time after which a client takes a stream for frozen.
  constexpr std::chrono::milliseconds kBurst(20);
  constexpr std::chrono::seconds kLongestWait(10);
  if (rate_ == 0) return absl::OkStatus();
  MutexLock lock(mutex_);
  const auto now = std::chrono::steady_clock::now();
  auto& paid_at = paid_at_[owner];
  const auto turn = std::max(paid_at, now - kBurst);
  if (turn > now + kLongestWait)
    return Error(absl::StatusCode::kUnavailable, "RATE_LIMIT",
                 "the owner is over its limit of {} items a second (--max-owner-rate)", rate_);
  paid_at = turn + std::chrono::nanoseconds(std::chrono::seconds(items)) / rate_;
  while (turn > now && !stopping_ && lock.WaitUntil(stopped_, turn)) {
  }
  return stopping_ ? ShuttingDown() : absl::OkStatus();
}

void Throttle::Stop() {
  const MutexLock lock(mutex_);
  stopping_ = true;
  stopped_.notify_all();
}

}  // namespace ahpack
