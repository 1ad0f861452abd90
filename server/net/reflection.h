// grpc.reflection.v1. gRPC 1.51 has only v1alpha.
#pragma once

#include <grpcpp/impl/service_type.h>

#include <memory>
#include <string>
#include <vector>

namespace ahpack {

// Lists `services` and itself, and describes whatever is linked into the program.
std::unique_ptr<grpc::Service> NewReflectionService(std::vector<std::string> services);

}  // namespace ahpack
