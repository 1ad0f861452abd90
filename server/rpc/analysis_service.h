// AnalysisService: validate, call, convert.
#pragma once

#include "ahpack/server/net/gate.h"
#include "ahpack/server/rpc/verification_pool.h"
#include "ahpack/v1/analysis.grpc.pb.h"

namespace ahpack {

class AnalysisService final : public v1::AnalysisService::Service {
 public:
  AnalysisService(SessionManager& sessions, VerificationPool& pool, const Gate& gate)
      : sessions_(sessions), pool_(pool), gate_(gate) {}

  grpc::Status VerifyRatio(grpc::ServerContext* context, const v1::VerifyRatioRequest* request,
                           grpc::ServerWriter<v1::VerifyRatioResponse>* writer) override;
  grpc::Status AuditSession(grpc::ServerContext* context, const v1::AuditSessionRequest* request,
                            v1::AuditSessionResponse* response) override;
  grpc::Status AssessSession(grpc::ServerContext* context, const v1::AssessSessionRequest* request,
                             v1::AssessSessionResponse* response) override;
  grpc::Status ListParameterSets(grpc::ServerContext* context,
                                 const v1::ListParameterSetsRequest* request,
                                 v1::ListParameterSetsResponse* response) override;
  grpc::Status GetParameterSet(grpc::ServerContext* context,
                               const v1::GetParameterSetRequest* request,
                               v1::GetParameterSetResponse* response) override;

 private:
  SessionManager& sessions_;
  VerificationPool& pool_;
  const Gate& gate_;
};

}  // namespace ahpack
