#include "ahpack/tests/bench/load.h"

#include <fmt/core.h>
#include <grpcpp/grpcpp.h>

#include <latch>

#include "ahpack/tests/support/threads.h"

namespace ahpack::test {
namespace {

using PackCall = grpc::ClientReaderWriter<v1::PackRequest, v1::PackResponse>;

class Echo final : public v1::PackingService::Service {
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
  return grpc::CreateCustomChannel(address, grpc::InsecureChannelCredentials(), arguments);
}

void Finish(PackCall& call) {
  if (const grpc::Status status = call.Finish(); !status.ok())
    throw std::runtime_error(status.error_message());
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

double Median(std::vector<double> values) {
  std::ranges::sort(values);
  return values.at(values.size() / 2);
}

Load::Load(const std::string& address) : stub_(LoopbackChannel(address)) {}

double Load::Stream(const std::string& session, const Sizes& sizes) {
  constexpr size_t kBatch = 8192;
  std::int64_t answered = 0;
  const double seconds = Seconds([&] {
    grpc::ClientContext context;
    const auto call = stub_.Pack(&context);
    std::jthread writer([&] {
      v1::PackRequest request;
      request.set_session_id(session);
      for (size_t first = 0; first < sizes.size(); first += kBatch) {
        request.mutable_sizes()->Assign(sizes.data() + first,
                                        sizes.data() + std::min(first + kBatch, sizes.size()));
        call->Write(request);
      }
      call->WritesDone();
    });
    for (v1::PackResponse response; call->Read(&response);) answered += response.bins_size();
    writer.join();
    Finish(*call);
  });
  return static_cast<double>(answered) / seconds;
}

std::vector<double> Load::RoundTrips(const std::string& session, int count) {
  grpc::ClientContext context;
  const auto call = stub_.Pack(&context);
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
  Finish(*call);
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
