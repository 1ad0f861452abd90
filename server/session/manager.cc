#include "ahpack/server/session/manager.h"

#include <absl/strings/ascii.h>

#include <algorithm>
#include <random>

#include "ahpack/core/base/status.h"
#include "ahpack/core/base/text.h"
#include "ahpack/server/session/codec.h"

namespace ahpack {
namespace {

Uid NewUid() {
  std::random_device entropy;
  return std::uniform_int_distribution<Uid>(1)(entropy);
}

absl::Status CheckId(const std::string& id) {
  const auto allowed = [](char c) {
    return absl::ascii_isalnum(c) || c == '.' || c == '_' || c == '-' || c == ':';
  };
  if (!id.empty() && id.size() <= kMaxNameBytes && std::ranges::all_of(id, allowed))
    return absl::OkStatus();
  return Error(absl::StatusCode::kInvalidArgument, "INVALID_SESSION_ID",
               "the session id {} must be 1 to {} letters, digits and . _ - :", Quote(id),
               kMaxNameBytes);
}

absl::Status Ignore(const SessionState& /*state*/, const Past& /*past*/) {
  return absl::OkStatus();
}

bool IsGone(const absl::Status& status) {
  return absl::IsNotFound(status) && Reason(status) == Reason(SessionGone());
}

}  // namespace

absl::StatusOr<std::vector<SessionInfo>> SessionManager::List(const std::string& owner,
                                                              const std::string& after_id,
                                                              int limit) {
  if (!after_id.empty()) AHPACK_TRY(CheckId(after_id));
  AHPACK_ASSIGN(const std::vector<SessionRow> rows, store_.List(owner, after_id, limit));
  std::vector<SessionInfo> sessions;
  for (const SessionRow& row : rows) {
    absl::StatusOr<SessionInfo> info = DecodeSettings(row);
    const bool whole = info.ok() && DecodeSummary(row, *info).ok();
    sessions.push_back(whole ? *std::move(info)
                             : SessionInfo{.id = row.id, .uid = row.uid, .damaged = true});
  }
  return sessions;
}

absl::StatusOr<SessionRow> SessionManager::FindRow(const SessionKey& key) {
  AHPACK_TRY(CheckId(key.id));
  AHPACK_ASSIGN(std::optional<SessionRow> row, store_.Find(key.owner, key.id));
  if (!row)
    return Error(absl::StatusCode::kNotFound, "SESSION_NOT_FOUND", "there is no session {}",
                 Quote(key.id));
  return *std::move(row);
}

SessionManager::SessionManager(Store& store, SessionOptions options)
    : store_(store),
      options_(std::move(options)),
      throttle_(options_.limits.max_owner_rate),
      cache_(store, options_.limits),
      archivists_(options_.archive_threads) {}

absl::StatusOr<SessionInfo> SessionManager::Create(SessionKey key, SessionSettings settings) {
  if (key.id.empty()) key.id = "s-" + UidText(NewUid());
  AHPACK_TRY(CheckId(key.id));
  AHPACK_TRY(CompleteSettings(settings));
  AHPACK_ASSIGN(const Guarantee guarantee, ProveGuarantee(settings.packing));
  const std::int64_t now = NowMicros();
  SessionInfo info{key.id, NewUid(), settings, guarantee, now, now};
  AHPACK_ASSIGN(const std::optional<SessionRow> row,
                store_.Create(EncodeRow(key.owner, info),
                              {limits().max_sessions, limits().max_owner_sessions}));
  if (!row) {
    return Error(absl::StatusCode::kResourceExhausted, "SESSION_LIMIT",
                 "the store is at its limit of {} sessions (--max-sessions){}; delete some",
                 limits().max_sessions,
                 limits().max_owner_sessions == 0
                     ? ""
                     : fmt::format(", or of {} for an owner (--max-owner-sessions)",
                                   limits().max_owner_sessions));
  }
  if (row->uid == info.uid) {
    Announce(row->due);
    return info;
  }
  AHPACK_ASSIGN(SessionInfo stored, DecodeSettings(*row));
  if (const std::string other = FirstDifference(stored.settings, settings); !other.empty()) {
    return Error(absl::StatusCode::kAlreadyExists, "SESSION_EXISTS",
                 "session {} already exists with other settings: {}", Quote(key.id), other);
  }
  AHPACK_TRY(DecodeSummary(*row, stored));
  if (settings.expire_after_micros == 0) return stored;
  const absl::Status touched =
      Write(key, UidText(row->uid), [](SessionState&) { return absl::OkStatus(); });
  if (IsGone(touched) || absl::IsFailedPrecondition(touched))
    return Create(std::move(key), std::move(settings));
  AHPACK_TRY(touched);
  return stored;
}

PackOutcome SessionManager::Pack(const SessionKey& key, std::span<const Batch> batches) {
  size_t bytes = 0;
  std::int64_t items = 0;
  for (const Batch& batch : batches) {
    bytes += batch.bytes;
    items += std::ssize(batch.sizes);
  }
  PackOutcome outcome{.status =
                          throttle_.Admit(key.owner, std::min(items, limits().max_batch_items))};
  if (!outcome.status.ok()) return outcome;
  const absl::Status status = With(key, "", [&](Session& session) -> absl::Status {
    // A session must count against the budget before it may grow.
    if (!session.loaded()) {
      AHPACK_TRY(session.Query(Ignore));
      cache_.Update(key, session, false);
    }
    const absl::Status room = cache_.MakeRoom(key.owner);
    const auto pack = [&](SessionState& state, const Past& past) -> absl::Status {
      outcome.receipts.clear();
      for (const Batch& batch : batches) {
        AHPACK_ASSIGN(Receipt receipt, state.Apply(batch, limits(), room, past));
        outcome.receipts.push_back(std::move(receipt));
        state.Touch();
      }
      return absl::OkStatus();
    };
    return session.Write(bytes, pack, outcome.status);
  });
  // Even a refusal may rest on a batch that did not last.
  if (!status.ok()) outcome = {.status = status};
  return outcome;
}

absl::Status SessionManager::Write(const SessionKey& key, std::string_view expected_uid,
                                   absl::FunctionRef<absl::Status(SessionState&)> change) {
  return With(key, expected_uid, [&](Session& session) {
    return session.Write([&](SessionState& state, const Past& /*past*/) { return change(state); });
  });
}

absl::Status SessionManager::Delete(const SessionKey& key, std::string_view expected_uid) {
  AHPACK_ASSIGN(const SessionRow row, FindRow(key));
  AHPACK_TRY(CheckUid(row.uid, expected_uid));
  return Remove(row, std::nullopt);
}

absl::Status SessionManager::Remove(const SessionRow& row, std::optional<LogMark> unchanged) {
  const SessionKey key{row.owner, row.id};
  // Through the session in memory, so that no call in progress goes on with its state. One may also
  // be loaded while the row is deleted.
  const std::shared_ptr<Session> before = cache_.Find(key);
  const bool loaded = before && before->settings().uid == row.uid;
  absl::Status status = loaded ? before->Delete(unchanged) : store_.Delete(row.uid, unchanged);
  if (absl::IsAborted(status)) return status;
  if (const std::shared_ptr<Session> after = cache_.Find(key);
      after && after->settings().uid == row.uid) {
    after->Unload();
    cache_.Update(key, *after, status.ok());
  }
  Announce(kDueForChore);
  return status;
}

absl::Status SessionManager::Tend(const SessionRow& due) {
  const SessionKey key{due.owner, due.id};
  // The head comes first, so that the deletion fails if the session was written after its row was
  // read.
  AHPACK_ASSIGN(const LogHead head, store_.Head(due.uid));
  AHPACK_ASSIGN(const SessionRow row, FindRow(key));
  if (row.uid != due.uid || row.due > NowMicros()) return absl::OkStatus();
  AHPACK_ASSIGN(SessionInfo info, DecodeSettings(row));
  AHPACK_TRY(DecodeSummary(row, info));
  if (info.expiry_micros() <= NowMicros()) return Remove(row, head.end);
  const bool was_loaded = IsLoaded(key);
  absl::Status status = With(key, UidText(row.uid), [&](Session& session) -> absl::Status {
    if (row.due == kDueForChore) AHPACK_TRY(session.LoadGently());
    return session.Tend();
  });
  if (!was_loaded && row.due == kDueForChore) cache_.Evict(key);
  return status;
}

absl::Status SessionManager::With(const SessionKey& key, std::string_view expected_uid, Use use) {
  // The copy in memory may be of an earlier session with this id, or of a history that the store
  // has lost. Neither has had any effect, so the call can be made again.
  constexpr int kAttempts = 3;
  absl::Status status;
  for (int attempt = 0; attempt < kAttempts; ++attempt) {
    AHPACK_ASSIGN(const std::shared_ptr<Session> session, Acquire(key));
    const absl::Status same = CheckUid(session->settings().uid, expected_uid);
    status = same.ok() ? use(*session) : store_.Head(session->settings().uid).status();
    status.Update(same);
    if (IsGone(status)) session->Unload();
    cache_.Update(key, *session, IsGone(status));
    cache_.MakeRoom(key.owner).IgnoreError();
    if (session->TakeSnapshotWish()) archivists_.Post([session] { session->Tend().IgnoreError(); });
    // Another server may have dropped what was being read.
    const bool doubtful = absl::IsDataLoss(status) && store_.shared() && attempt == 0;
    if (!IsGone(status) && !absl::IsAborted(status) && !doubtful) break;
  }
  return status;
}

absl::StatusOr<std::shared_ptr<Session>> SessionManager::Acquire(const SessionKey& key) {
  if (std::shared_ptr<Session> session = cache_.Find(key)) return session;
  AHPACK_ASSIGN(const SessionRow row, FindRow(key));
  AHPACK_ASSIGN(SessionInfo info, DecodeSettings(row));
  return cache_.Add(key,
                    std::make_shared<Session>(static_cast<SessionHost&>(*this), std::move(info)));
}

void SessionManager::Stop() {
  stopping_ = true;
  throttle_.Stop();
}

void SessionManager::Announce(std::int64_t due) const {
  if (due != kNeverDue && options_.on_due) options_.on_due(due);
}

void SessionManager::OnCommit(const CommitStats& stats, std::int64_t due) {
  if (options_.on_commit) options_.on_commit(stats);
  Announce(due);
}

void SessionManager::Wake(const std::shared_ptr<Archivist>& archivist) {
  if (!archivist->Wake()) return;
  archivists_.Post([this, archivist] {
    const absl::Status status = archivist->Run([this] { return Poll(); });
    if (!status.ok() && !stopping_ && !IsGone(status) && !absl::IsAborted(status) &&
        options_.on_failure)
      options_.on_failure(status);
  });
}

}  // namespace ahpack
