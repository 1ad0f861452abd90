// What every call passes through: authentication on the way in; metrics, the log and the one
// status converter on the way out.
#pragma once

#include <grpcpp/server_context.h>

#include "ahpack/server/net/auth.h"
#include "ahpack/server/net/metrics.h"

namespace ahpack {

// Thread-safe.
class Gate {
 public:
  using Handler = absl::FunctionRef<absl::Status(const std::string& owner)>;

  Gate(Authenticator authenticator, Metrics& metrics)
      : authenticator_(std::make_shared<const Authenticator>(std::move(authenticator))),
        metrics_(metrics) {}

  // gRPC would catch a failed allocation and go on with a session half changed. Ending the process
  // loses nothing, since the log has every answer.
  grpc::Status Run(const char* method, grpc::ServerContext& context,
                   Handler handler) const noexcept;

  // The two halves of Run, for a stream.
  absl::StatusOr<std::string> Enter(const grpc::ServerContext& context) const;
  grpc::Status Leave(const char* method, grpc::ServerContext& context,
                     const absl::Status& status) const;

  // For long work in Run: an error once the client has gone or the gate is closed.
  absl::Status Poll(const grpc::ServerContext& context) const;
  // For a stream: an error once its token no longer stands for `owner`. `reloads` starts at 0.
  absl::Status Recheck(const grpc::ServerContext& context, const std::string& owner,
                       std::int64_t& reloads) const;
  void Reload(Authenticator authenticator);

  Metrics& metrics() const { return metrics_; }

  // Makes Run refuse new calls.
  void Close() { closed_ = true; }
  int running_calls() const { return running_calls_; }

 private:
  std::atomic<bool> closed_ = false;
  mutable std::atomic<int> running_calls_ = 0;
  std::atomic<std::int64_t> reloads_ = 0;
  mutable Mutex mutex_;
  std::shared_ptr<const Authenticator> authenticator_ ABSL_GUARDED_BY(mutex_);
  Metrics& metrics_;
};

double SecondsSince(std::chrono::steady_clock::time_point start);

}  // namespace ahpack
