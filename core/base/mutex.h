// std::mutex with thread-safety annotations. absl::Mutex would do, but Debian's build of it is
// invisible to ThreadSanitizer.
#pragma once

#include <absl/base/thread_annotations.h>

#include <condition_variable>
#include <mutex>

namespace ahpack {

class ABSL_LOCKABLE Mutex {
 public:
  void Lock() ABSL_EXCLUSIVE_LOCK_FUNCTION() { mutex_.lock(); }
  void Unlock() ABSL_UNLOCK_FUNCTION() { mutex_.unlock(); }
  bool TryLock() ABSL_EXCLUSIVE_TRYLOCK_FUNCTION(true) { return mutex_.try_lock(); }
  // Tells the analysis that a callback runs under its caller's lock.
  void AssertHeld() const ABSL_ASSERT_EXCLUSIVE_LOCK() {}

 private:
  friend class MutexLock;
  std::mutex mutex_;
};

class ABSL_SCOPED_LOCKABLE MutexLock {
 public:
  explicit MutexLock(Mutex& mutex) ABSL_EXCLUSIVE_LOCK_FUNCTION(mutex) : lock_(mutex.mutex_) {}
  MutexLock(const MutexLock&) = delete;
  MutexLock& operator=(const MutexLock&) = delete;
  // NOLINTNEXTLINE(modernize-use-equals-default): an annotation needs a body.
  ~MutexLock() ABSL_UNLOCK_FUNCTION() {}

  // Both may wake for no reason, so call them in a loop.
  // NOLINTNEXTLINE(bugprone-spuriously-wake-up-functions)
  void Wait(std::condition_variable& signal) { signal.wait(lock_); }
  // False once the deadline has passed.
  bool WaitUntil(std::condition_variable& signal, std::chrono::steady_clock::time_point deadline) {
    return signal.wait_until(lock_, deadline) == std::cv_status::no_timeout;
  }

 private:
  std::unique_lock<std::mutex> lock_;
};

}  // namespace ahpack
