// Runs verifications on a few threads of low priority, so that they cannot starve packing.
#pragma once

#include <absl/functional/function_ref.h>

#include <atomic>

#include "ahpack/core/analysis/verifier.h"
#include "ahpack/core/base/mutex.h"

namespace ahpack {

// Thread-safe.
class VerificationPool {
 public:
  // The most verifications that may wait for a thread, or for their clients to read.
  static constexpr int kMaxWaiting = 16;

  explicit VerificationPool(int threads) : threads_(threads) {}

  // As Verify, but both callbacks run on the caller's thread, so a slow reader holds none of the
  // pool's. Fails at once with RESOURCE_EXHAUSTED if too many are waiting.
  absl::StatusOr<Proof> Run(const ParameterSet& parameters, const VerifyOptions& options);
  // Ends all verifications, present and future, with UNAVAILABLE.
  void Stop() { stopping_ = true; }

 private:
  absl::StatusOr<Proof> Relay(const ParameterSet& parameters, const VerifyOptions& options);
  absl::StatusOr<Proof> VerifyInTurn(const ParameterSet& parameters, const VerifyOptions& options);

  const int threads_;
  std::atomic<int> admitted_ = 0;
  std::atomic<bool> stopping_ = false;
  Mutex mutex_;
  std::condition_variable freed_;
  int running_ ABSL_GUARDED_BY(mutex_) = 0;
};

}  // namespace ahpack
