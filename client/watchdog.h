// Ends a stream that has stopped making progress. Not installed.
#pragma once

#include <absl/status/status.h>
#include <grpcpp/client_context.h>

#include <atomic>
#include <chrono>
#include <functional>
#include <thread>

#include "ahpack/core/base/mutex.h"

namespace ahpack {

class Watchdog {
 public:
  // Cancels the call once `waiting` has held for `patience` with no progress, or as soon as
  // `give_up` holds. Both are asked from another thread, and `give_up` may be empty.
  Watchdog(grpc::ClientContext& context, std::chrono::milliseconds patience,
           std::function<bool()> waiting, std::function<bool()> give_up);
  Watchdog(const Watchdog&) = delete;
  Watchdog& operator=(const Watchdog&) = delete;
  ~Watchdog();

  void Progress() { progressed_ = true; }
  // The status of the call, or UNAVAILABLE if it was cancelled for a stall.
  absl::Status Explain(absl::Status status) const;

 private:
  void Run();
  // False once the watchdog is being destroyed.
  bool Sleep(std::chrono::milliseconds time);

  grpc::ClientContext& context_;
  const std::chrono::milliseconds patience_;
  const std::function<bool()> waiting_;
  const std::function<bool()> give_up_;
  std::atomic<bool> progressed_ = false;
  std::atomic<bool> stalled_ = false;
  Mutex mutex_;
  std::condition_variable stopped_;
  bool stopping_ ABSL_GUARDED_BY(mutex_) = false;
  std::jthread thread_;
};

}  // namespace ahpack
