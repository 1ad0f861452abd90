#include "ahpack/tests/bench/load.h"

#include <fmt/core.h>
#include <grpcpp/grpcpp.h>

#include <latch>

#include "ahpack/tests/support/threads.h"

namespace ahpack::test {
namespace {

constexpr const char* kLabelEcho = "/Echo/Labels";
using LabelStream = grpc::ServerReaderWriter<v1::PackRequest, v1::PackRequest>;

class Echo final : public v1::PackingService::Service {
 public:
  Echo() {
    const auto echo = [](Echo*, grpc::ServerContext*, LabelStream* stream) {
      for (v1::PackRequest request; stream->Read(&request);) stream->Write(request);
      return grpc::Status::OK;
    };
    AddMethod(new grpc::internal::RpcServiceMethod(
        kLabelEcho, grpc::internal::RpcMethod::BIDI_STREAMING,
        new grpc::internal::BidiStreamingHandler<Echo, v1::PackRequest, v1::PackRequest>(echo,
                                                                                         this)));
  }

  grpc::Status Pack(grpc::ServerContext* /*context*/,
                    grpc::ServerReaderWriter<v1::PackResponse, v1::PackRequest>* stream) override {
    v1::PackResponse response;
    for (v1::PackRequest request; stream->Read(&request); stream->Write(response))
      response.mutable_bins()->Swap(request.mutable_sizes());
    return grpc::Status::OK;
  }
};

std::shared_ptr<grpc::Channel> LoopbackChannel(const std::string& address) {
  grpc::ChannelArguments arguments;
  arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  arguments.SetInt(GRPC_ARG_ENABLE_RETRIES, 0);
  arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);
  return grpc::CreateCustomChannel(address, grpc::InsecureChannelCredentials(), arguments);
}

void Require(const grpc::Status& status) {
  if (!status.ok()) throw std::runtime_error(status.error_message());
}

template <class Response>
double Pipeline(grpc::ClientReaderWriter<v1::PackRequest, Response>& call,
                const std::string& session, const Sizes& sizes, bool labelled) {
  constexpr size_t kBatch = 8192;
  const double seconds = Seconds([&] {
    std::jthread writer([&] {
      v1::PackRequest request;
      request.set_session_id(session);
      Random random(1);
      while (labelled && request.labels_size() < static_cast<int>(kBatch))
        request.add_labels(fmt::format("{:018x}{:018x}", random.Between(0, INT64_MAX - 1),
                                       random.Between(0, INT64_MAX - 1)));
      for (size_t first = 0; first < sizes.size(); first += kBatch) {
        request.mutable_sizes()->Assign(sizes.data() + first,
                                        sizes.data() + std::min(first + kBatch, sizes.size()));
        while (request.labels_size() > request.sizes_size()) request.mutable_labels()->RemoveLast();
        call.Write(request);
      }
      call.WritesDone();
    });
    for (Response response; call.Read(&response);) {
    }
    writer.join();
    Require(call.Finish());
  });
  return static_cast<double>(sizes.size()) / seconds;
}

}  // namespace

void ServeEcho() {
  Echo echo;
  int port = 0;
  const auto server = grpc::ServerBuilder()
                          .AddListeningPort("127.0.0.1:0", grpc::InsecureServerCredentials(), &port)
                          .RegisterService(&echo)
                          .BuildAndStart();
  fmt::print(stderr, "echo on 127.0.0.1:{}\n", port);
  server->Wait();
}

double Seconds(const std::function<void()>& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

double Quantile(std::vector<double> values, double share) {
  std::ranges::sort(values);
  return values.at(
      std::min(static_cast<size_t>(share * static_cast<double>(values.size())), values.size() - 1));
}

Load::Load(const std::string& address, std::string token)
    : token_(std::move(token)), channel_(LoopbackChannel(address)), stub_(channel_) {}

std::unique_ptr<grpc::ClientContext> Load::NewContext() const {
  auto context = std::make_unique<grpc::ClientContext>();
  context->set_wait_for_ready(true);
  if (!token_.empty()) context->AddMetadata("authorization", "Bearer " + token_);
  return context;
}

double Load::Stream(const std::string& session, const Sizes& sizes, bool labelled) {
  const auto context = NewContext();
  return Pipeline(*stub_.Pack(context.get()), session, sizes, labelled);
}

double Load::EchoLabels(const Sizes& sizes) {
  const auto context = NewContext();
  const std::unique_ptr<grpc::ClientReaderWriter<v1::PackRequest, v1::PackRequest>> call(
      grpc::internal::ClientReaderWriterFactory<v1::PackRequest, v1::PackRequest>::Create(
          channel_.get(), {kLabelEcho, grpc::internal::RpcMethod::BIDI_STREAMING}, context.get()));
  return Pipeline(*call, "", sizes, true);
}

double Load::PackOne(const std::string& session, Size size) {
  v1::PackBatchRequest request;
  request.set_session_id(session);
  request.add_sizes(size);
  v1::PackBatchResponse response;
  return Seconds([&] { Require(stub_.PackBatch(NewContext().get(), request, &response)); });
}

std::vector<double> Load::RoundTrips(const std::string& session, int count) {
  const auto context = NewContext();
  const auto call = stub_.Pack(context.get());
  v1::PackRequest request;
  request.set_session_id(session);
  request.add_sizes(0);
  v1::PackResponse response;
  std::vector<double> times;
  for (const Size size : Uniform(1, count, 1, 8192)) {
    request.set_sizes(0, size);
    times.push_back(
        Seconds([&] { static_cast<void>(call->Write(request) && call->Read(&response)); }));
  }
  call->WritesDone();
  Require(call->Finish());
  return times;
}

double Load::ManyRoundTrips(const std::vector<std::string>& sessions, int count) {
  const auto streams = static_cast<int>(sessions.size());
  std::latch ready(streams);
  return streams * count / Seconds([&] {
           InParallel(streams, [&](int i) {
             ready.arrive_and_wait();
             RoundTrips(sessions[i], count);
           });
         });
}

}  // namespace ahpack::test
