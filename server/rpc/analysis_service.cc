#include "ahpack/server/rpc/analysis_service.h"

#include "ahpack/core/analysis/certificate.h"
#include "ahpack/core/analysis/frozen.h"
#include "ahpack/core/base/status.h"
#include "ahpack/core/parameters/builtin.h"
#include "ahpack/proto/convert.h"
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
  v1::Pattern& pattern = *result.mutable_heaviest_pattern();
  pattern.set_with_huge_item(proof.heaviest.with_huge_item);
  *pattern.mutable_sand() = ToProto(proof.heaviest.sand);
  for (const Pattern::Item& item : proof.heaviest.items) {
    v1::PatternItem& added = *pattern.add_items();
    *added.mutable_size() = ToProto(item.size);
    *added.mutable_weight() = ToProto(item.weight);
    added.set_count(item.count);
  }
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
    options.poll = [&] {
      return context->IsCancelled() ? absl::CancelledError("the call has ended") : absl::OkStatus();
    };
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
  const auto fill = [&](const SessionState& state) -> absl::Status {
    AHPACK_ASSIGN(const Audit audit, state.RunAudit());
    response->set_holds(audit.holds);
    response->set_bin_count(audit.bins);
    *response->mutable_total_weight() = ToProto(audit.total_weight);
    response->set_psi(audit.psi);
    response->set_allowance(audit.allowance);
    *response->mutable_a() = ToProto(audit.a);
    *response->mutable_witness() = ToProto(audit.witness);
    if (audit.least_credit) *response->mutable_least_credit() = ToProto(*audit.least_credit);
    response->set_overruled_item_count(state.info().totals.overruled_items);
    return absl::OkStatus();
  };
  return gate_.Run("AuditSession", *context, [&](const std::string& owner) {
    return sessions_.Query({owner, request->session_id()}, fill);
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
