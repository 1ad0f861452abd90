// Threads for work that no caller waits for. They start as they are needed.
#pragma once

#include <deque>
#include <functional>
#include <thread>
#include <vector>

#include "ahpack/core/base/mutex.h"

namespace ahpack {

// Thread-safe.
class Workers {
 public:
  // With no threads, Post does the work itself.
  explicit Workers(size_t most_threads) : most_threads_(most_threads) {}
  Workers(const Workers&) = delete;
  Workers& operator=(const Workers&) = delete;
  // Waits for all that has been posted.
  ~Workers();

  void Post(std::function<void()> work);

 private:
  void Serve();

  const size_t most_threads_;
  Mutex mutex_;
  std::condition_variable posted_;
  std::deque<std::function<void()>> queue_ ABSL_GUARDED_BY(mutex_);
  size_t idle_ ABSL_GUARDED_BY(mutex_) = 0;
  bool stopping_ ABSL_GUARDED_BY(mutex_) = false;
  std::vector<std::jthread> threads_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace ahpack
