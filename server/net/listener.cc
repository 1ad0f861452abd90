#include "ahpack/server/net/listener.h"

#include <absl/strings/numbers.h>
#include <grpcpp/resource_quota.h>
#include <grpcpp/security/server_credentials.h>

#include "ahpack/core/base/status.h"
#include "ahpack/core/base/text.h"

namespace ahpack {

absl::Status CheckAddress(const std::string& address) {
  constexpr std::uint32_t kLastPort = 65535;
  const size_t colon = address.rfind(':');
  std::uint32_t port = 0;
  if (address.starts_with("unix:") ||
      (colon != std::string::npos && colon > 0 &&
       absl::SimpleAtoi(address.substr(colon + 1), &port) && port <= kLastPort)) {
    return absl::OkStatus();
  }
  return Invalid("the address {} must be HOST:PORT, such as {}", Quote(address), kDefaultAddress);
}

std::string WithPort(const std::string& address, int port) {
  return address.starts_with("unix:")
             ? address
             : fmt::format("{}:{}", address.substr(0, address.rfind(':')), port);
}

absl::StatusOr<Listener> StartListener(grpc::ServerBuilder& builder, const std::string& address,
                                       const std::shared_ptr<grpc::ServerCredentials>& credentials,
                                       std::int64_t request_memory) {
  AHPACK_TRY(CheckAddress(address));
  // Otherwise two servers silently share a port.
  builder.AddChannelArgument(GRPC_ARG_ALLOW_REUSEPORT, 0);
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIME_MS, kKeepaliveTimeMs);
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIMEOUT_MS, kKeepaliveTimeoutMs);
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_PERMIT_WITHOUT_CALLS, 1);
  builder.AddChannelArgument(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
  builder.AddChannelArgument(GRPC_ARG_HTTP2_MIN_RECV_PING_INTERVAL_WITHOUT_DATA_MS,
                             kLeastPingIntervalMs);
  // gRPC inflates a message in full before it checks its size.
  for (const auto algorithm : {GRPC_COMPRESS_DEFLATE, GRPC_COMPRESS_GZIP})
    builder.SetCompressionAlgorithmSupportStatus(algorithm, false);
  // Each call but Pack holds a thread.
  constexpr int kMaxThreads = 4096;
  builder.SetResourceQuota(grpc::ResourceQuota().SetMaxThreads(kMaxThreads).Resize(request_memory));
  int port = 0;
  builder.AddListeningPort(address, credentials, &port);
  std::unique_ptr<grpc::Server> server = builder.BuildAndStart();
  if (!server) {
    return absl::FailedPreconditionError(
        fmt::format("cannot listen on {}: the port is taken, or the address is not this machine's",
                    Printable(address)));
  }
  return Listener{std::move(server), WithPort(address, port)};
}

}  // namespace ahpack
