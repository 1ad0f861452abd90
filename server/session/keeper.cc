#include "ahpack/server/session/keeper.h"

#include "ahpack/core/base/status.h"
#include "ahpack/core/base/text.h"
#include "ahpack/server/store/pacer.h"

namespace ahpack {
namespace {

constexpr std::int64_t kMillisecond = 1000;
constexpr std::int64_t kOneSecond = 1000 * kMillisecond;
// How often to look for what other servers have made due, and otherwise in case the clock was set.
constexpr std::int64_t kSharedPoll = 250 * kMillisecond;
constexpr std::int64_t kSlowPoll = 10 * kOneSecond;
// The server that has a session in memory gets this long to tend it first.
constexpr std::int64_t kGrace = 250 * kMillisecond;
constexpr int kRowsPerLook = 64;
constexpr size_t kMostRunning = 256;

}  // namespace

void Alarm::Set(std::int64_t time) {
  const MutexLock lock(mutex_);
  if (time >= time_) return;
  time_ = time;
  changed_.notify_one();
}

bool Alarm::Wait() {
  MutexLock lock(mutex_);
  for (std::int64_t now = NowMicros(); !stopping_ && time_ > now; now = NowMicros())
    lock.WaitUntil(changed_, std::chrono::steady_clock::now() +
                                 std::chrono::microseconds(std::min(time_ - now, kSlowPoll)));
  time_ = kNeverDue;
  return !stopping_;
}

void Alarm::Stop() {
  const MutexLock lock(mutex_);
  stopping_ = true;
  changed_.notify_all();
}

Keeper::Keeper(SessionManager& sessions, Agenda& agenda,
               std::function<void(const absl::Status&)> on_failure)
    : sessions_(sessions),
      agenda_(agenda),
      on_failure_(std::move(on_failure)),
      timers_([this] {
        while (agenda_.timers_.Wait()) agenda_.timers_.Set(StartDueSessions());
      }),
      chores_([this] {
        while (agenda_.chores_.Wait()) {
          if (!DoChores() || sessions_.store().shared())
            agenda_.chores_.Set(NowMicros() + kSlowPoll);
        }
      }) {}

Keeper::~Keeper() {
  agenda_.timers_.Stop();
  agenda_.chores_.Stop();
}

std::int64_t Keeper::StartDueSessions() {
  const bool shared = sessions_.store().shared();
  const std::int64_t now = NowMicros();
  std::int64_t next = now + (shared ? kSharedPoll : kSlowPoll);
  {
    const MutexLock lock(mutex_);
    std::erase_if(retries_, [&](const auto& retry) { return retry.second <= now; });
  }
  // The usual look finds nothing due, so it reads one row.
  for (SessionRow last{.uid = INT64_MAX, .due = kDueForChore};;) {
    const auto rows =
        sessions_.store().Schedule(last.due, last.uid, last.due == kDueForChore ? 1 : kRowsPerLook);
    if (!rows.ok()) return std::min(next, now + kOneSecond);
    if (rows->empty()) return next;
    for (const SessionRow& row : *rows) {
      if (row.due > now) return std::min(next, row.due);
      last = row;
      const bool wait =
          shared && row.due + kGrace > now && !sessions_.IsLoaded({row.owner, row.id});
      const MutexLock lock(mutex_);
      if (const auto retry = retries_.find(row.uid); wait || retry != retries_.end()) {
        next = std::min(next, wait ? row.due + kGrace : retry->second);
      } else if (running_.size() >= kMostRunning) {
        return now + 10 * kMillisecond;
      } else if (running_.insert(row.uid).second) {
        tenders_.Post([this, row] { Tend(row); });
      } else {
        next = std::min(next, now + 10 * kMillisecond);
      }
    }
  }
}

void Keeper::Tend(const SessionRow& row) {
  absl::Status status = sessions_.Poll();
  if (status.ok()) status = sessions_.Tend(row);
  Report(row, status);
  const bool passing = absl::IsUnavailable(status) || absl::IsAborted(status);
  const std::int64_t retry = NowMicros() + (passing                    ? kSharedPoll
                                            : absl::IsDataLoss(status) ? 6 * kSlowPoll
                                                                       : kSlowPoll);
  const MutexLock lock(mutex_);
  running_.erase(row.uid);
  if (status.ok() || absl::IsNotFound(status)) return;
  retries_[row.uid] = retry;
  agenda_.timers_.Set(retry);
}

bool Keeper::DoChores() {
  bool done = true;
  for (Uid last = 0;;) {
    const auto rows = sessions_.store().Schedule(kDueForChore, last, kRowsPerLook);
    if (!rows.ok()) return false;
    if (rows->empty()) return done;
    for (const SessionRow& row : *rows) {
      if (row.due != kDueForChore || !sessions_.Poll().ok()) return done;
      last = row.uid;
      const bool deleted = row.owner.empty();
      if (hopeless_.contains({row.uid, deleted})) continue;
      const absl::Status status = deleted ? Purge(row.uid) : sessions_.Tend(row);
      Report(row, status);
      if (absl::IsDataLoss(status)) hopeless_.emplace(row.uid, deleted);
      done = done && status.ok();
    }
  }
}

absl::Status Keeper::Purge(Uid uid) {
  for (Pacer pacer;; pacer.Rest()) {
    AHPACK_TRY(sessions_.Poll());
    AHPACK_ASSIGN(const bool more, sessions_.store().Purge(uid));
    if (!more) return absl::OkStatus();
  }
}

void Keeper::Report(const SessionRow& row, const absl::Status& status) const {
  // A store that is out of reach shows in the server's health.
  if (status.ok() || absl::IsNotFound(status) || absl::IsAborted(status) ||
      absl::IsUnavailable(status))
    return;
  on_failure_(Annotate(
      status, row.owner.empty() ? "freeing a deleted session" : "session " + Quote(row.id)));
}

}  // namespace ahpack
