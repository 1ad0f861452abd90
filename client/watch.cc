// Client::Watch.
#include <thread>

#include "ahpack/client/client.h"
#include "ahpack/client/connection.h"
#include "ahpack/client/watchdog.h"
#include "ahpack/core/base/status.h"

namespace ahpack {
namespace {

using Ship = std::function<absl::Status(const v1::SealedBin&)>;

// Sends a consumer's latest position from a thread of its own.
class Acknowledger {
 public:
  Acknowledger(const Client& client, const v1::WatchBinsRequest& watch) : client_(client) {
    latest_.set_session_id(watch.session_id());
    latest_.set_consumer(watch.consumer());
    thread_ = std::jthread([this] { Run(); });
  }
  Acknowledger(const Acknowledger&) = delete;
  Acknowledger& operator=(const Acknowledger&) = delete;
  ~Acknowledger() {
    const MutexLock lock(mutex_);
    stopping_ = true;
    changed_.notify_all();
  }

  // `message` held the end of the bin. Returns the error of an earlier acknowledgement.
  absl::Status Done(std::int64_t sequence, const v1::WatchBinsResponse& message) {
    const MutexLock lock(mutex_);
    if (latest_.next_sequence() == stored_) changed_.notify_all();
    latest_.set_next_sequence(sequence + 1);
    latest_.set_cursor(message.cursor());
    latest_.set_session_uid(message.session_uid());
    return status_;
  }

  absl::Status Flush() {
    MutexLock lock(mutex_);
    hurry_ = true;
    changed_.notify_all();
    while (status_.ok() && stored_ < latest_.next_sequence()) lock.Wait(changed_);
    hurry_ = false;
    return status_;
  }

  absl::Status status() {
    const MutexLock lock(mutex_);
    return status_;
  }

 private:
  void Run() {
    // Each is a durable commit, in the way of the producers' own.
    constexpr std::chrono::milliseconds kPause(50);
    for (auto not_before = std::chrono::steady_clock::now();;) {
      v1::AcknowledgeBinsRequest request;
      {
        MutexLock lock(mutex_);
        while (!stopping_ && stored_ == latest_.next_sequence()) lock.Wait(changed_);
        while (!stopping_ && !hurry_ && lock.WaitUntil(changed_, not_before)) {
        }
        if (stopping_) return;
        request = latest_;
      }
      const absl::Status status = client_.AcknowledgeBins(request).status();
      not_before = std::chrono::steady_clock::now() + kPause;
      const MutexLock lock(mutex_);
      status_ = status;
      stored_ = request.next_sequence();
      changed_.notify_all();
      if (!status.ok()) return;
    }
  }

  const Client& client_;
  Mutex mutex_;
  std::condition_variable changed_;
  v1::AcknowledgeBinsRequest latest_ ABSL_GUARDED_BY(mutex_);
  std::int64_t stored_ ABSL_GUARDED_BY(mutex_) = 0;
  absl::Status status_ ABSL_GUARDED_BY(mutex_);
  bool hurry_ ABSL_GUARDED_BY(mutex_) = false;
  bool stopping_ ABSL_GUARDED_BY(mutex_) = false;
  std::jthread thread_;
};

// A part has no labels if all of its own are empty.
void Join(v1::SealedBin& whole, const v1::SealedBin& part) {
  const auto pad = [&] {
    while (whole.labels_size() < whole.items_size()) whole.add_labels();
  };
  if (!part.labels().empty()) pad();
  whole.MergeFrom(part);
  if (!whole.labels().empty()) pad();
  whole.set_more(part.more());
}

class Follower {
 public:
  Follower(const Client& client, Connection& connection, v1::WatchBinsRequest request,
           bool acknowledge_each, const Ship& ship)
      : connection_(connection),
        request_(std::move(request)),
        acknowledge_each_(acknowledge_each),
        ship_(ship) {
    if (!request_.consumer().empty()) acknowledger_.emplace(client, request_);
  }

  absl::Status Run() {
    absl::Status status;
    for (Backoff backoff(connection_);;) {
      status = Converse(backoff);
      if (!status.ok()) failure_.Update(Interruption());
      const auto next = failure_.ok() ? backoff.Next(status) : std::nullopt;
      if (!next) break;
      std::this_thread::sleep_until(*next);
      connection_.Reconnect();
    }
    failure_.Update(status);
    if (acknowledger_) failure_.Update(acknowledger_->Flush());
    return failure_;
  }

 private:
  absl::Status Interruption() {
    const auto& give_up = connection_.options().give_up;
    if (give_up && give_up()) return absl::CancelledError("the watch was given up");
    return acknowledger_ ? acknowledger_->status() : absl::OkStatus();
  }

  // Runs one call until it ends.
  absl::Status Converse(Backoff& backoff) {
    const auto context = connection_.NewContext(request_.session_id());
    std::atomic<bool> reading = true;
    Watchdog watchdog(
        *context, connection_.options().stall_timeout, [&] { return reading.load(); },
        [&] { return !Interruption().ok(); });
    const auto reader = connection_.packing().WatchBins(context.get(), request_);
    parts_.Clear();
    for (v1::WatchBinsResponse message; reader->Read(&message); reading = true) {
      reading = false;
      watchdog.Progress();
      backoff.Reset();
      if (failure_.ok()) failure_ = Deliver(message);
      if (!failure_.ok()) context->TryCancel();
    }
    return watchdog.Explain(connection_.ToStatus(reader->Finish(), *context));
  }

  absl::Status Deliver(const v1::WatchBinsResponse& message) {
    for (const v1::SealedBin& part : message.bins()) {
      const bool in_parts = part.more() || parts_.more();
      if (in_parts) Join(parts_, part);
      if (part.more()) continue;
      AHPACK_TRY(Interruption());
      AHPACK_TRY(ship_(in_parts ? parts_ : part));
      if (in_parts) parts_ = {};
      if (!acknowledger_) continue;
      AHPACK_TRY(acknowledger_->Done(part.sequence(), message));
      if (acknowledge_each_) AHPACK_TRY(acknowledger_->Flush());
    }
    request_.clear_from_sequence();
    request_.set_cursor(message.cursor());
    request_.set_session_uid(message.session_uid());
    return absl::OkStatus();
  }

  Connection& connection_;
  v1::WatchBinsRequest request_;  // Resumes after what has been shipped.
  const bool acknowledge_each_;
  const Ship& ship_;
  std::optional<Acknowledger> acknowledger_;
  v1::SealedBin parts_;
  absl::Status failure_;  // One that no retry can mend.
};

}  // namespace

absl::Status Client::Watch(const v1::Session& session, const WatchOptions& options,
                           const Ship& ship) const {
  AHPACK_TRY(CheckName("consumer", options.consumer));
  auto request = About<v1::WatchBinsRequest>(session);
  request.set_consumer(options.consumer);
  if (options.from_sequence) request.set_from_sequence(*options.from_sequence);
  request.set_no_wait(options.no_wait);
  return Follower(*this, *connection_, std::move(request), options.acknowledge_each, ship).Run();
}

}  // namespace ahpack
