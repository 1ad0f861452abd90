#include "ahpack/server/session/session.h"

#include "ahpack/core/base/status.h"
#include "ahpack/server/store/pacer.h"

namespace ahpack {
namespace {

CommitStats Difference(const SessionInfo& after, const Totals& totals, const SealCounts& seals) {
  CommitStats stats{after.totals.items - totals.items, after.totals.bins - totals.bins,
                    after.totals.overruled_items - totals.overruled_items,
                    after.totals.excused_bins - totals.excused_bins};
  std::ranges::transform(after.seals, seals, stats.seals.begin(), std::minus());
  return stats;
}

}  // namespace

absl::Status Session::Write(size_t bytes, Change change, absl::Status& refusal) {
  Call call{change, {}, {}};
  calls_.Run(call, bytes, [this](std::span<Call* const> calls) {
    const Turn turn(*this);
    const absl::Status status = Commit(calls, false);
    for (Call* each : calls) each->status = status;
  });
  refusal = call.refusal;
  return call.status;
}

absl::Status Session::Write(Change change) {
  absl::Status refusal;
  // Even a refusal may rest on a change that did not last.
  AHPACK_TRY(Write(0, change, refusal));
  return refusal;
}

absl::Status Session::Tend() {
  const Turn turn(*this);
  return Commit({}, true);
}

absl::Status Session::LoadGently() {
  const Turn turn(*this);
  return image_ ? absl::OkStatus() : CatchUp(true);
}

absl::Status Session::Commit(std::span<Call* const> calls, bool always) {
  // A long replay is better done before the row is locked. A fast writer elsewhere could keep that
  // going for ever, so the last round does it regardless.
  constexpr int kRounds = 3;
  constexpr size_t kMostBytesUnderLock = 2 << 20;
  bool behind = false;
  for (int round = 1;; ++round) {
    if (behind || !image_ || image_->archivist()->outdated()) AHPACK_TRY(CatchUp());
    absl::Status status =
        Append(calls, always, round < kRounds ? kMostBytesUnderLock : SIZE_MAX, behind);
    if (!behind) return status;
  }
}

absl::Status Session::Append(std::span<Call* const> calls, bool always, size_t most_bytes,
                             bool& behind) {
  Image& image = *image_;
  SessionState& state = image.state();
  const std::int64_t archived = image.ledger()->archived();
  std::optional<Posting> posting;
  CommitStats stats;
  Clock::time_point start;
  bool composing = false;
  size_t replayed = 0;
  behind = false;
  const auto catch_up = [&](std::string_view record) {
    behind = (replayed += record.size() + kStepBytes / 256) > most_bytes;
    return behind ? absl::UnavailableError("far behind") : image.Replay(record);
  };
  const auto compose = [&](const std::optional<LogHead>& head,
                           BlobSource& blobs) -> absl::StatusOr<std::optional<LogEntry>> {
    if (head) AHPACK_TRY(image.Agree(*head, archived));
    composing = true;
    const Totals totals = state.info().totals;
    const SealCounts seals = state.info().seals;
    state.Begin(NowMicros());
    for (Call* call : calls) {
      call->refusal = call->change(state, {image.ledger(), host_.store(), blobs});
      if (call->refusal.ok()) state.Touch();
    }
    if (!always && !state.changed()) return std::nullopt;
    stats = Difference(state.info(), totals, seals);
    LogEntry entry = image.Compose(host_.checkpoint_bytes(), posting.emplace());
    start = Clock::now();
    return entry;
  };
  absl::Status status = host_.store().Append(settings_.uid, image.end(), catch_up, compose);
  // The records may have been dropped, or be of another history. A new load tells if not.
  if (absl::IsDataLoss(status) && !composing) status = PositionMismatch();
  const bool composed = posting.has_value();
  if (status.ok() && composed) {
    stats.latency = Clock::now() - start;
    if (image.Post(*std::move(posting))) host_.Wake(image.archivist());
    host_.OnCommit(stats, state.due());
  }
  return Conclude(std::move(status), composed);
}

absl::Status Session::CatchUp(bool gently) {
  Pacer pacer;
  const auto poll = [&] {
    if (gently && waiting_ == 0) pacer.Rest();
    return host_.Poll();
  };
  if (image_ && !image_->archivist()->outdated()) {
    absl::Status status = Conclude(image_->CatchUp(poll), false);
    if (!absl::IsAborted(status)) return status;
  }
  image_.reset();
  absl::StatusOr<std::unique_ptr<Image>> image = Image::Load(host_.store(), settings_, poll);
  if (!image.ok()) return Conclude(image.status(), false);
  image_ = *std::move(image);
  return Conclude(absl::OkStatus(), false);
}

absl::Status Session::Refresh(Clock::time_point arrival) {
  if (image_ && !host_.store().shared()) return absl::OkStatus();
  // Otherwise each reader in the queue would wait for a frozen store in its turn.
  return outage_at_ > arrival && host_.store().shared() ? outage_ : CatchUp();
}

absl::Status Session::Query(Visitor visit) {
  const Clock::time_point arrival = Clock::now();
  const Turn turn(*this);
  AHPACK_TRY(Refresh(arrival));
  return visit(image_->state(), {image_->ledger(), host_.store(), host_.store()});
}

std::shared_ptr<Ledger> Session::FreshLedger(Clock::duration staleness) {
  const MutexLock lock(feed_mutex_);
  return !host_.store().shared() || Clock::now() < fresh_at_ + staleness ? ledger_ : nullptr;
}

absl::StatusOr<History> Session::OpenHistory(Clock::duration staleness) {
  std::shared_ptr<Ledger> ledger = FreshLedger(staleness);
  if (!ledger) {
    const Clock::time_point arrival = Clock::now();
    const Turn turn(*this);
    // Another watcher may just have asked the store.
    if (!FreshLedger(staleness)) AHPACK_TRY(Refresh(arrival));
    ledger = image_->ledger();
  }
  return History({std::move(ledger), host_.store(), host_.store()});
}

absl::Status Session::Delete(std::optional<LogMark> unchanged) {
  std::unique_ptr<Image> gone;  // Freed after the lock is released.
  const Turn turn(*this);
  absl::Status status = host_.store().Delete(settings_.uid, unchanged);
  if (absl::IsAborted(status)) return status;
  gone = std::move(image_);
  return Conclude(std::move(status), false);
}

void Session::Unload() {
  const Turn turn(*this);
  Conclude(SessionGone(), true).IgnoreError();
}

absl::Status Session::Conclude(absl::Status status, bool changed) {
  // A store that is merely out of reach leaves an unchanged image good, which spares a load.
  if (!status.ok() && (changed || !absl::IsUnavailable(status))) image_.reset();
  if (absl::IsUnavailable(status)) {
    outage_ = status;
    outage_at_ = Clock::now();
  }
  wants_snapshot_ = image_ && image_->WantsSnapshot(host_.checkpoint_bytes());
  bytes_ = sizeof(*this) + (image_ ? image_->MemoryUsage() : 0);
  std::pair<std::int64_t, bool> feed(-1, false);
  std::int64_t lag = 0;
  if (image_) {
    const SessionInfo& info = image_->state().info();
    feed = {info.totals.sealed_bins, info.finished};
    for (const auto& [name, place] : image_->state().consumers())
      lag = std::max(lag, feed.first - place.sequence);
  }
  open_bins_ = image_ ? image_->state().info().totals.bins - feed.first : 0;
  largest_lag_ = lag;
  std::shared_ptr<Ledger> ledger = image_ ? image_->ledger() : nullptr;
  {
    const MutexLock lock(feed_mutex_);
    ledger_.swap(ledger);
    if (status.ok()) fresh_at_ = Clock::now();
  }
  if (std::exchange(announced_, feed) != feed) WakeWatchers();
  return status;
}

void Session::WakeWatchers() {
  {
    const MutexLock lock(feed_mutex_);
    ++version_;
  }
  feed_changed_.notify_all();
}

void Session::AwaitChange(std::int64_t version, Clock::time_point deadline) {
  MutexLock lock(feed_mutex_);
  while (version_ == version && lock.WaitUntil(feed_changed_, deadline)) {
  }
}

const ContainerCatalog& Session::catalog() {
  std::call_once(catalog_made_, [this] {
    const PackerOptions& packing = settings_.settings.packing;
    catalog_ = std::make_unique<ContainerCatalog>(
        FindFrozenAnalysis(packing.parameters).value()->model.parameters(), packing.capacity);
  });
  return *catalog_;
}

}  // namespace ahpack
