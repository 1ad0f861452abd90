// Pages of a session's bins and items. A page's cost does not depend on the size of the session.
#pragma once

#include "ahpack/server/session/session.h"
#include "ahpack/v1/packing.pb.h"

namespace ahpack {

absl::Status Answer(Session& session, const v1::GetBinRequest& request,
                    v1::GetBinResponse& response);
// Leaves the bins encoded, as unknown fields of `response`. Whoever parses it sees no difference.
absl::Status Answer(Session& session, const v1::ListBinsRequest& request,
                    v1::ListBinsResponse& response);
absl::Status Answer(Session& session, const v1::ListAssignmentsRequest& request,
                    v1::ListAssignmentsResponse& response);

}  // namespace ahpack
