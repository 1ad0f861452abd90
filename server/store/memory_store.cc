#include "ahpack/server/store/memory_store.h"

#include <atomic>
#include <map>
#include <unordered_map>

#include "ahpack/core/base/mutex.h"
#include "ahpack/core/base/status.h"

namespace ahpack {
namespace {

class MemoryStore final : public Store {
 public:
  absl::StatusOr<std::optional<SessionRow>> Create(const SessionRow& row,
                                                   std::int64_t max_sessions) override {
    {
      const MutexLock lock(mutex_);
      if (std::ssize(logs_) < max_sessions &&
          uids_.try_emplace({row.owner, row.id}, row.uid).second) {
        logs_[row.uid].row = row;
      }
    }
    return Find(row.owner, row.id);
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

  absl::StatusOr<std::int64_t> Count() override {
    const MutexLock lock(mutex_);
    return std::ssize(logs_);
  }

  absl::Status Delete(Uid uid) override {
    const MutexLock lock(mutex_);
    const auto log = logs_.extract(uid);
    if (log.empty()) return SessionGone();
    uids_.erase({log.mapped().row.owner, log.mapped().row.id});
    for (const std::string& record : log.mapped().records) bytes_ -= BytesOf(record);
    return absl::OkStatus();
  }

  absl::Status Read(Uid uid, std::int64_t position, Reader reader) override {
    for (std::string record;; ++position) {
      {
        const MutexLock lock(mutex_);
        const auto log = logs_.find(uid);
        if (log == logs_.end()) return SessionGone();
        const std::vector<std::string>& records = log->second.records;
        if (position >= std::ssize(records))
          return position == std::ssize(records) ? absl::OkStatus() : PositionMismatch();
        record = records[position];
      }
      AHPACK_TRY(reader(record));
    }
  }

  absl::Status Append(Uid uid, std::int64_t position, Reader /*catch_up*/,
                      Composer compose) override {
    std::optional<LogEntry> entry = compose();
    if (!entry) return absl::OkStatus();
    const MutexLock lock(mutex_);
    const auto log = logs_.find(uid);
    if (log == logs_.end()) return SessionGone();
    if (position != std::ssize(log->second.records)) return PositionMismatch();
    bytes_ += BytesOf(log->second.records.emplace_back(std::move(entry->record)));
    log->second.row.summary = std::move(entry->summary);
    return absl::OkStatus();
  }

  absl::Status Ping() override { return absl::OkStatus(); }
  size_t MemoryUsage() const override { return bytes_; }
  std::string Describe() const override { return "memory"; }

 private:
  struct Log {
    SessionRow row;
    std::vector<std::string> records;
  };
  static size_t BytesOf(const std::string& record) {
    return sizeof(std::string) + record.capacity();
  }

  Mutex mutex_;
  std::map<std::pair<std::string, std::string>, Uid> uids_ ABSL_GUARDED_BY(mutex_);
  std::unordered_map<Uid, Log> logs_ ABSL_GUARDED_BY(mutex_);
  std::atomic<size_t> bytes_ = 0;
};

}  // namespace

std::unique_ptr<Store> NewMemoryStore() { return std::make_unique<MemoryStore>(); }

}  // namespace ahpack
