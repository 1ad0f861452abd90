#include "ahpack/server/rpc/verification_pool.h"

#include <sys/resource.h>
#include <unistd.h>

#include <future>

#include "ahpack/core/base/status.h"
#include "ahpack/server/net/gate.h"

namespace ahpack {
namespace {

constexpr auto kPollInterval = std::chrono::milliseconds(20);

}  // namespace

absl::StatusOr<Proof> VerificationPool::Run(const ParameterSet& parameters,
                                            const VerifyOptions& options) {
  const bool full = ++admitted_ > threads_ + kMaxWaiting;
  absl::StatusOr<Proof> proof =
      full ? Error(absl::StatusCode::kResourceExhausted, "VERIFIER_BUSY",
                   "{} verifications are already waiting; try again later", kMaxWaiting)
           : Relay(parameters, options);
  --admitted_;
  return proof;
}

absl::StatusOr<Proof> VerificationPool::Relay(const ParameterSet& parameters,
                                              const VerifyOptions& options) {
  Mutex mutex;
  std::vector<std::pair<ScenarioProof, size_t>> ready;
  absl::Status stop;
  VerifyOptions relayed = options;
  relayed.poll = [&] {
    const MutexLock lock(mutex);
    return stopping_ ? ShuttingDown() : stop;
  };
  relayed.on_scenario = [&](const ScenarioProof& scenario, size_t count) {
    const MutexLock lock(mutex);
    ready.emplace_back(scenario, count);
  };
  auto result = std::async(std::launch::async, [&] { return VerifyInTurn(parameters, relayed); });
  for (bool done = false; !done;) {
    done = result.wait_for(kPollInterval) == std::future_status::ready;
    decltype(ready) taken;
    {
      const MutexLock lock(mutex);
      stop.Update(options.poll());
      taken.swap(ready);
    }
    for (const auto& [scenario, count] : taken) options.on_scenario(scenario, count);
  }
  return result.get();
}

absl::StatusOr<Proof> VerificationPool::VerifyInTurn(const ParameterSet& parameters,
                                                     const VerifyOptions& options) {
  // On Linux this lowers the calling thread alone.
  constexpr int kNiceness = 10;
  setpriority(PRIO_PROCESS, gettid(), kNiceness);
  {
    MutexLock lock(mutex_);
    while (running_ == threads_) {
      AHPACK_TRY(options.poll());
      lock.WaitUntil(freed_, std::chrono::steady_clock::now() + kPollInterval);
    }
    ++running_;
  }
  absl::StatusOr<Proof> proof = Verify(parameters, options);
  const MutexLock lock(mutex_);
  --running_;
  freed_.notify_one();
  return proof;
}

}  // namespace ahpack
