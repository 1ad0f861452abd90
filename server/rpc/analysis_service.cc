#include "ahpack/server/rpc/analysis_service.h"

#include "ahpack/core/analysis/certificate.h"
#include "ahpack/core/analysis/frozen.h"
#include "ahpack/core/base/status.h"
#include "ahpack/core/parameters/builtin.h"
#include "ahpack/proto/convert.h"
#include "ahpack/server/rpc/measurements.h"
#include "ahpack/server/rpc/paging.h"

namespace ahpack {
namespace {

using ResultWriter = grpc::ServerWriter<v1::VerifyRatioResponse>;

absl::StatusOr<ParameterSet> BuiltinSet(const std::string& name) {
  AHPACK_ASSIGN(const ParameterSet* set,
                FindParameterSet(name.empty() ? kDefaultParameters : name));
  return *set;
}

absl::StatusOr<ParameterSet> RequestedSet(const v1::VerifyRatioRequest& request) {
  if (!request.has_custom_parameters()) return BuiltinSet(request.parameter_set());
  const std::string& name = request.custom_parameters().name();
  if (name.size() > kMaxNameBytes)
    return Invalid("the set's name is over the limit of {} bytes", kMaxNameBytes);
  AHPACK_ASSIGN(ParameterSet set, FromProto(request.custom_parameters()));
  // No verdict or certificate may pass for that of a built-in set.
  const auto builtin = FindParameterSet(name);
  if (name.empty() || (builtin.ok() && (*builtin)->classes() != set.classes()))
    return ParameterSet::Create("custom", set.classes());
  return set;
}

absl::StatusOr<VerifyOptions> RequestedOptions(const v1::VerifyRatioRequest& request,
                                               const ParameterSet& set) {
  VerifyOptions options;
  AHPACK_ASSIGN(options.max_ratio, ParseField("max_ratio", request.max_ratio()));
  if (std::cmp_greater(request.witnesses_size(), kMaxClasses + kMaxTypes)) {
    return Invalid("{} witnesses are more than any set has scenarios", request.witnesses_size());
  }
  for (const v1::Witness& witness : request.witnesses()) {
    AHPACK_ASSIGN(options.witnesses.emplace_back(), FromProto(witness));
  }
  if (const auto frozen = FindFrozenAnalysis(set.name());
      frozen.ok() && options.max_ratio && options.witnesses.empty()) {
    options.witnesses = (*frozen)->witnesses;
  }
  return options;
}

v1::ScenarioResult ToResult(const ScenarioProof& proof, size_t index, size_t count) {
  v1::ScenarioResult result;
  result.set_index(static_cast<int>(index));
  result.set_scenario_count(static_cast<int>(count));
  *result.mutable_witness() = ToProto(proof.witness);
  result.set_threshold_class(proof.threshold_class);
  *result.mutable_bound() = ToProto(proof.bound);
  *result.mutable_heaviest_pattern() = ToProto(proof.heaviest);
  return result;
}

// The JSON is ASCII, so it can be cut anywhere.
void WriteCertificate(const std::string& json, ResultWriter& writer) {
  v1::VerifyRatioResponse response;
  for (size_t from = 0; from < json.size(); from += kPageBytes) {
    response.set_certificate_part(json.substr(from, kPageBytes));
    writer.Write(response);
  }
}

void WriteVerdict(const ParameterSet& set, const Proof& proof, const std::optional<Rational>& claim,
                  ResultWriter& writer) {
  v1::VerifyRatioResponse response;
  v1::Verdict& verdict = *response.mutable_verdict();
  verdict.set_proved(!claim || proof.bound() <= *claim);
  *verdict.mutable_bound() = ToProto(proof.bound());
  if (claim) *verdict.mutable_claim() = ToProto(*claim);
  verdict.set_additive_constant(proof.additive_constant);
  *verdict.mutable_worst_scenario() =
      ToResult(proof.scenarios[proof.worst], proof.worst, proof.scenarios.size());
  if (proof.floor) *verdict.mutable_floor() = ToProto(Fraction(*proof.floor, kFloorScale));
  verdict.set_parameter_set(set.name());
  writer.Write(response);
}

}  // namespace

grpc::Status AnalysisService::VerifyRatio(grpc::ServerContext* context,
                                          const v1::VerifyRatioRequest* request,
                                          ResultWriter* writer) {
  return gate_.Run("VerifyRatio", *context, [&](const std::string& /*owner*/) -> absl::Status {
    AHPACK_ASSIGN(const ParameterSet set, RequestedSet(*request));
    AHPACK_ASSIGN(const std::optional<Rational> claim, ParseField("claim", request->claim()));
    AHPACK_ASSIGN(VerifyOptions options, RequestedOptions(*request, set));
    options.poll = [&] { return gate_.Poll(*context); };
    options.on_scenario = [&, index = size_t{0}](const ScenarioProof& scenario,
                                                 size_t count) mutable {
      v1::VerifyRatioResponse response;
      *response.mutable_scenario() = ToResult(scenario, index++, count);
      writer->Write(response);
    };
    AHPACK_ASSIGN(const Proof proof, pool_.Run(set, options));
    if (request->include_certificate())
      WriteCertificate(ToJson(MakeCertificate(set, proof)), *writer);
    WriteVerdict(set, proof, claim, *writer);
    return absl::OkStatus();
  });
}

grpc::Status AnalysisService::AuditSession(grpc::ServerContext* context,
                                           const v1::AuditSessionRequest* request,
                                           v1::AuditSessionResponse* response) {
  return gate_.Run("AuditSession", *context, [&](const std::string& owner) -> absl::Status {
    AHPACK_ASSIGN(const SessionAudit audited,
                  ahpack::AuditSession(sessions_, {owner, request->session_id()},
                                       [&] { return gate_.Poll(*context); }));
    *response = ToProto(audited);
    return absl::OkStatus();
  });
}

grpc::Status AnalysisService::AssessSession(grpc::ServerContext* context,
                                            const v1::AssessSessionRequest* request,
                                            v1::AssessSessionResponse* response) {
  return gate_.Run("AssessSession", *context, [&](const std::string& owner) -> absl::Status {
    const SessionKey key{owner, request->session_id()};
    AHPACK_ASSIGN(const std::chrono::microseconds effort, EffortOf(*request));
    // An unknown session should not wait its turn, nor should one be loaded at low priority.
    AHPACK_TRY(
        sessions_.With(key, "", [](Session& session) { return session.OpenHistory().status(); }));
    const auto assess = [&](const VerificationPool::Poll& poll) -> absl::Status {
      // Checking what the search has found takes time too.
      constexpr std::chrono::milliseconds kMargin(750);
      AHPACK_ASSIGN(const SessionSizes sizes, TallySession(sessions_, key, poll));
      const std::chrono::nanoseconds left =
          context->deadline() - std::chrono::system_clock::now() - kMargin;
      const auto deadline =
          std::chrono::steady_clock::now() + std::min<std::chrono::nanoseconds>(effort, left);
      AHPACK_ASSIGN(*response, AssessSizes(sizes, deadline, poll));
      return absl::OkStatus();
    };
    return pool_.Run(assess, [&] { return gate_.Poll(*context); });
  });
}

grpc::Status AnalysisService::ListParameterSets(grpc::ServerContext* context,
                                                const v1::ListParameterSetsRequest* request,
                                                v1::ListParameterSetsResponse* response) {
  return gate_.Run(
      "ListParameterSets", *context, [&](const std::string& /*owner*/) -> absl::Status {
        const std::vector<ParameterSet>& sets = BuiltinParameterSets();
        const PageTokens tokens("parameter sets");
        AHPACK_ASSIGN(const int count, PageSize(request->page_size(), 100, 100));
        AHPACK_ASSIGN(std::int64_t next, tokens.ReadNumber(request->page_token(), 0));
        for (; next < std::ssize(sets) && response->parameter_sets_size() < count; ++next) {
          AHPACK_ASSIGN(const FrozenAnalysis* analysis, FindFrozenAnalysis(sets[next].name()));
          AHPACK_ASSIGN(const FrozenBound bound, ProveFrozen(*analysis, std::nullopt));
          v1::ParameterSetSummary& summary = *response->add_parameter_sets();
          summary.set_name(sets[next].name());
          summary.set_class_count(static_cast<int>(sets[next].classes().size()) + 1);
          summary.set_scenario_count(static_cast<int>(analysis->witnesses.size()));
          *summary.mutable_ratio() = ToProto(bound.ratio);
        }
        if (next < std::ssize(sets)) response->set_next_page_token(tokens.Make(next));
        return absl::OkStatus();
      });
}

grpc::Status AnalysisService::GetParameterSet(grpc::ServerContext* context,
                                              const v1::GetParameterSetRequest* request,
                                              v1::GetParameterSetResponse* response) {
  return gate_.Run("GetParameterSet", *context, [&](const std::string& /*owner*/) -> absl::Status {
    AHPACK_ASSIGN(const ParameterSet set, BuiltinSet(request->name()));
    *response->mutable_parameter_set() = ToProto(set);
    return absl::OkStatus();
  });
}

}  // namespace ahpack
