#include "ahpack/server/rpc/measurements.h"

#include "ahpack/core/assess/assess.h"
#include "ahpack/core/base/status.h"
#include "ahpack/proto/convert.h"
#include "ahpack/server/rpc/messages.h"

namespace ahpack {

v1::AuditSessionResponse ToProto(const SessionAudit& audited) {
  const Audit& audit = audited.audit;
  v1::AuditSessionResponse response;
  response.set_holds(audit.holds);
  response.set_bin_count(audit.bins);
  *response.mutable_total_weight() = ToProto(audit.total_weight);
  response.set_psi(audit.psi);
  response.set_allowance(audit.allowance);
  *response.mutable_a() = ToProto(audit.a);
  *response.mutable_witness() = ToProto(audit.witness);
  if (audit.least_credit) *response.mutable_least_credit() = ToProto(*audit.least_credit);
  response.set_overruled_item_count(audited.overruled_items);
  response.set_excused_bin_count(audit.excused_bins);
  return response;
}

absl::StatusOr<std::chrono::microseconds> EffortOf(const v1::AssessSessionRequest& request) {
  constexpr std::chrono::seconds kUsual(10);
  constexpr std::chrono::seconds kMost(600);
  if (!request.has_effort()) return kUsual;
  const std::chrono::seconds whole(request.effort().seconds());
  const std::chrono::microseconds rest(request.effort().nanos() / 1000);
  if (whole.count() < 0 || request.effort().nanos() < 0 || whole > kMost || whole + rest > kMost)
    return Invalid("the effort must be from 0 to {} seconds", kMost.count());
  return whole + rest;
}

absl::StatusOr<v1::AssessSessionResponse> AssessSizes(
    const SessionSizes& sizes, std::chrono::steady_clock::time_point deadline,
    const std::function<absl::Status()>& poll) {
  AHPACK_ASSIGN(const Assessment bounds,
                Assess(sizes.tally,
                       {.max_items_per_bin = sizes.info.settings.packing.limits.max_items_per_bin,
                        .known_bin_count = sizes.bins,
                        .deadline = deadline,
                        .poll = poll}));
  const auto over = [&](std::int64_t optimum) {
    return ToProto(optimum == 0 ? Fraction(1) : Fraction(sizes.bins, optimum));
  };
  v1::AssessSessionResponse response;
  response.set_optimum_at_least(bounds.optimum_at_least);
  response.set_optimum_at_most(bounds.optimum_at_most);
  response.set_effort_exhausted(bounds.effort_exhausted);
  response.set_bin_count(sizes.bins);
  response.set_item_count(sizes.tally.item_count());
  response.set_first_sequence(sizes.first_sequence);
  *response.mutable_ratio_at_least() = over(bounds.optimum_at_most);
  *response.mutable_ratio_at_most() = over(bounds.optimum_at_least);
  if (const v1::Session session = ToProto(sizes.info); session.has_guarantee()) {
    *response.mutable_proved_ratio() = session.guarantee().ratio();
    response.set_additive_constant(session.guarantee().additive_constant());
  }
  return response;
}

}  // namespace ahpack
