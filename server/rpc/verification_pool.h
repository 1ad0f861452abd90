// Runs verifications and assessments on a few threads of low priority, so that they cannot starve
// packing.
#pragma once

#include <absl/functional/function_ref.h>

#include <atomic>

#include "ahpack/core/analysis/verifier.h"
#include "ahpack/core/base/mutex.h"

namespace ahpack {

// Thread-safe.
class VerificationPool {
 public:
  // The most calls that may wait for a thread, or for their clients to read.
  static constexpr int kMaxWaiting = 16;
  using Poll = std::function<absl::Status()>;
  using Work = absl::FunctionRef<absl::Status(const Poll& poll)>;

  explicit VerificationPool(int threads) : threads_(threads) {}

  // Runs `work` in its turn. Meanwhile it calls `attend` on the caller's thread, often and once at
  // the end, and an error from that reaches the work through its `poll`. Fails at once with
  // RESOURCE_EXHAUSTED if too many are waiting.
  absl::Status Run(Work work, const Poll& attend);
  // As Verify, but both callbacks run on the caller's thread, so a slow reader holds none of the
  // pool's.
  absl::StatusOr<Proof> Run(const ParameterSet& parameters, const VerifyOptions& options);
  // Ends all work, present and future, with UNAVAILABLE.
  void Stop() { stopping_ = true; }

 private:
  absl::Status Attend(Work work, const Poll& attend);
  absl::Status WorkInTurn(Work work, const Poll& poll);

  const int threads_;
  std::atomic<int> admitted_ = 0;
  std::atomic<bool> stopping_ = false;
  Mutex mutex_;
  std::condition_variable freed_;
  int running_ ABSL_GUARDED_BY(mutex_) = 0;
};

}  // namespace ahpack
