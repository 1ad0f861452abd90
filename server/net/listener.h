// Ports, TLS and keepalive.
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

absl::StatusOr<std::shared_ptr<grpc::ServerCredentials>> MakeCredentials(
    const ServerOptions& options);

// Refuses a port that is taken.
absl::StatusOr<Listener> StartListener(grpc::ServerBuilder& builder, const std::string& address,
                                       const std::shared_ptr<grpc::ServerCredentials>& credentials);

}  // namespace ahpack
