// Group commit: jobs that wait together are run together, by the thread of the first.
#pragma once

#include <deque>
#include <span>
#include <vector>

#include "ahpack/core/base/mutex.h"

namespace ahpack {

// Groups run one at a time, in order of arrival.
template <class Job>
class Combiner {
 public:
  // Returns once this or another caller's `run_group(std::span<Job* const>)` has covered `job`.
  // An exception would strand the waiters and leave their work half done, so it ends the process.
  template <class RunGroup>
  void Run(Job& job, size_t bytes, const RunGroup& run_group) noexcept {
    Waiter self{&job, bytes};
    std::vector<Job*> group;
    {
      MutexLock lock(mutex_);
      queue_.push_back(&self);
      while (!self.done && queue_.front() != &self) lock.Wait(self.signal);
      if (self.done) return;
      for (size_t total = 0; group.size() < queue_.size() && total < kGroupBytes;) {
        const Waiter& next = *queue_[group.size()];
        total += next.bytes;
        group.push_back(next.job);
      }
    }
    run_group(std::span<Job* const>(group));
    const MutexLock lock(mutex_);
    for (size_t i = 0; i < group.size(); ++i) {
      queue_.front()->done = true;
      queue_.front()->signal.notify_one();
      queue_.pop_front();
    }
    if (!queue_.empty()) queue_.front()->signal.notify_one();
  }

 private:
  // A group takes no more jobs beyond this, which bounds a record and the wait for it.
  static constexpr size_t kGroupBytes = size_t{16} << 20;

  struct Waiter {
    Job* job;
    size_t bytes;
    bool done = false;
    std::condition_variable signal{};
  };

  Mutex mutex_;
  std::deque<Waiter*> queue_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace ahpack
