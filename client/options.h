// How a Client reaches its server.
#pragma once

#include <chrono>
#include <functional>
#include <string>

namespace ahpack {

struct ClientOptions {
  // HOST:PORT, or any other gRPC target.
  std::string server = "127.0.0.1:50051";
  // A bearer token, if the server needs one.
  std::string token;
  // Naming any of the files turns TLS on too. Without `tls_ca`, the system's authorities apply.
  bool tls = false;
  std::string tls_ca;
  std::string tls_cert;
  std::string tls_key;
  // For one attempt at a call. Streams have none: keepalive finds a dead server.
  std::chrono::milliseconds timeout = std::chrono::minutes(2);
  // How long to keep trying, with backoff, once a server that has answered stops answering.
  // If none has ever answered, a call fails after a second attempt.
  std::chrono::milliseconds retry_for = std::chrono::minutes(1);
  // May be empty. Asked between attempts, from any thread; true ends them.
  std::function<bool()> give_up;
};

}  // namespace ahpack
