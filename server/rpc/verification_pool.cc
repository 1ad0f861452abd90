#include "ahpack/server/rpc/verification_pool.h"

#include <sys/resource.h>
#include <unistd.h>

#include <future>

#include "ahpack/core/base/status.h"
#include "ahpack/server/session/types.h"

namespace ahpack {
namespace {

constexpr auto kPollInterval = std::chrono::milliseconds(20);

}  // namespace

absl::Status VerificationPool::Run(Work work, const Poll& attend) {
  const bool full = ++admitted_ > threads_ + kMaxWaiting;
  absl::Status status =
      full ? Error(absl::StatusCode::kResourceExhausted, "VERIFIER_BUSY",
                   "{} verifications are already waiting; try again later", kMaxWaiting)
           : Attend(work, attend);
  --admitted_;
  return status;
}

absl::StatusOr<Proof> VerificationPool::Run(const ParameterSet& parameters,
                                            const VerifyOptions& options) {
  Mutex mutex;
  std::vector<std::pair<ScenarioProof, size_t>> ready;
  absl::StatusOr<Proof> proof;
  const auto verify = [&](const Poll& poll) {
    VerifyOptions relayed = options;
    relayed.poll = poll;
    relayed.on_scenario = [&](const ScenarioProof& scenario, size_t count) {
      const MutexLock lock(mutex);
      ready.emplace_back(scenario, count);
    };
    proof = Verify(parameters, relayed);
    return proof.status();
  };
  AHPACK_TRY(Run(verify, [&] {
    decltype(ready) taken;
    {
      const MutexLock lock(mutex);
      taken.swap(ready);
    }
    for (const auto& [scenario, count] : taken) options.on_scenario(scenario, count);
    return options.poll();
  }));
  return proof;
}

absl::Status VerificationPool::Attend(Work work, const Poll& attend) {
  Mutex mutex;
  absl::Status stop;
  const Poll poll = [&] {
    const MutexLock lock(mutex);
    return stopping_ ? ShuttingDown() : stop;
  };
  auto result = std::async(std::launch::async, [&] { return WorkInTurn(work, poll); });
  for (bool done = false; !done;) {
    done = result.wait_for(kPollInterval) == std::future_status::ready;
    const absl::Status status = attend();
    const MutexLock lock(mutex);
    stop.Update(status);
  }
  return result.get();
}

absl::Status VerificationPool::WorkInTurn(Work work, const Poll& poll) {
  // On Linux this lowers the calling thread alone.
  constexpr int kNiceness = 10;
  setpriority(PRIO_PROCESS, gettid(), kNiceness);
  {
    MutexLock lock(mutex_);
    while (running_ == threads_) {
      AHPACK_TRY(poll());
      lock.WaitUntil(freed_, std::chrono::steady_clock::now() + kPollInterval);
    }
    ++running_;
  }
  absl::Status status = work(poll);
  const MutexLock lock(mutex_);
  --running_;
  freed_.notify_one();
  return status;
}

}  // namespace ahpack
