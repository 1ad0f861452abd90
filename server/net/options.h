// The settings of a server.
#pragma once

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
  int store_connections = kDefaultStoreConnections;
  std::int64_t max_request_memory = 128 << 20;
  int verify_threads = 1;
  int shutdown_grace_seconds = 5;
  Limits limits;
};

}  // namespace ahpack
