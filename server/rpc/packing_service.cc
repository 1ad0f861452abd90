#include "ahpack/server/rpc/packing_service.h"

#include "ahpack/core/base/status.h"
#include "ahpack/proto/convert.h"
#include "ahpack/server/rpc/messages.h"
#include "ahpack/server/rpc/paging.h"
#include "ahpack/server/rpc/queries.h"
#include "ahpack/server/session/codec.h"

namespace ahpack {
namespace {

template <class Response>
auto DescribeInto(Response* response) {
  return [response](const SessionState& state, const Past& /*past*/) {
    *response->mutable_session() = ToProto(state);
    return absl::OkStatus();
  };
}

}  // namespace

PackingService::PackingService(SessionManager& sessions, const Gate& gate, StreamCount& streams)
    : sessions_(sessions), gate_(gate), streams_(streams) {
  // As the generated class WithSplitStreamingMethod_WatchBins does.
  MarkMethodStreamed(
      google::protobuf::DescriptorPool::generated_pool()
          ->FindMethodByName(std::string(v1::PackingService::service_full_name()) + ".WatchBins")
          ->index(),
      new grpc::internal::SplitServerStreamingHandler<v1::WatchBinsRequest, grpc::ByteBuffer>(
          [this](grpc::ServerContext* context, WatchCall* call) {
            return ServeWatch(*context, *call);
          }));
}

template <class Request, class Response>
grpc::Status PackingService::Page(const char* method, grpc::ServerContext& context,
                                  const Request& request, Response& response) {
  return gate_.Run(method, context, [&](const std::string& owner) {
    return sessions_.With({owner, request.session_id()}, "", [&](Session& session) {
      response.Clear();
      return Answer(session, request, response);
    });
  });
}

template <class Request>
grpc::Status PackingService::Change(const char* method, grpc::ServerContext& context,
                                    const Request& request,
                                    absl::FunctionRef<absl::Status(SessionState&)> change) {
  return gate_.Run(method, context, [&](const std::string& owner) {
    return sessions_.Write({owner, request.session_id()}, request.session_uid(), change);
  });
}

grpc::Status PackingService::CreateSession(grpc::ServerContext* context,
                                           const v1::CreateSessionRequest* request,
                                           v1::CreateSessionResponse* response) {
  return gate_.Run("CreateSession", *context, [&](const std::string& owner) -> absl::Status {
    const std::int64_t start = NowMicros();
    AHPACK_ASSIGN(SessionSettings settings, FromProto(*request));
    AHPACK_ASSIGN(const SessionInfo info,
                  sessions_.Create({owner, request->session_id()}, std::move(settings)));
    *response->mutable_session() = ToProto(info);
    if (info.create_time_micros >= start && info.totals.items == 0) return absl::OkStatus();
    // It was there already, and may have producers and consumers. If it has just gone, the answer
    // is as of a moment ago.
    const absl::Status status =
        sessions_.With({owner, info.id}, UidText(info.uid),
                       [&](Session& session) { return session.Query(DescribeInto(response)); });
    return absl::IsNotFound(status) || Reason(status) == "SESSION_REPLACED" ? absl::OkStatus()
                                                                            : status;
  });
}

grpc::Status PackingService::PackBatch(grpc::ServerContext* context,
                                       const v1::PackBatchRequest* request,
                                       v1::PackBatchResponse* response) {
  return gate_.Run("PackBatch", *context, [&](const std::string& owner) -> absl::Status {
    const Batch batch = ToBatch(*request, request->ByteSizeLong());
    const PackOutcome outcome = sessions_.Pack({owner, request->session_id()}, {&batch, 1});
    AHPACK_TRY(outcome.status);
    const Receipt& receipt = outcome.receipts[0];
    response->mutable_bins()->Assign(receipt.bins.begin(), receipt.bins.end());
    response->mutable_sealed_bins()->Assign(receipt.sealed_bins.begin(), receipt.sealed_bins.end());
    response->set_next_offset(receipt.next_offset);
    return absl::OkStatus();
  });
}

grpc::Status PackingService::GetSession(grpc::ServerContext* context,
                                        const v1::GetSessionRequest* request,
                                        v1::GetSessionResponse* response) {
  return gate_.Run("GetSession", *context, [&](const std::string& owner) {
    return sessions_.Query({owner, request->session_id()}, DescribeInto(response));
  });
}

grpc::Status PackingService::ListSessions(grpc::ServerContext* context,
                                          const v1::ListSessionsRequest* request,
                                          v1::ListSessionsResponse* response) {
  return gate_.Run("ListSessions", *context, [&](const std::string& owner) -> absl::Status {
    const PageTokens tokens("sessions " + owner);
    AHPACK_ASSIGN(const int count, PageSize(request->page_size(), 100, 1000));
    AHPACK_ASSIGN(const std::string after, tokens.Read(request->page_token()));
    AHPACK_ASSIGN(std::vector<SessionInfo> sessions, sessions_.List(owner, after, count + 1));
    if (std::ssize(sessions) > count) {
      sessions.pop_back();
      response->set_next_page_token(tokens.Make(sessions.back().id));
    }
    for (const SessionInfo& info : sessions) *response->add_sessions() = ToProto(info);
    return absl::OkStatus();
  });
}

grpc::Status PackingService::GetBin(grpc::ServerContext* context, const v1::GetBinRequest* request,
                                    v1::GetBinResponse* response) {
  return Page("GetBin", *context, *request, *response);
}

grpc::Status PackingService::ListBins(grpc::ServerContext* context,
                                      const v1::ListBinsRequest* request,
                                      v1::ListBinsResponse* response) {
  return Page("ListBins", *context, *request, *response);
}

grpc::Status PackingService::ListAssignments(grpc::ServerContext* context,
                                             const v1::ListAssignmentsRequest* request,
                                             v1::ListAssignmentsResponse* response) {
  return Page("ListAssignments", *context, *request, *response);
}

grpc::Status PackingService::SealBins(grpc::ServerContext* context,
                                      const v1::SealBinsRequest* request,
                                      v1::SealBinsResponse* response) {
  return Change("SealBins", *context, *request, [&](SessionState& state) -> absl::Status {
    AHPACK_ASSIGN(
        const std::int64_t sealed,
        state.SealBins({request->bins().data(), request->bins().data() + request->bins_size()},
                       request->before_bin()));
    response->set_sealed_count(sealed);
    return absl::OkStatus();
  });
}

grpc::Status PackingService::ServeWatch(grpc::ServerContext& context, WatchCall& call) {
  return gate_.Run("WatchBins", context, [&](const std::string& owner) -> absl::Status {
    // First, since the request may never come.
    AHPACK_ASSIGN(const StreamCount::Ticket ticket,
                  streams_.Admit(StreamCount::Kind::kWatcher, owner));
    v1::WatchBinsRequest request;
    if (!call.Read(&request))
      return Invalid("the request is not a valid WatchBinsRequest; its text must be UTF-8");
    std::int64_t reloads = 0;
    const auto poll = [&]() -> absl::Status {
      AHPACK_TRY(gate_.Recheck(context, owner, reloads));
      return gate_.Poll(context);
    };
    FeedStream stream(call, poll);
    return Watch(sessions_,
                 {.key = {owner, request.session_id()},
                  .uid = request.session_uid(),
                  .consumer = request.consumer(),
                  .from = request.has_from_sequence() ? std::optional(request.from_sequence())
                                                      : std::nullopt,
                  .cursor = request.cursor(),
                  .no_wait = request.no_wait()},
                 stream);
  });
}

grpc::Status PackingService::AcknowledgeBins(grpc::ServerContext* context,
                                             const v1::AcknowledgeBinsRequest* request,
                                             v1::AcknowledgeBinsResponse* response) {
  return gate_.Run("AcknowledgeBins", *context, [&](const std::string& owner) -> absl::Status {
    AHPACK_ASSIGN(const ConsumerState state,
                  Acknowledge(sessions_, {.key = {owner, request->session_id()},
                                          .uid = request->session_uid(),
                                          .consumer = request->consumer(),
                                          .from = request->next_sequence(),
                                          .cursor = request->cursor()}));
    v1::Consumer& consumer = *response->mutable_consumer();
    consumer.set_name(request->consumer());
    consumer.set_next_sequence(state.next_sequence);
    consumer.set_lag(state.lag);
    return absl::OkStatus();
  });
}

grpc::Status PackingService::DeleteConsumer(grpc::ServerContext* context,
                                            const v1::DeleteConsumerRequest* request,
                                            v1::DeleteConsumerResponse* /*response*/) {
  return Change("DeleteConsumer", *context, *request,
                [&](SessionState& state) { return state.DeleteConsumer(request->consumer()); });
}

grpc::Status PackingService::RetireProducer(grpc::ServerContext* context,
                                            const v1::RetireProducerRequest* request,
                                            v1::RetireProducerResponse* /*response*/) {
  return Change("RetireProducer", *context, *request,
                [&](SessionState& state) { return state.RetireProducer(request->producer()); });
}

grpc::Status PackingService::FinishSession(grpc::ServerContext* context,
                                           const v1::FinishSessionRequest* request,
                                           v1::FinishSessionResponse* response) {
  return Change("FinishSession", *context, *request, [&](SessionState& state) {
    state.Finish();
    *response->mutable_session() = ToProto(state);
    return absl::OkStatus();
  });
}

grpc::Status PackingService::DeleteSession(grpc::ServerContext* context,
                                           const v1::DeleteSessionRequest* request,
                                           v1::DeleteSessionResponse* /*response*/) {
  return gate_.Run("DeleteSession", *context, [&](const std::string& owner) {
    return sessions_.Delete({owner, request->session_id()}, request->session_uid());
  });
}

grpc::Status PackingService::GetServerInfo(grpc::ServerContext* context,
                                           const v1::GetServerInfoRequest* /*request*/,
                                           v1::GetServerInfoResponse* response) {
  return gate_.Run("GetServerInfo", *context, [&](const std::string& /*owner*/) {
    const Limits& limits = sessions_.limits();
    response->set_version(AHPACK_VERSION);
    response->set_max_batch_items(limits.max_batch_items);
    response->set_max_batch_bytes(limits.max_batch_bytes);
    response->set_max_label_bytes(limits.max_label_bytes);
    response->set_max_session_items(limits.max_session_items);
    return absl::OkStatus();
  });
}

}  // namespace ahpack
