#include "ahpack/server/net/queue_threads.h"

#include <spdlog/spdlog.h>

#include <thread>

namespace ahpack {

QueueThreads::QueueThreads(grpc::CompletionQueue& queue) : queue_(queue) {
  const MutexLock lock(mutex_);
  Start();
}

QueueThreads::~QueueThreads() {
  queue_.Shutdown();
  MutexLock lock(mutex_);
  while (threads_ > 0) lock.Wait(ended_);
}

void QueueThreads::BeginBlocking() {
  const MutexLock lock(mutex_);
  try {
    if (++blocked_ >= threads_) Start();
  } catch (const std::system_error& error) {
    spdlog::warn("streams must wait, since no thread can start: {}", error.what());
  }
}

void QueueThreads::EndBlocking() {
  const MutexLock lock(mutex_);
  --blocked_;
}

void QueueThreads::Start() {
  std::thread([this] { Serve(); }).detach();
  ++threads_;
}

void QueueThreads::Serve() {
  constexpr auto kIdleTime = std::chrono::seconds(5);
  for (;;) {
    void* tag = nullptr;
    bool ok = false;
    const auto result = queue_.AsyncNext(&tag, &ok, std::chrono::system_clock::now() + kIdleTime);
    if (result == grpc::CompletionQueue::GOT_EVENT) {
      // A copy, since a handler may destroy its owner.
      const EventHandler handler = *static_cast<EventHandler*>(tag);
      handler(ok);
      continue;
    }
    const MutexLock lock(mutex_);
    if (result == grpc::CompletionQueue::TIMEOUT && threads_ - blocked_ <= 2) continue;
    --threads_;
    ended_.notify_all();
    return;
  }
}

}  // namespace ahpack
