// The answers of AuditSession and AssessSession.
#pragma once

#include "ahpack/server/session/measure.h"
#include "ahpack/v1/analysis.pb.h"

namespace ahpack {

v1::AuditSessionResponse ToProto(const SessionAudit& audited);

// How long the request lets the search run.
absl::StatusOr<std::chrono::microseconds> EffortOf(const v1::AssessSessionRequest& request);

// Searches until `deadline`.
absl::StatusOr<v1::AssessSessionResponse> AssessSizes(
    const SessionSizes& sizes, std::chrono::steady_clock::time_point deadline,
    const std::function<absl::Status()>& poll);

}  // namespace ahpack
