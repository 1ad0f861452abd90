// Threads for a completion queue whose handlers may block.
//
// The thread that takes an event handles it, which saves a hand-over on every round trip. When it
// is the last one waiting, it first starts another, so a slow disk does not stall other streams.
// A stream blocks at most one thread, so --max-streams bounds their number.
#pragma once

#include <grpcpp/completion_queue.h>

#include <functional>

#include "ahpack/core/base/mutex.h"

namespace ahpack {

// Every tag on the queue points to one of these.
using EventHandler = std::function<void(bool ok)>;

class QueueThreads {
 public:
  explicit QueueThreads(grpc::CompletionQueue& queue);
  QueueThreads(const QueueThreads&) = delete;
  QueueThreads& operator=(const QueueThreads&) = delete;
  // Shuts the queue down, and waits until it is empty. Nothing more may be put on it.
  ~QueueThreads();

  // Call these around work that may block.
  void BeginBlocking();
  void EndBlocking();

 private:
  void Start() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  void Serve();

  grpc::CompletionQueue& queue_;
  Mutex mutex_;
  std::condition_variable ended_;
  int threads_ ABSL_GUARDED_BY(mutex_) = 0;
  int blocked_ ABSL_GUARDED_BY(mutex_) = 0;
};

}  // namespace ahpack
