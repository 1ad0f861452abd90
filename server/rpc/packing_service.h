// PackingService, but for Pack, which PackStreams serves.
#pragma once

#include "ahpack/server/net/gate.h"
#include "ahpack/server/net/stream_count.h"
#include "ahpack/server/rpc/feed_stream.h"
#include "ahpack/v1/packing.grpc.pb.h"

namespace ahpack {

class PackingService final
    : public v1::PackingService::WithRawMethod_Pack<v1::PackingService::Service> {
 public:
  PackingService(SessionManager& sessions, const Gate& gate, StreamCount& streams);

  grpc::Status CreateSession(grpc::ServerContext* context, const v1::CreateSessionRequest* request,
                             v1::CreateSessionResponse* response) override;
  grpc::Status PackBatch(grpc::ServerContext* context, const v1::PackBatchRequest* request,
                         v1::PackBatchResponse* response) override;
  grpc::Status GetSession(grpc::ServerContext* context, const v1::GetSessionRequest* request,
                          v1::GetSessionResponse* response) override;
  grpc::Status ListSessions(grpc::ServerContext* context, const v1::ListSessionsRequest* request,
                            v1::ListSessionsResponse* response) override;
  grpc::Status GetBin(grpc::ServerContext* context, const v1::GetBinRequest* request,
                      v1::GetBinResponse* response) override;
  grpc::Status ListBins(grpc::ServerContext* context, const v1::ListBinsRequest* request,
                        v1::ListBinsResponse* response) override;
  grpc::Status ListAssignments(grpc::ServerContext* context,
                               const v1::ListAssignmentsRequest* request,
                               v1::ListAssignmentsResponse* response) override;
  grpc::Status SealBins(grpc::ServerContext* context, const v1::SealBinsRequest* request,
                        v1::SealBinsResponse* response) override;
  grpc::Status AcknowledgeBins(grpc::ServerContext* context,
                               const v1::AcknowledgeBinsRequest* request,
                               v1::AcknowledgeBinsResponse* response) override;
  grpc::Status DeleteConsumer(grpc::ServerContext* context,
                              const v1::DeleteConsumerRequest* request,
                              v1::DeleteConsumerResponse* response) override;
  grpc::Status RetireProducer(grpc::ServerContext* context,
                              const v1::RetireProducerRequest* request,
                              v1::RetireProducerResponse* response) override;
  grpc::Status FinishSession(grpc::ServerContext* context, const v1::FinishSessionRequest* request,
                             v1::FinishSessionResponse* response) override;
  grpc::Status DeleteSession(grpc::ServerContext* context, const v1::DeleteSessionRequest* request,
                             v1::DeleteSessionResponse* response) override;
  grpc::Status GetServerInfo(grpc::ServerContext* context, const v1::GetServerInfoRequest* request,
                             v1::GetServerInfoResponse* response) override;

 private:
  // In place of the generated WatchBins, which cannot send bytes that are ready made.
  grpc::Status ServeWatch(grpc::ServerContext& context, WatchCall& call);
  template <class Request, class Response>
  grpc::Status Page(const char* method, grpc::ServerContext& context, const Request& request,
                    Response& response);
  template <class Request>
  grpc::Status Change(const char* method, grpc::ServerContext& context, const Request& request,
                      absl::FunctionRef<absl::Status(SessionState&)> change);

  SessionManager& sessions_;
  const Gate& gate_;
  StreamCount& streams_;
};

}  // namespace ahpack
