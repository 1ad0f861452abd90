#include "ahpack/server/session/session.h"

#include "ahpack/core/base/status.h"
#include "ahpack/server/session/codec.h"

namespace ahpack {

PackOutcome Session::Pack(std::span<const Batch> batches, const absl::Status& room) {
  size_t bytes = 0;
  for (const Batch& batch : batches) bytes += batch.bytes;
  PackCall call{batches, room, {}};
  calls_.Run(call, bytes, [this](std::span<PackCall* const> calls) { PackGroup(calls); });
  return std::move(call.outcome);
}

void Session::PackGroup(std::span<PackCall* const> calls) {
  const MutexLock lock(mutex_);
  const absl::Status status = Commit([&](SessionState& state, log::v1::Record& record) {
    for (PackCall* call : calls) {
      for (const Batch& batch : call->batches) {
        absl::StatusOr<Receipt> receipt = state.Apply(batch, options_.limits, call->room, record);
        call->outcome.status = receipt.status();
        if (!receipt.ok()) break;
        call->outcome.receipts.push_back(*std::move(receipt));
      }
    }
  });
  if (status.ok()) return;
  // Even a refusal may rest on a batch that did not last.
  for (PackCall* call : calls) call->outcome = {.status = status};
}

absl::Status Session::Finish(std::string_view expected_uid, Visitor visit) {
  const MutexLock lock(mutex_);
  const absl::Status same_session = CheckUid(uid(), expected_uid);
  AHPACK_TRY(Commit([&](SessionState& state, log::v1::Record& record) {
    if (same_session.ok()) state.Finish(record);
  }));
  AHPACK_TRY(same_session);
  return visit(*state_);
}

absl::Status Session::Query(Visitor visit) {
  const MutexLock lock(mutex_);
  if (!state_ || store_.shared()) AHPACK_TRY(CatchUp());
  return visit(*state_);
}

absl::Status Session::Delete() {
  const MutexLock lock(mutex_);
  state_.reset();
  return Conclude(store_.Delete(uid()), false);
}

absl::Status Session::Commit(Change change) {
  if (!state_) AHPACK_TRY(CatchUp());
  std::optional<CommitStats> stats;
  std::chrono::steady_clock::time_point start;
  const auto compose = [&]() -> std::optional<LogEntry> {
    mutex_.AssertHeld();
    const Totals before = state_->info().totals;
    log::v1::Record record;
    change(*state_, record);
    if (record.batches().empty() && !record.finish()) return std::nullopt;
    const Totals& after = state_->info().totals;
    stats = {after.items - before.items, after.bins - before.bins,
             after.overruled_items - before.overruled_items};
    LogEntry entry{EncodeRecord(uid(), position_++, record), EncodeSummary(state_->info())};
    start = std::chrono::steady_clock::now();
    return entry;
  };
  const auto catch_up = [&](std::string_view bytes) {
    mutex_.AssertHeld();
    return ReplayRecord(bytes);
  };
  absl::Status status = store_.Append(uid(), position_, catch_up, compose);
  if (status.ok() && stats && options_.on_commit) {
    stats->latency = std::chrono::steady_clock::now() - start;
    options_.on_commit(*stats);
  }
  return Conclude(std::move(status), stats.has_value());
}

absl::Status Session::CatchUp() {
  const bool first_read = !state_;
  if (first_read) {
    state_ = std::make_unique<SessionState>(settings_);
    position_ = 0;
  }
  return Conclude(store_.Read(uid(), position_,
                              [&](std::string_view bytes) {
                                mutex_.AssertHeld();
                                return ReplayRecord(bytes);
                              }),
                  first_read);
}

absl::Status Session::ReplayRecord(std::string_view bytes) {
  log::v1::Record record;
  AHPACK_TRY(DecodeRecord(uid(), position_++, bytes, record));
  return state_->Replay(record);
}

absl::Status Session::Conclude(absl::Status status, bool changed) {
  // A store that is merely out of reach leaves an unchanged state good, which spares a replay.
  if (!status.ok() && (changed || !absl::IsUnavailable(status))) state_.reset();
  bytes_ = sizeof(*this) + (state_ ? state_->MemoryUsage() : 0);
  return status;
}

}  // namespace ahpack
