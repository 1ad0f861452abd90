// Audits and assessments. They hold a session's lock only for a moment, whatever its size.
#pragma once

#include "ahpack/core/assess/tally.h"
#include "ahpack/server/session/manager.h"

namespace ahpack {

struct SessionAudit {
  Audit audit;
  std::int64_t overruled_items = 0;
};

// An error from `poll` ends either with that error.
absl::StatusOr<SessionAudit> AuditSession(SessionManager& sessions, const SessionKey& key,
                                          History::Poll poll);

// The items of the open bins, and of the sealed ones from `first_sequence` on.
struct SessionSizes {
  SessionInfo info;
  SizeTally tally;
  std::int64_t bins = 0;
  std::int64_t first_sequence = 0;
};

absl::StatusOr<SessionSizes> TallySession(SessionManager& sessions, const SessionKey& key,
                                          History::Poll poll);

}  // namespace ahpack
