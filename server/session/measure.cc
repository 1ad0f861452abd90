#include "ahpack/server/session/measure.h"

#include "ahpack/core/base/status.h"

namespace ahpack {

absl::StatusOr<SessionAudit> AuditSession(SessionManager& sessions, const SessionKey& key,
                                          History::Poll poll) {
  SessionAudit result;
  AHPACK_TRY(sessions.With(key, "", [&](Session& session) -> absl::Status {
    const SessionSettings& settings = session.settings().settings;
    absl::StatusOr<Auditor> auditor;
    std::shared_ptr<Ledger> ledger;
    ItemFilter filter{.planned_only = true};
    AHPACK_TRY(poll());
    AHPACK_TRY(session.Query([&](const SessionState& state, const Past& past) -> absl::Status {
      auditor = state.BeginAudit();
      AHPACK_TRY(auditor.status());
      result.overruled_items = state.info().totals.overruled_items;
      filter.before_item = state.info().totals.items;
      if (settings.drop_shipped == 0) {
        if (auditor->needs_items()) ledger = past.ledger;
      } else if (const std::optional<ItemTally> tally = past.ledger->Tally()) {
        auditor->Add(*tally);
      }
      return absl::OkStatus();
    }));
    if (ledger) {
      const auto add = [&](Size size) { auditor->Add(settings.packing.limits.Taken(size)); };
      AHPACK_TRY(History({ledger, sessions.store(), sessions.store()})
                     .ReadSizes(filter, poll, add)
                     .status());
    }
    result.audit = auditor->Finish();
    return absl::OkStatus();
  }));
  return result;
}

absl::StatusOr<SessionSizes> TallySession(SessionManager& sessions, const SessionKey& key,
                                          History::Poll poll) {
  absl::StatusOr<SessionSizes> result;
  AHPACK_TRY(sessions.With(key, "", [&](Session& session) -> absl::Status {
    const PackerOptions& packing = session.settings().settings.packing;
    SessionSizes sizes{.tally = SizeTally(packing.capacity)};
    AHPACK_ASSIGN(History history, session.OpenHistory());
    const absl::StatusOr<Ledger::Extent> extent = history.ReadSizes(
        {}, poll, [&](Size size) { sizes.tally.Add(packing.limits.Taken(size)); });
    if (Reason(extent.status()) == "BINS_DROPPED")
      return absl::AbortedError("bins were dropped while they were being read; try again");
    AHPACK_TRY(extent.status());
    sizes.first_sequence = extent->dropped.sequence;
    sizes.bins = extent->bins - sizes.first_sequence;
    // Later than the items, so that its excused bins cover them.
    AHPACK_TRY(session.Query([&](const SessionState& state, const Past& /*past*/) {
      sizes.info = state.info();
      return absl::OkStatus();
    }));
    result = std::move(sizes);
    return absl::OkStatus();
  }));
  return result;
}

}  // namespace ahpack
