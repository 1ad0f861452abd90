// Ports, keepalive, and the memory that requests may take.
#pragma once

#include <grpcpp/server.h>
#include <grpcpp/server_builder.h>

#include "ahpack/server/net/options.h"

namespace ahpack {

struct Listener {
  std::unique_ptr<grpc::Server> server;
  // With the port that was chosen for 0.
  std::string address;
};

// OK for HOST:PORT and unix:PATH.
absl::Status CheckAddress(const std::string& address);
std::string WithPort(const std::string& address, int port);

// Refuses a port that is taken. gRPC takes in a whole message before it checks its size, so it is
// told to cancel calls once it holds `request_memory` bytes.
absl::StatusOr<Listener> StartListener(grpc::ServerBuilder& builder, const std::string& address,
                                       const std::shared_ptr<grpc::ServerCredentials>& credentials,
                                       std::int64_t request_memory);

}  // namespace ahpack
