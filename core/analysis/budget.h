// Tells a search when to stop.
#pragma once

#include <absl/status/status.h>

#include <chrono>
#include <functional>
#include <utility>

namespace ahpack {

class Budget {
 public:
  // `poll` may be empty.
  Budget(std::chrono::steady_clock::time_point deadline, std::function<absl::Status()> poll)
      : deadline_(deadline), poll_(std::move(poll)) {}

  // Polls, and looks at the clock. Once true it stays true.
  bool Spent() {
    if (poll_ && status_.ok()) status_ = poll_();
    expired_ = expired_ || std::chrono::steady_clock::now() >= deadline_;
    return expired_ || !status_.ok();
  }

  // What Spent has seen: the deadline, or the poll's error.
  bool expired() const { return expired_; }
  const absl::Status& status() const { return status_; }

 private:
  std::chrono::steady_clock::time_point deadline_;
  std::function<absl::Status()> poll_;
  bool expired_ = false;
  absl::Status status_;
};

}  // namespace ahpack
