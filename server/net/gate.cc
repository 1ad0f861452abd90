#include "ahpack/server/net/gate.h"

#include <spdlog/spdlog.h>

#include "ahpack/core/base/status.h"
#include "ahpack/core/base/text.h"
#include "ahpack/proto/transport.h"

namespace ahpack {

grpc::Status Gate::Run(const char* method, grpc::ServerContext& context,
                       Handler handler) const noexcept {
  const auto start = std::chrono::steady_clock::now();
  ++running_calls_;
  const absl::StatusOr<std::string> owner = closed_ ? ShuttingDown() : Enter(context);
  const absl::Status status = owner.ok() ? handler(*owner) : owner.status();
  --running_calls_;
  metrics_.RpcLatency(method).Observe(SecondsSince(start));
  return Leave(method, context, status);
}

absl::StatusOr<std::string> Gate::Enter(const grpc::ServerContext& context) const {
  std::shared_ptr<const Authenticator> authenticator;
  {
    const MutexLock lock(mutex_);
    authenticator = authenticator_;
  }
  return authenticator->OwnerOf(context);
}

absl::Status Gate::Poll(const grpc::ServerContext& context) const {
  if (closed_) return ShuttingDown();
  return context.IsCancelled() ? absl::CancelledError("the call has ended") : absl::OkStatus();
}

absl::Status Gate::Recheck(const grpc::ServerContext& context, const std::string& owner,
                           std::int64_t& reloads) const {
  if (const std::int64_t latest = reloads_; std::exchange(reloads, latest) == latest)
    return absl::OkStatus();
  AHPACK_ASSIGN(const std::string now, Enter(context));
  return now == owner ? absl::OkStatus() : absl::UnavailableError("the token has a new owner");
}

void Gate::Reload(Authenticator authenticator) {
  const MutexLock lock(mutex_);
  authenticator_ = std::make_shared<const Authenticator>(std::move(authenticator));
  ++reloads_;
}

grpc::Status Gate::Leave(const char* method, grpc::ServerContext& context,
                         const absl::Status& status) const {
  if (status.ok()) {
    spdlog::debug("{}: OK", method);
    return grpc::Status::OK;
  }
  // The message travels twice as a header, and clients drop a call whose headers pass 8 KiB.
  constexpr size_t kLongestMessage = 1500;
  const std::string message = Printable(Printable(Message(status)).substr(0, kLongestMessage));
  const std::string code = absl::StatusCodeToString(status.code());
  const std::string reason = Reason(status).empty() ? code : Reason(status);
  context.AddTrailingMetadata(kReasonKey, reason);
  context.AddTrailingMetadata(kCodeTrailer, std::to_string(status.raw_code()));
  context.AddTrailingMetadata(kMessageTrailer, message);
  if (const std::string offset = Detail(status, kNextOffsetKey); !offset.empty())
    context.AddTrailingMetadata(kNextOffsetKey, offset);

  metrics_.CountError(method, status.code());
  const bool needs_operator = absl::IsDataLoss(status) || absl::IsResourceExhausted(status) ||
                              reason == "STORE_UNAVAILABLE";
  spdlog::log(needs_operator ? spdlog::level::warn : spdlog::level::debug, "{}: {}: {}", method,
              reason, message);
  return {static_cast<grpc::StatusCode>(status.code()), message};
}

double SecondsSince(std::chrono::steady_clock::time_point start) {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

}  // namespace ahpack
