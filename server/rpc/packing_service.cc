#include "ahpack/server/rpc/packing_service.h"

#include "ahpack/core/base/status.h"
#include "ahpack/server/rpc/messages.h"
#include "ahpack/server/rpc/paging.h"
#include "ahpack/server/rpc/queries.h"

namespace ahpack {
namespace {

template <class Response>
auto DescribeInto(Response* response) {
  return [response](const SessionState& state) {
    *response->mutable_session() = ToProto(state);
    return absl::OkStatus();
  };
}

}  // namespace

template <class Request, class Response>
grpc::Status PackingService::Page(const char* method, grpc::ServerContext& context,
                                  const Request& request, Response& response) {
  return gate_.Run(method, context, [&](const std::string& owner) {
    return sessions_.Query({owner, request.session_id()}, [&](const SessionState& state) {
      return Answer(state, request, response);
    });
  });
}

grpc::Status PackingService::CreateSession(grpc::ServerContext* context,
                                           const v1::CreateSessionRequest* request,
                                           v1::CreateSessionResponse* response) {
  return gate_.Run("CreateSession", *context, [&](const std::string& owner) -> absl::Status {
    AHPACK_ASSIGN(SessionSettings settings, ToSettings(*request));
    AHPACK_ASSIGN(const std::string id,
                  sessions_.Create({owner, request->session_id()}, std::move(settings)));
    return sessions_.Query({owner, id}, DescribeInto(response));
  });
}

grpc::Status PackingService::PackBatch(grpc::ServerContext* context,
                                       const v1::PackBatchRequest* request,
                                       v1::PackBatchResponse* response) {
  return gate_.Run("PackBatch", *context, [&](const std::string& owner) {
    const Batch batch = ToBatch(*request, request->ByteSizeLong());
    const PackOutcome outcome = sessions_.Pack({owner, request->session_id()}, {&batch, 1});
    if (outcome.status.ok()) FillResponse(outcome.receipts[0], *response);
    return outcome.status;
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

grpc::Status PackingService::FinishSession(grpc::ServerContext* context,
                                           const v1::FinishSessionRequest* request,
                                           v1::FinishSessionResponse* response) {
  return gate_.Run("FinishSession", *context, [&](const std::string& owner) {
    return sessions_.Finish({owner, request->session_id()}, request->session_uid(),
                            DescribeInto(response));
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
