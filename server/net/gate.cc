#include "ahpack/server/net/gate.h"

#include <spdlog/spdlog.h>

#include "ahpack/core/base/status.h"
#include "ahpack/core/base/text.h"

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

grpc::Status Gate::Leave(const char* method, grpc::ServerContext& context,
                         const absl::Status& status) const {
  if (status.ok()) {
    spdlog::debug("{}: OK", method);
    return grpc::Status::OK;
  }
  // The message travels as a header, and clients drop a call whose headers pass 8 KiB.
  constexpr size_t kLongestMessage = 2000;
  const std::string message = Printable(Message(status).substr(0, kLongestMessage));
  const std::string code = absl::StatusCodeToString(status.code());
  const std::string reason = Reason(status).empty() ? code : Reason(status);
  context.AddTrailingMetadata(kReasonKey, reason);
  if (const std::string offset = Detail(status, kNextOffsetKey); !offset.empty())
    context.AddTrailingMetadata(kNextOffsetKey, offset);

  metrics_.CountError(method, status.code());
  const bool needs_operator = absl::IsDataLoss(status) || absl::IsResourceExhausted(status) ||
                              reason == "STORE_UNAVAILABLE";
  spdlog::log(needs_operator ? spdlog::level::warn : spdlog::level::debug, "{}: {}: {}", method,
              reason, message);
  return {static_cast<grpc::StatusCode>(status.code()), message};
}

absl::Status ShuttingDown() {
  return Error(absl::StatusCode::kUnavailable, "SHUTTING_DOWN", "the server is shutting down");
}

double SecondsSince(std::chrono::steady_clock::time_point start) {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

}  // namespace ahpack
