// Between a session and its row in the store. A value that is damaged gives DATA_LOSS.
#pragma once

#include "ahpack/server/session/types.h"

namespace ahpack {

SessionRow EncodeRow(const std::string& owner, const SessionInfo& info);
// Leaves the totals empty.
absl::StatusOr<SessionInfo> DecodeSettings(const SessionRow& row);

std::string EncodeSummary(const SessionInfo& info);
absl::Status DecodeSummary(const SessionRow& row, SessionInfo& info);

// The uid as callers see it.
std::string UidText(Uid uid);
// OK if `expected` is empty or is the text of `uid`.
absl::Status CheckUid(Uid uid, std::string_view expected);

}  // namespace ahpack
