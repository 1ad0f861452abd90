// The Pack stream, on gRPC's asynchronous API.
//
// A stream reads ahead while it commits, so the batches that wait share the next commit. It stops
// reading at a bound, so a client that does not read its replies holds no thread and little memory.
#pragma once

#include <unordered_set>

#include "ahpack/server/net/queue_threads.h"
#include "ahpack/server/rpc/packing_service.h"

namespace ahpack {

class PackStreams {
 public:
  // Starts to accept streams. The arguments must outlive this object.
  PackStreams(PackingService& service, grpc::ServerCompletionQueue& queue, SessionManager& sessions,
              const Gate& gate, StreamCount& count);
  PackStreams(const PackStreams&) = delete;
  PackStreams& operator=(const PackStreams&) = delete;
  // Call it after the server's Shutdown.
  ~PackStreams();

  // Each stream answers what it is committing, then ends with UNAVAILABLE.
  void Drain();

 private:
  class Call;

  void Await() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  // Awaits the next stream, and says whether this one may go on.
  absl::Status Admit(Call& call);
  void Retire(Call* call);

  PackingService& service_;
  grpc::ServerCompletionQueue& queue_;
  SessionManager& sessions_;
  const Gate& gate_;
  StreamCount& count_;
  prometheus::Histogram& latency_;

  Mutex mutex_;
  std::condition_variable retired_;
  std::unordered_set<Call*> open_ ABSL_GUARDED_BY(mutex_);
  // With the one that is awaited and the ones that were refused.
  std::int64_t calls_ ABSL_GUARDED_BY(mutex_) = 0;
  bool draining_ ABSL_GUARDED_BY(mutex_) = false;

  QueueThreads threads_;
};

}  // namespace ahpack
