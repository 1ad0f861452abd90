#include "ahpack/server/session/workers.h"

namespace ahpack {

Workers::~Workers() {
  std::vector<std::jthread> threads;  // Joined after the lock is released.
  const MutexLock lock(mutex_);
  stopping_ = true;
  threads.swap(threads_);
  posted_.notify_all();
}

void Workers::Post(std::function<void()> work) {
  if (most_threads_ == 0) return work();
  const MutexLock lock(mutex_);
  queue_.push_back(std::move(work));
  if (queue_.size() > idle_ && threads_.size() < most_threads_)
    threads_.emplace_back([this] { Serve(); });
  posted_.notify_one();
}

void Workers::Serve() {
  for (;;) {
    std::function<void()> work;
    {
      MutexLock lock(mutex_);
      ++idle_;
      while (queue_.empty() && !stopping_) lock.Wait(posted_);
      --idle_;
      if (queue_.empty()) return;
      work = std::move(queue_.front());
      queue_.pop_front();
    }
    work();
  }
}

}  // namespace ahpack
