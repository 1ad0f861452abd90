// The server's TLS credentials, which can change while it runs.
#pragma once

#include <absl/status/statusor.h>
#include <grpc/grpc_security.h>
#include <grpcpp/security/server_credentials.h>

#include "ahpack/core/base/mutex.h"
#include "ahpack/server/net/options.h"

namespace ahpack {

struct TlsFiles {
  std::string certificate;
  std::string key;
  std::string client_authorities;

  // Absent if the options name none. An error unless they would serve.
  static absl::StatusOr<std::optional<TlsFiles>> Read(const ServerOptions& options);
};

// Thread-safe. It must outlive its server. gRPC's C++ credentials are either fixed or follow files
// by the clock, so this one stands on the C API.
class TlsCredentials final : public grpc::ServerCredentials {
 public:
  explicit TlsCredentials(TlsFiles files)
      : needs_client_certificate_(!files.client_authorities.empty()), next_(std::move(files)) {}

  // For new connections.
  void Replace(TlsFiles files);

  void SetAuthMetadataProcessor(
      const std::shared_ptr<grpc::AuthMetadataProcessor>& /*unused*/) override {}

 private:
  int AddPortToServer(const std::string& address, grpc_server* server) override;
  // gRPC calls it before each handshake.
  static grpc_ssl_certificate_config_reload_status Fetch(
      void* self, grpc_ssl_server_certificate_config** config);

  const bool needs_client_certificate_;
  Mutex mutex_;
  std::optional<TlsFiles> next_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace ahpack
