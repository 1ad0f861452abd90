#include "ahpack/server/session/manager.h"

#include <absl/strings/ascii.h>

#include <algorithm>
#include <random>

#include "ahpack/core/base/status.h"
#include "ahpack/core/base/text.h"
#include "ahpack/core/parameters/builtin.h"
#include "ahpack/server/session/codec.h"

namespace ahpack {
namespace {

Uid NewUid() {
  std::random_device entropy;
  return std::uniform_int_distribution<Uid>(1)(entropy);
}

absl::Status Ignore(const SessionState& /*state*/) { return absl::OkStatus(); }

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

// Fills in the defaults, so that a later release may change them for new sessions only.
absl::Status Complete(SessionSettings& settings) {
  if (settings.decimal_places < 0 || settings.decimal_places > kMaxDecimalPlaces) {
    return Invalid("decimal_places is {}, and must be from 0 to {}", settings.decimal_places,
                   kMaxDecimalPlaces);
  }
  PackerOptions& packing = settings.packing;
  if (packing.parameters.empty()) packing.parameters = kDefaultParameters;
  AHPACK_TRY(FindParameterSet(packing.parameters).status());
  if (!UsesParameters(packing.policy)) packing.parameters.clear();
  if (IsGuarded(packing.policy) && !packing.max_ratio)
    packing.max_ratio = ParseRational(kDefaultMaxRatio).value();
  return absl::OkStatus();
}

// The first setting that differs, with the value in `stored`; or "".
std::string Difference(const SessionSettings& stored, const SessionSettings& wanted) {
  const PackerOptions& a = stored.packing;
  const PackerOptions& b = wanted.packing;
  if (stored.decimal_places != wanted.decimal_places)
    return fmt::format("decimal_places {}", stored.decimal_places);
  if (a.capacity != b.capacity) return fmt::format("capacity {}", a.capacity);
  if (a.policy != b.policy) return "policy " + PolicyName(a.policy);
  if (a.parameters != b.parameters) return "parameter set " + a.parameters;
  if (a.max_ratio != b.max_ratio) return "max_ratio " + DecimalAbove(a.max_ratio.value_or(0));
  if (a.allow_oversize != b.allow_oversize)
    return a.allow_oversize ? "oversize rule own-bin" : "oversize rule reject";
  return "";
}

}  // namespace

absl::StatusOr<std::string> SessionManager::Create(SessionKey key, SessionSettings settings) {
  const Uid uid = NewUid();
  if (key.id.empty()) key.id = "s-" + UidText(NewUid());
  AHPACK_TRY(CheckId(key.id));
  AHPACK_TRY(Complete(settings));
  AHPACK_ASSIGN(const Guarantee guarantee, ProveGuarantee(settings.packing));
  const auto now = std::chrono::system_clock::now().time_since_epoch();
  const SessionInfo info{key.id, uid, settings, guarantee, now / std::chrono::microseconds(1)};
  AHPACK_ASSIGN(const std::optional<SessionRow> row,
                store_.Create(EncodeRow(key.owner, info), limits().max_sessions));
  if (!row) {
    return Error(absl::StatusCode::kResourceExhausted, "SESSION_LIMIT",
                 "the store is at its limit of {} sessions (--max-sessions); delete some",
                 limits().max_sessions);
  }
  AHPACK_ASSIGN(const SessionInfo stored, DecodeSettings(*row));
  if (const std::string other = Difference(stored.settings, settings); !other.empty()) {
    return Error(absl::StatusCode::kAlreadyExists, "SESSION_EXISTS",
                 "session {} already exists with other settings: {}", Quote(key.id), other);
  }
  return key.id;
}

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

PackOutcome SessionManager::Pack(const SessionKey& key, std::span<const Batch> batches) {
  PackOutcome outcome;
  absl::Status status = With(key, [&](Session& session) {
    // A session must count against the budget before it may grow.
    if (!session.loaded()) {
      AHPACK_TRY(session.Query(Ignore));
      Release(key, session, false);
    }
    outcome = session.Pack(batches, MakeRoom());
    return outcome.status;
  });
  return {std::move(outcome.receipts), std::move(status)};
}

absl::Status SessionManager::Finish(const SessionKey& key, std::string_view expected_uid,
                                    Session::Visitor visit) {
  return With(key, [&](Session& session) { return session.Finish(expected_uid, visit); });
}

absl::Status SessionManager::Query(const SessionKey& key, Session::Visitor visit) {
  return With(key, [&](Session& session) { return session.Query(visit); });
}

absl::Status SessionManager::Delete(const SessionKey& key, std::string_view expected_uid) {
  AHPACK_ASSIGN(const SessionRow row, FindRow(key));
  AHPACK_TRY(CheckUid(row.uid, expected_uid));
  if (!DecodeSettings(row).ok() && !FindLoaded(key)) return store_.Delete(row.uid);
  // Through the session, so that no call in progress goes on with its state.
  return With(key, [&](Session& session) -> absl::Status {
    if (session.uid() != row.uid) {
      AHPACK_TRY(session.Query(Ignore));
      return absl::OkStatus();  // Someone else has deleted it, and made another.
    }
    AHPACK_TRY(session.Delete());
    Release(key, session, true);
    return absl::OkStatus();
  });
}

absl::Status SessionManager::With(const SessionKey& key,
                                  absl::FunctionRef<absl::Status(Session&)> use) {
  // The copy in memory may be of an earlier session with this id, or ahead of a restored log.
  // Neither has had any effect, so the call can be made again.
  constexpr int kAttempts = 3;
  absl::Status status;
  for (int attempt = 0; attempt < kAttempts; ++attempt) {
    AHPACK_ASSIGN(const std::shared_ptr<Session> session, Acquire(key));
    status = use(*session);
    const bool deleted = absl::IsNotFound(status) && Reason(status) == Reason(SessionGone());
    Release(key, *session, deleted);
    MakeRoom().IgnoreError();
    if (!deleted && !absl::IsAborted(status)) break;
  }
  return status;
}

absl::StatusOr<SessionRow> SessionManager::FindRow(const SessionKey& key) {
  AHPACK_TRY(CheckId(key.id));
  AHPACK_ASSIGN(std::optional<SessionRow> row, store_.Find(key.owner, key.id));
  if (!row)
    return Error(absl::StatusCode::kNotFound, "SESSION_NOT_FOUND", "there is no session {}",
                 Quote(key.id));
  return *std::move(row);
}

absl::StatusOr<std::shared_ptr<Session>> SessionManager::Acquire(const SessionKey& key) {
  if (std::shared_ptr<Session> session = FindLoaded(key)) return session;
  AHPACK_ASSIGN(const SessionRow row, FindRow(key));
  AHPACK_ASSIGN(SessionInfo info, DecodeSettings(row));
  const MutexLock lock(mutex_);
  const auto [slot, is_new] = index_.try_emplace(key);
  if (is_new)
    slot->second = entries_.insert(
        entries_.end(), {key, std::make_shared<Session>(store_, options_, std::move(info))});
  return slot->second->session;
}

std::shared_ptr<Session> SessionManager::FindLoaded(const SessionKey& key) {
  const MutexLock lock(mutex_);
  const auto found = index_.find(key);
  return found == index_.end() ? nullptr : found->second->session;
}

void SessionManager::Release(const SessionKey& key, const Session& session, bool deleted) {
  const MutexLock lock(mutex_);
  const auto found = index_.find(key);
  if (found == index_.end() || found->second->session.get() != &session) return;
  const auto entry = found->second;
  bytes_ -= entry->bytes;
  if (deleted) {
    index_.erase(found);
    entries_.erase(entry);
    return;
  }
  entry->bytes = session.MemoryUsage();
  bytes_ += entry->bytes;
  entries_.splice(entries_.end(), entries_, entry);
}

absl::Status SessionManager::MakeRoom() {
  std::list<Entry> evicted;  // Freed after the lock is released.
  const MutexLock lock(mutex_);
  for (auto next = entries_.begin();
       std::cmp_greater(bytes_ + store_.MemoryUsage(), limits().max_memory);) {
    if (next == entries_.end()) {
      return Error(absl::StatusCode::kResourceExhausted, "MEMORY_LIMIT",
                   "the sessions in use are over the memory limit of {} bytes (--max-memory)",
                   limits().max_memory);
    }
    const auto entry = next++;
    if (entry->session.use_count() > 1) continue;
    bytes_ -= entry->bytes;
    index_.erase(entry->key);
    evicted.splice(evicted.end(), entries_, entry);
  }
  return absl::OkStatus();
}

SessionManager::Usage SessionManager::usage() {
  const MutexLock lock(mutex_);
  return {std::ssize(entries_), static_cast<std::int64_t>(bytes_ + store_.MemoryUsage())};
}

}  // namespace ahpack
