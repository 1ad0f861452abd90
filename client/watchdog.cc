#include "ahpack/client/watchdog.h"

#include <algorithm>

#include "ahpack/core/base/status.h"

namespace ahpack {

using std::chrono::milliseconds;
using std::chrono::steady_clock;

Watchdog::Watchdog(grpc::ClientContext& context, milliseconds patience,
                   std::function<bool()> waiting, std::function<bool()> give_up)
    : context_(context),
      patience_(patience),
      waiting_(std::move(waiting)),
      give_up_(std::move(give_up)),
      thread_([this] { Run(); }) {}

Watchdog::~Watchdog() {
  const MutexLock lock(mutex_);
  stopping_ = true;
  stopped_.notify_all();
}

absl::Status Watchdog::Explain(absl::Status status) const {
  if (!stalled_ || status.ok() || !Reason(status).empty()) return status;
  return absl::UnavailableError(fmt::format("the server has sent nothing for {:g} s",
                                            std::chrono::duration<double>(patience_).count()));
}

bool Watchdog::Sleep(milliseconds time) {
  const auto end = steady_clock::now() + time;
  MutexLock lock(mutex_);
  while (!stopping_ && lock.WaitUntil(stopped_, end)) {
  }
  return !stopping_;
}

void Watchdog::Run() {
  const milliseconds tick =
      std::clamp(patience_ / 8, milliseconds(1), milliseconds(give_up_ ? 100 : 1000));
  for (auto since = steady_clock::now(); Sleep(tick);) {
    const auto now = steady_clock::now();
    if (progressed_.exchange(false) || !waiting_()) since = now;
    stalled_ = now - since >= patience_;
    if (stalled_ || (give_up_ && give_up_())) return context_.TryCancel();
  }
}

}  // namespace ahpack
