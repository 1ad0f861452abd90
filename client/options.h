// How a Client reaches its server.
#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <optional>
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
  // For one attempt at a call. Streams have `stall_timeout` instead.
  std::chrono::milliseconds timeout = std::chrono::minutes(2);
  // How long to keep trying, with backoff, once a server that has answered stops answering.
  // If none has ever answered, a call fails after two attempts to connect.
  std::chrono::milliseconds retry_for = std::chrono::minutes(1);
  // May be empty. Asked between attempts and during a Watch, from any thread; true ends them.
  std::function<bool()> give_up;
  // A stream that is owed an answer and gets none for this long is opened again, and so is a call
  // that should be quick. Behind a proxy, which answers keepalive pings itself, nothing else finds
  // a frozen server.
  std::chrono::milliseconds stall_timeout = std::chrono::seconds(30);
};

struct WatchOptions {
  // If set, the server stores the position under this name.
  std::string consumer;
  // If absent, the consumer's position, or else the oldest bin that is kept.
  std::optional<std::int64_t> from_sequence;
  // Returns once it has caught up.
  bool no_wait = false;
  // Waits for each bin's acknowledgement before the next bin, so that a crash repeats at most one.
  // Otherwise bins are acknowledged in the background, many at a time.
  bool acknowledge_each = false;
};

}  // namespace ahpack
