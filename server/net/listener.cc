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

absl::StatusOr<std::shared_ptr<grpc::ServerCredentials>> MakeCredentials(
    const ServerOptions& options) {
  if (options.tls_cert.empty() && options.tls_key.empty() && options.tls_client_ca.empty())
    return grpc::InsecureServerCredentials();
  if (options.tls_cert.empty() || options.tls_key.empty())
    return Invalid("TLS needs both --tls-cert and --tls-key");
  grpc::SslServerCredentialsOptions tls(
      options.tls_client_ca.empty() ? GRPC_SSL_DONT_REQUEST_CLIENT_CERTIFICATE
                                    : GRPC_SSL_REQUEST_AND_REQUIRE_CLIENT_CERTIFICATE_AND_VERIFY);
  auto& pair = tls.pem_key_cert_pairs.emplace_back();
  AHPACK_ASSIGN(pair.cert_chain, ReadPemFile(options.tls_cert));
  AHPACK_ASSIGN(pair.private_key, ReadPemFile(options.tls_key));
  AHPACK_ASSIGN(tls.pem_root_certs, ReadPemFile(options.tls_client_ca));
  return grpc::SslServerCredentials(tls);
}

absl::StatusOr<Listener> StartListener(
    grpc::ServerBuilder& builder, const std::string& address,
    const std::shared_ptr<grpc::ServerCredentials>& credentials) {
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
  builder.SetResourceQuota(grpc::ResourceQuota().SetMaxThreads(kMaxThreads));
  int port = 0;
  builder.AddListeningPort(address, credentials, &port);
  std::unique_ptr<grpc::Server> server = builder.BuildAndStart();
  if (!server) {
    return absl::FailedPreconditionError(
        fmt::format("cannot listen on {}: the port is taken, the address is not this machine's, or "
                    "the TLS key does not fit the certificate",
                    Printable(address)));
  }
  return Listener{std::move(server), WithPort(address, port)};
}

}  // namespace ahpack
