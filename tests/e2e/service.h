// A real server for each test, which must stop cleanly at the end.
#pragma once

#include <google/protobuf/text_format.h>
#include <grpcpp/grpcpp.h>

#include <nlohmann/json.hpp>

#include "ahpack/client/client.h"
#include "ahpack/proto/convert.h"
#include "ahpack/tests/support/check.h"
#include "ahpack/tests/support/daemon.h"
#include "ahpack/tests/support/inputs.h"
#include "ahpack/tests/support/threads.h"
#include "ahpack/v1/analysis.grpc.pb.h"
#include "ahpack/v1/packing.grpc.pb.h"

namespace ahpack::test {

using Bins = std::vector<std::int64_t>;
using absl::StatusCode;
using nlohmann::json;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;

inline Client ClientOf(const std::string& address) {
  return Client::Connect({.server = address}).value();
}

inline v1::Session NewSession(const Client& client, const std::string& id,
                              const PackerOptions& options) {
  v1::CreateSessionRequest request;
  request.set_session_id(id);
  request.set_capacity(options.capacity);
  request.set_policy(ToProto(options.policy));
  if (options.allow_oversize) request.set_oversize_rule(v1::OVERSIZE_RULE_OWN_BIN);
  return client.CreateSession(request).value();
}

// The message that `text` describes, in Protobuf's text format.
template <class Message>
Message Parsed(const std::string& text) {
  Message message;
  EXPECT_TRUE(google::protobuf::TextFormat::ParseFromString(text, &message)) << text;
  return message;
}

// `settings` are those of a CreateSessionRequest, in that format.
inline v1::Session SessionWith(const Client& client, const std::string& settings) {
  return client.CreateSession(Parsed<v1::CreateSessionRequest>(settings)).value();
}

// The feed so far.
inline std::vector<v1::SealedBin> FeedOf(const Client& client, const v1::Session& session) {
  std::vector<v1::SealedBin> bins;
  EXPECT_OK(client.Watch(session, {.no_wait = true}, [&](const v1::SealedBin& bin) {
    bins.push_back(bin);
    return absl::OkStatus();
  }));
  return bins;
}

inline absl::Status FromGrpc(const grpc::Status& status, const grpc::ClientContext& context) {
  absl::Status result(static_cast<StatusCode>(status.error_code()), status.error_message());
  for (const auto& [key, value] : context.GetServerTrailingMetadata())
    result = WithDetail(result, {key.data(), key.size()}, {value.data(), value.size()});
  return result;
}

// The generated stubs, without the client library in between.
struct Stubs {
  using Packing = v1::PackingService::Stub;

  explicit Stubs(const std::string& address) {
    grpc::ChannelArguments arguments;
    arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
    arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);
    channel = grpc::CreateCustomChannel(address, grpc::InsecureChannelCredentials(), arguments);
    // A first connection can fail for no reason; see Connection::MakeFirstConnection.
    channel->WaitForConnected(std::chrono::system_clock::now() + std::chrono::seconds(10));
    packing = v1::PackingService::NewStub(channel);
    analysis = v1::AnalysisService::NewStub(channel);
  }

  template <class Request, class Response>
  absl::StatusOr<Response> Call(grpc::Status (Packing::*method)(grpc::ClientContext*,
                                                                const Request&, Response*),
                                const std::string& text) const {
    grpc::ClientContext context;
    Response response;
    AHPACK_TRY(FromGrpc((*packing.*method)(&context, Parsed<Request>(text), &response), context));
    return response;
  }

  // Any method, as a stream of messages. Those of other protos can be read as unknown fields.
  using Message = google::protobuf::Message;
  std::unique_ptr<grpc::ClientReaderWriter<Message, Message>> Open(
      const std::string& path, grpc::ClientContext& context) const {
    return std::unique_ptr<grpc::ClientReaderWriter<Message, Message>>(
        grpc::internal::ClientReaderWriterFactory<Message, Message>::Create(
            channel.get(), {path.c_str(), grpc::internal::RpcMethod::BIDI_STREAMING}, &context));
  }

  std::shared_ptr<grpc::Channel> channel;
  std::unique_ptr<Packing> packing;
  std::unique_ptr<v1::AnalysisService::Stub> analysis;
};

class Service : public testing::Test {
 protected:
  explicit Service(const Arguments& flags = {}) : daemon_(flags) {}

  void TearDown() override {
    if (!daemon_.running()) return;
    const Outcome outcome = daemon_.Stop();
    EXPECT_EQ(outcome.code, 0) << outcome.err;
  }

  Daemon daemon_;
  Client client_ = ClientOf(daemon_.address());
  Stubs stubs_{daemon_.address()};
};

// Producers that label each item with its origin, and remember what was acknowledged.
class Producers {
 public:
  Producers(int count, Size capacity) : capacity_(capacity), acknowledged_(count) {}

  // Streams producer `p`'s items until `enough`, and waits for the answers.
  void Produce(int p, const Client& client, const v1::Session& session,
               const std::function<bool(std::int64_t sent)>& enough);
  std::int64_t answered() const { return answered_; }
  std::multimap<std::string, std::int64_t> BinsByLabel() const;
  // Each acknowledged item is stored once, in its bin, and the stored order packs to those bins.
  void ExpectStored(const Client& client, const std::string& id,
                    const PackerOptions& options) const;

 private:
  Size capacity_;
  std::vector<Bins> acknowledged_;
  std::atomic<std::int64_t> answered_ = 0;
};

}  // namespace ahpack::test
