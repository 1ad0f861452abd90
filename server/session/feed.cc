#include "ahpack/server/session/feed.h"

#include "ahpack/core/base/status.h"
#include "ahpack/server/ledger/checksum.h"
#include "ahpack/server/session/codec.h"

namespace ahpack {
namespace {

using std::chrono::milliseconds;

constexpr size_t kMessageBytes = 256 << 10;
constexpr milliseconds kHeartbeat(5000);
// How often a watcher looks for its client, and on a shared store for what other servers have
// sealed.
constexpr milliseconds kWatchPoll(100);

absl::StatusOr<std::optional<FeedCursor>> CheckedCursor(const WatchRequest& request,
                                                        History& history) {
  if (request.from.value_or(0) < 0)
    return Invalid("the sequence {} is negative", request.from.value_or(0));
  if (request.cursor.empty()) return std::nullopt;
  AHPACK_ASSIGN(const FeedCursor cursor, FeedCursor::Parse(request.cursor));
  AHPACK_TRY(history.Check(cursor));
  return cursor;
}

// Makes a change that rests on what `history` showed, unless the session has been loaded again
// since.
absl::Status WriteOn(Session& session, const History& history,
                     absl::FunctionRef<absl::Status(SessionState&)> change) {
  return session.Write([&](SessionState& state, const Past& past) {
    return past.ledger == history.ledger() ? change(state) : PositionMismatch();
  });
}

class Watcher {
 public:
  Watcher(const WatchRequest& request, const Limits& limits, FeedSink& sink)
      : request_(request), limits_(limits), sink_(sink) {}

  absl::Status Start(Session& session) {
    uid_ = session.settings().uid;
    AHPACK_ASSIGN(History history, session.OpenHistory());
    AHPACK_ASSIGN(const std::optional<FeedCursor> cursor, CheckedCursor(request_, history));
    std::optional<std::int64_t> from = request_.from || !cursor ? request_.from : cursor->sequence;
    if (!request_.consumer.empty()) {
      AHPACK_ASSIGN(const SegmentReader first,
                    history.ReadFeed(from.value_or(history.extent().dropped.sequence)));
      AHPACK_TRY(WriteOn(session, history, [&](SessionState& state) -> absl::Status {
        AHPACK_TRY(state.Subscribe(request_.consumer, first.place(), limits_));
        if (!from) from = state.consumers().find(request_.consumer)->second.sequence;
        return absl::OkStatus();
      }));
      AHPACK_ASSIGN(history, session.OpenHistory(kWatchPoll));
    }
    AHPACK_ASSIGN(const SegmentReader reader,
                  history.ReadFeed(from.value_or(history.extent().dropped.sequence)));
    cursor_ = {reader.place().sequence, reader.digest()};
    caught_up_at_ = history.extent().sealed;
    return absl::OkStatus();
  }

  absl::Status Follow(Session& session) {
    // A bin that was cut short cannot start again in the same stream.
    if (in_bin_)
      return absl::UnavailableError("the session was loaded again in the middle of a bin");
    for (auto staleness = Session::Clock::duration::zero();; staleness = kWatchPoll) {
      const std::int64_t version = session.version();
      AHPACK_ASSIGN(History history, session.OpenHistory(staleness));
      const Ledger::Extent extent = history.extent();
      if (Session::Clock::now() >= sent_at_ + kHeartbeat) AHPACK_TRY(Send(false));
      if (request_.no_wait && cursor_.sequence >= caught_up_at_) return absl::OkStatus();
      // A reload may bring another history of the same length.
      if (extent.sealed != cursor_.sequence || ledger_.lock() != history.ledger()) {
        ledger_ = history.ledger();
        AHPACK_TRY(history.Check(cursor_));
        AHPACK_TRY(SendSome(history));
      }
      AHPACK_TRY(sink_.Poll());
      if (cursor_.sequence < extent.sealed) continue;
      if (extent.finished || request_.no_wait) return absl::OkStatus();
      session.AwaitChange(version, Session::Clock::now() + kWatchPoll);
    }
  }

  std::string uid() const { return UidText(uid_); }
  Session::Clock::time_point sent_at() const { return sent_at_; }

 private:
  absl::Status Send(bool more) {
    bytes_ = 0;
    in_bin_ = more;
    sent_at_ = Session::Clock::now();
    return sink_.Send(uid_, cursor_, more);
  }

  absl::Status SendSome(History& history) {
    // Upper bounds on encoded sizes, without labels.
    constexpr size_t kBinCost = 64;
    constexpr size_t kItemCost = 24;
    while (cursor_.sequence < history.extent().sealed && bytes_ < kMessageBytes) {
      AHPACK_ASSIGN(SegmentReader reader, history.ReadFeed(cursor_.sequence));
      SegmentReader before = reader;
      for (SealedBin bin; reader.Next(bin); before = reader) {
        absl::Status sent;
        in_bin_ = true;
        sink_.AddBin(bin);
        bytes_ += kBinCost;
        AHPACK_TRY(history.ReadItems(bin, 0, [&](const StoredItem& item) {
          // Only a bin too large for a segment comes in parts.
          if (bytes_ >= 2 * kMessageBytes && bin.items.empty()) {
            cursor_ = {before.place().sequence, before.digest()};
            sent = Send(true);
            sink_.AddBin(bin);
          }
          sink_.AddItem(item);
          bytes_ += kItemCost + item.label.size();
          return sent.ok();
        }));
        AHPACK_TRY(sent);
      }
      if (before.place().sequence == cursor_.sequence) return DamagedArchive();
      cursor_ = {before.place().sequence, before.digest()};
    }
    return bytes_ > 0 ? Send(false) : absl::OkStatus();
  }

  const WatchRequest& request_;
  const Limits& limits_;
  FeedSink& sink_;
  Uid uid_ = 0;
  FeedCursor cursor_;
  std::int64_t caught_up_at_ = 0;
  std::weak_ptr<Ledger> ledger_;  // The one that the cursor was last checked against.
  Session::Clock::time_point sent_at_ = Session::Clock::time_point::min();
  size_t bytes_ = 0;
  bool in_bin_ = false;  // The sink has items that the cursor does not cover.
};

}  // namespace

absl::Status Watch(SessionManager& sessions, const WatchRequest& request, FeedSink& sink) {
  Watcher watcher(request, sessions.limits(), sink);
  AHPACK_TRY(sessions.With(request.key, request.uid,
                           [&](Session& session) { return watcher.Start(session); }));
  // Over months the session may have to be loaded again any number of times.
  for (;;) {
    const auto sent_at = watcher.sent_at();
    absl::Status status = sessions.With(request.key, watcher.uid(),
                                        [&](Session& session) { return watcher.Follow(session); });
    if (!absl::IsAborted(status) || watcher.sent_at() == sent_at) return status;
  }
}

absl::StatusOr<ConsumerState> Acknowledge(SessionManager& sessions, const WatchRequest& request) {
  ConsumerState result;
  AHPACK_TRY(sessions.With(request.key, request.uid, [&](Session& session) -> absl::Status {
    AHPACK_ASSIGN(History history, session.OpenHistory());
    AHPACK_ASSIGN(const std::optional<FeedCursor> cursor, CheckedCursor(request, history));
    const std::int64_t sequence = request.from.value_or(0);
    if (cursor && sequence > cursor->sequence)
      return Invalid(
          "the cursor is from before sequence {}; send the one that came with the last bin",
          sequence);
    // Every consumer is past what has been dropped.
    const absl::StatusOr<SegmentReader> reader = history.ReadFeed(sequence);
    if (Reason(reader.status()) != "BINS_DROPPED") AHPACK_TRY(reader.status());
    return WriteOn(session, history, [&](SessionState& state) -> absl::Status {
      AHPACK_TRY(state.Acknowledge(request.consumer, reader.ok() ? reader->place() : FeedPlace()));
      result.next_sequence = state.consumers().find(request.consumer)->second.sequence;
      result.lag = state.info().totals.sealed_bins - result.next_sequence;
      return absl::OkStatus();
    });
  }));
  return result;
}

}  // namespace ahpack
