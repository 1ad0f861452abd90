#include "ahpack/server/net/reflection.h"

#include <google/protobuf/descriptor.pb.h>

#include <set>

#include "grpc/reflection/v1/reflection.grpc.pb.h"

namespace ahpack {
namespace {

namespace reflection = grpc::reflection::v1;
using google::protobuf::DescriptorPool;
using google::protobuf::FileDescriptor;

// With all that it imports.
void AddFile(const FileDescriptor* file, reflection::FileDescriptorResponse& files) {
  std::set<const FileDescriptor*> seen;
  for (std::vector<const FileDescriptor*> pending = {file}; !pending.empty();) {
    const FileDescriptor* next = pending.back();
    pending.pop_back();
    if (!seen.insert(next).second) continue;
    google::protobuf::FileDescriptorProto description;
    next->CopyTo(&description);
    files.add_file_descriptor_proto(description.SerializeAsString());
    for (int i = 0; i < next->dependency_count(); ++i) pending.push_back(next->dependency(i));
  }
}

class ReflectionService final : public reflection::ServerReflection::Service {
 public:
  explicit ReflectionService(std::vector<std::string> services) : services_(std::move(services)) {
    services_.emplace_back(reflection::ServerReflection::service_full_name());
  }

  grpc::Status ServerReflectionInfo(
      grpc::ServerContext* /*context*/,
      grpc::ServerReaderWriter<reflection::ServerReflectionResponse,
                               reflection::ServerReflectionRequest>* stream) override {
    for (reflection::ServerReflectionRequest request; stream->Read(&request);) {
      reflection::ServerReflectionResponse response;
      response.set_valid_host(request.host());
      *response.mutable_original_request() = request;
      if (!Answer(request, response)) {
        response.mutable_error_response()->set_error_code(grpc::StatusCode::NOT_FOUND);
        response.mutable_error_response()->set_error_message("not found");
      }
      if (!stream->Write(response)) break;
    }
    return grpc::Status::OK;
  }

 private:
  bool Answer(const reflection::ServerReflectionRequest& request,
              reflection::ServerReflectionResponse& response) const {
    const DescriptorPool& pool = *DescriptorPool::generated_pool();
    if (request.has_list_services()) {
      for (const std::string& name : services_)
        response.mutable_list_services_response()->add_service()->set_name(name);
      return true;
    }
    // No message of the API has extensions.
    if (request.has_all_extension_numbers_of_type()) {
      const std::string& type = request.all_extension_numbers_of_type();
      response.mutable_all_extension_numbers_response()->set_base_type_name(type);
      return pool.FindMessageTypeByName(type) != nullptr;
    }
    const FileDescriptor* file =
        request.has_file_by_filename()
            ? pool.FindFileByName(request.file_by_filename())
            : pool.FindFileContainingSymbol(request.file_containing_symbol());
    if (file != nullptr) AddFile(file, *response.mutable_file_descriptor_response());
    return file != nullptr;
  }

  std::vector<std::string> services_;
};

}  // namespace

std::unique_ptr<grpc::Service> NewReflectionService(std::vector<std::string> services) {
  return std::make_unique<ReflectionService>(std::move(services));
}

}  // namespace ahpack
