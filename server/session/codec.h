// Between a session and the bytes in its store. Each value ends with a checksum that also covers
// where it belongs, so one that is damaged, moved or from another session gives DATA_LOSS.
#pragma once

#include "ahpack/log/v1/log.pb.h"
#include "ahpack/server/session/types.h"

namespace ahpack {

SessionRow EncodeRow(const std::string& owner, const SessionInfo& info);
// Leaves the totals empty.
absl::StatusOr<SessionInfo> DecodeSettings(const SessionRow& row);

std::string EncodeSummary(const SessionInfo& info);
absl::Status DecodeSummary(const SessionRow& row, SessionInfo& info);

std::string EncodeRecord(Uid uid, std::int64_t position, const log::v1::Record& record);
absl::Status DecodeRecord(Uid uid, std::int64_t position, std::string_view bytes,
                          log::v1::Record& record);

// The uid as callers see it.
std::string UidText(Uid uid);
// OK if `expected` is empty or is the text of `uid`.
absl::Status CheckUid(Uid uid, std::string_view expected);

}  // namespace ahpack
