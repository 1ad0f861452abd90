// The whole service, from its store to its ports.
#pragma once

#include <memory>
#include <string>

#include "ahpack/proto/transport.h"
#include "ahpack/server/session/types.h"

namespace ahpack {

// Each has a flag of the same name. An empty address or path turns its feature off.
struct ServerOptions {
  std::string listen = kDefaultAddress;
  std::string health_listen;
  std::string metrics_listen;
  std::string store;
  std::string tls_cert;
  std::string tls_key;
  std::string tls_client_ca;
  std::string tokens_file;
  bool allow_unauthenticated = false;
  int verify_threads = 1;
  int shutdown_grace_seconds = 5;
  Limits limits;
};

class Server {
 public:
  static absl::StatusOr<std::unique_ptr<Server>> Start(const ServerOptions& options);
  // Lets the calls in progress end within the grace period, then cancels the rest.
  virtual ~Server() = default;

  // Brings health and the gauges up to date. Call it about once a second, from one thread.
  virtual void Refresh() = 0;
};

}  // namespace ahpack
