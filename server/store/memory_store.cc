#include "ahpack/server/store/memory_store.h"

#include <atomic>
#include <map>
#include <set>
#include <unordered_map>

#include "ahpack/core/base/mutex.h"
#include "ahpack/core/base/status.h"

namespace ahpack {
namespace {

class MemoryStore final : public Store {
 public:
  absl::StatusOr<std::optional<SessionRow>> Create(const SessionRow& row, Quota quota) override {
    const MutexLock lock(mutex_);
    if (const auto found = uids_.find({row.owner, row.id}); found != uids_.end())
      return logs_[found->second].row;
    std::int64_t& owned = owned_[row.owner];
    if (std::ssize(logs_) >= quota.sessions ||
        (quota.owner_sessions > 0 && owned >= quota.owner_sessions))
      return std::nullopt;
    ++owned;
    uids_[{row.owner, row.id}] = row.uid;
    Log& log = logs_[row.uid];
    log.row = row;
    SetDue(log, row.due);
    return row;
  }

  absl::StatusOr<std::optional<SessionRow>> Find(const std::string& owner,
                                                 const std::string& id) override {
    const MutexLock lock(mutex_);
    const auto found = uids_.find({owner, id});
    return found == uids_.end() ? std::nullopt : std::optional(logs_[found->second].row);
  }

  absl::StatusOr<std::vector<SessionRow>> List(const std::string& owner,
                                               const std::string& after_id, int limit) override {
    const MutexLock lock(mutex_);
    std::vector<SessionRow> rows;
    for (auto it = uids_.upper_bound({owner, after_id});
         it != uids_.end() && it->first.first == owner && std::ssize(rows) < limit; ++it) {
      rows.push_back(logs_[it->second].row);
    }
    return rows;
  }

  absl::StatusOr<std::vector<SessionRow>> Schedule(std::int64_t due, Uid uid, int limit) override {
    const MutexLock lock(mutex_);
    std::vector<SessionRow> rows;
    for (auto it = schedule_.upper_bound({due, uid});
         it != schedule_.end() && std::ssize(rows) < limit; ++it)
      rows.push_back(logs_[it->second].row);
    return rows;
  }

  absl::StatusOr<std::int64_t> Count() override {
    const MutexLock lock(mutex_);
    return std::ssize(logs_);
  }

  absl::Status Delete(Uid uid, std::optional<LogMark> unchanged) override {
    Log gone;
    {
      const MutexLock lock(mutex_);
      AHPACK_ASSIGN(Log * log, LogOf(uid));
      if (unchanged && log->head.end != *unchanged) return PositionMismatch();
      SetDue(*log, kNeverDue);
      uids_.erase({log->row.owner, log->row.id});
      --owned_[log->row.owner];
      gone = std::move(logs_.extract(uid).mapped());
    }
    for (const auto& [place, blob] : gone.blobs) bytes_ -= BytesOf(*blob);
    return absl::OkStatus();
  }

  absl::StatusOr<bool> Purge(Uid /*uid*/) override { return false; }

  absl::StatusOr<LogHead> Head(Uid uid) override {
    const MutexLock lock(mutex_);
    AHPACK_ASSIGN(const Log* log, LogOf(uid));
    return log->head;
  }

  absl::Status Read(Uid uid, std::int64_t first, std::int64_t end, Reader reader) override {
    for (; first < end; ++first) {
      AHPACK_ASSIGN(const BlobPtr record, Last(uid, {kLogKind, first, first + 1}));
      if (!record) return Damaged(fmt::format("record {} of the session's log", first));
      AHPACK_TRY(reader(record->bytes));
    }
    return absl::OkStatus();
  }

  absl::Status Append(Uid uid, LogMark seen, Reader /*catch_up*/, Composer compose) override {
    AHPACK_ASSIGN(std::optional<LogEntry> entry, compose(std::nullopt, *this));
    if (!entry) return absl::OkStatus();
    const MutexLock lock(mutex_);
    AHPACK_ASSIGN(Log * log, LogOf(uid));
    if (log->head.end != seen) return PositionMismatch();
    Put(*log, std::make_shared<Blob>(
                  Blob{kLogKind, seen.length, seen.length + 1, std::move(entry->record)}));
    log->head.end = {seen.length + 1, entry->chain};
    log->row.summary = std::move(entry->summary);
    SetDue(*log, entry->due);
    return absl::OkStatus();
  }

  absl::Status Amend(Uid uid, const Amendment& amendment) override {
    const MutexLock lock(mutex_);
    AHPACK_ASSIGN(Log * log, LogOf(uid));
    LogHead& head = log->head;
    const auto [first, end] = log->Find(amendment.needs_range);
    if (!Reaches(head, amendment.needs) || std::distance(first, end) != amendment.needs_count)
      return PositionMismatch();
    for (; head.archived < amendment.needs.archived + std::ssize(amendment.archive);
         ++head.archived)
      Put(*log, amendment.archive[head.archived - amendment.needs.archived]);
    for (const BlobPtr& blob : amendment.put) Put(*log, blob);
    for (const BlobRange& range : amendment.erase) {
      for (auto [it, last] = log->Find(range); it != last; it = log->blobs.erase(it))
        bytes_ -= BytesOf(*it->second);
    }
    head.snapshot = std::max(head.snapshot, amendment.publish);
    return absl::OkStatus();
  }

  absl::StatusOr<BlobPtr> Last(Uid uid, const BlobRange& range) override {
    const MutexLock lock(mutex_);
    AHPACK_ASSIGN(Log * log, LogOf(uid));
    const auto [first, end] = log->Find(range);
    return first == end ? nullptr : std::prev(end)->second;
  }

  absl::StatusOr<std::vector<BlobInfo>> Keys(Uid uid, const BlobRange& range, int limit) override {
    const MutexLock lock(mutex_);
    AHPACK_ASSIGN(Log * log, LogOf(uid));
    std::vector<BlobInfo> keys;
    for (auto [it, end] = log->Find(range); it != end && std::ssize(keys) < limit; ++it)
      keys.push_back({it->second->key, it->second->needed_until, std::ssize(it->second->bytes)});
    return keys;
  }

  absl::Status Ping() override { return absl::OkStatus(); }
  size_t MemoryUsage() const override { return bytes_; }
  std::string Describe() const override { return "memory"; }

 private:
  using Blobs = std::map<std::pair<std::int64_t, std::int64_t>, BlobPtr>;
  struct Log {
    SessionRow row;
    LogHead head;
    Blobs blobs;

    std::pair<Blobs::iterator, Blobs::iterator> Find(const BlobRange& range) {
      return {blobs.lower_bound({range.kind, range.first}),
              blobs.lower_bound({range.kind, std::max(range.first, range.end)})};
    }
  };

  static size_t BytesOf(const Blob& blob) { return 2 * sizeof(Blob) + blob.bytes.capacity(); }

  absl::StatusOr<Log*> LogOf(Uid uid) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) {
    const auto log = logs_.find(uid);
    if (log == logs_.end()) return SessionGone();
    return &log->second;
  }

  void Put(Log& log, const BlobPtr& blob) {
    if (log.blobs.try_emplace({blob->kind, blob->key}, blob).second) bytes_ += BytesOf(*blob);
  }

  void SetDue(Log& log, std::int64_t due) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) {
    schedule_.erase({std::exchange(log.row.due, due), log.row.uid});
    if (due != kNeverDue) schedule_.emplace(due, log.row.uid);
  }

  Mutex mutex_;
  std::map<std::pair<std::string, std::string>, Uid> uids_ ABSL_GUARDED_BY(mutex_);
  std::map<std::string, std::int64_t> owned_ ABSL_GUARDED_BY(mutex_);
  std::unordered_map<Uid, Log> logs_ ABSL_GUARDED_BY(mutex_);
  std::set<std::pair<std::int64_t, Uid>> schedule_ ABSL_GUARDED_BY(mutex_);
  std::atomic<size_t> bytes_ = 0;
};

}  // namespace

std::unique_ptr<Store> NewMemoryStore() { return std::make_unique<MemoryStore>(); }

}  // namespace ahpack
