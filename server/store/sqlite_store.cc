#include "ahpack/server/store/sqlite_store.h"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <atomic>
#include <filesystem>
#include <optional>

#include "ahpack/core/base/status.h"
#include "ahpack/core/base/text.h"
#include "ahpack/server/store/combiner.h"
#include "ahpack/server/store/schema.h"
#include "ahpack/server/store/sql_store.h"
#include "ahpack/server/store/wal_checkpointer.h"

namespace ahpack {
namespace {

// Keeps a second server out. It is a file of its own, because SQLite's exclusive mode would keep
// backups out as well.
class ServerLock {
 public:
  ServerLock() = default;
  ServerLock(const ServerLock&) = delete;
  ServerLock& operator=(const ServerLock&) = delete;
  ~ServerLock() {
    if (fd_ >= 0) close(fd_);
  }

  absl::Status Acquire(const std::string& path) {
    fd_ = open(path.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, S_IRUSR | S_IWUSR);
    if (fd_ >= 0 && flock(fd_, LOCK_EX | LOCK_NB) == 0) return absl::OkStatus();
    return absl::FailedPreconditionError(errno == EWOULDBLOCK
                                             ? "another ahpackd is using it; give each server its "
                                               "own --store, or share a PostgreSQL store"
                                             : std::generic_category().message(errno));
  }

 private:
  int fd_ = -1;
};

class ReadPool final : public SqlConnection {
 public:
  // All are opened now, so that a full disk or table of files cannot stop reads later.
  absl::Status Open(const std::string& path) {
    const MutexLock lock(mutex_);
    for (SqliteConnection& connection : connections_) {
      AHPACK_TRY(connection.Open(path, false));
      // Every commit empties it anyway.
      AHPACK_TRY(connection.Execute("PRAGMA cache_size = -512"));
      idle_.push_back(&connection);
    }
    return absl::OkStatus();
  }

  absl::StatusOr<SqlResult> Query(std::string_view sql,
                                  std::initializer_list<SqlValue> values) override {
    SqliteConnection* connection = nullptr;
    {
      MutexLock lock(mutex_);
      while (idle_.empty()) lock.Wait(returned_);
      connection = idle_.back();
      idle_.pop_back();
    }
    absl::StatusOr<SqlResult> result = connection->Query(sql, values);
    const MutexLock lock(mutex_);
    idle_.push_back(connection);
    returned_.notify_one();
    return result;
  }

 private:
  std::array<SqliteConnection, 4> connections_;
  Mutex mutex_;
  std::condition_variable returned_;
  std::vector<SqliteConnection*> idle_ ABSL_GUARDED_BY(mutex_);
};

class SqliteStore final : public SqlStore {
 public:
  absl::Status Open(const std::string& path) {
    std::error_code error;
    path_ = std::filesystem::weakly_canonical(std::filesystem::absolute(path, error), error);
    if (!error && std::filesystem::create_directories(path_.parent_path(), error))
      std::filesystem::permissions(path_.parent_path(), std::filesystem::perms::owner_all, error);
    if (error) return absl::FailedPreconditionError(error.message());
    if (std::filesystem::is_directory(path_, error))
      return Invalid("it is a folder; name a file in it");
    AHPACK_TRY(lock_.Acquire(path_.string() + ".lock"));
    AHPACK_TRY(CreatePrivateFile(path_));
    AHPACK_TRY(writer_.Open(path_, true));
    // Debian's default overwrites a deleted session through the WAL, which a full disk cannot hold.
    AHPACK_TRY(writer_.Execute("PRAGMA secure_delete = FAST"));
    AHPACK_TRY(writer_.Execute("PRAGMA journal_size_limit = 67108864"));
    AHPACK_ASSIGN(
        const SqlResult tables,
        writer_.Query("SELECT count(*), sum(name = 'ahpack_format') FROM sqlite_master", {}));
    const bool exist = tables.rows.at(0)[1].number > 0;
    if (!exist && tables.rows[0][0].number > 0)
      return absl::FailedPreconditionError("it is another program's database");
    AHPACK_TRY(writer_.Transact(
        true, [&] { return PrepareTables(writer_, {"INTEGER", "TEXT", "BLOB"}, exist); }));
    AHPACK_TRY(writer_.Execute("PRAGMA journal_mode = WAL"));
    AHPACK_TRY(checkpointer_.Start(path_, writer_));
    return reads_.Open(path_);
  }

  absl::Status Append(Uid uid, LogMark seen, Reader /*catch_up*/, Composer compose) override {
    AHPACK_ASSIGN(const std::optional<LogEntry> entry, compose(std::nullopt, *this));
    if (!entry) return absl::OkStatus();
    return Write(true, entry->record.size(), [&](SqlConnection& connection) {
      return AppendOn(connection, uid, seen, *entry);
    });
  }

  absl::Status Ping() override {
    // A recent commit is proof enough, and spares an idle disk.
    if (Clock::now() < trusted_until_.load()) return reads_.Execute("SELECT 1 FROM ahpack_format");
    return Write(true, 0, [](SqlConnection& connection) { return Probe(connection, "TRUE"); });
  }

  std::string Describe() const override { return "sqlite:" + Printable(path_.string()); }

 private:
  using Clock = std::chrono::steady_clock;
  struct PendingWrite {
    bool durable;
    Work work;
    absl::Status status;
  };

  SqlConnection& reads() override { return reads_; }

  absl::Status Write(bool durable, size_t bytes, Work work) override {
    PendingWrite write{durable, work, {}};
    commits_.Run(write, bytes, [this](std::span<PendingWrite* const> group) { Commit(group); });
    return write.status;
  }

  void Commit(std::span<PendingWrite* const> group) {
    constexpr std::chrono::seconds kTrust(10);
    const bool durable = std::ranges::any_of(group, &PendingWrite::durable);
    const absl::Status status = writer_.Transact(durable, [&] {
      for (PendingWrite* write : group) {
        write->status = write->work(writer_);
        if (!absl::IsNotFound(write->status) && !absl::IsAborted(write->status))
          AHPACK_TRY(write->status);
      }
      return absl::OkStatus();
    });
    if (status.ok()) {
      if (durable) trusted_until_ = Clock::now() + kTrust;
      return;
    }
    if (!absl::IsDataLoss(status)) trusted_until_ = Clock::time_point();
    for (PendingWrite* const& write : group) {
      write->status = status;
      // One session's damage must not fail the others. It was found before the commit began.
      if (absl::IsDataLoss(status) && group.size() > 1) Commit({&write, 1});
    }
  }

  std::filesystem::path path_;
  ServerLock lock_;
  // The combiner runs one group at a time. The last connection to close empties the log.
  SqliteConnection writer_;
  Combiner<PendingWrite> commits_;
  WalCheckpointer checkpointer_;
  ReadPool reads_;
  std::atomic<Clock::time_point> trusted_until_{};
};

}  // namespace

absl::StatusOr<std::unique_ptr<Store>> OpenSqliteStore(const std::string& path) {
  if (path.empty()) return Invalid("the store sqlite: needs a path");
  auto store = std::make_unique<SqliteStore>();
  AHPACK_TRY(Annotate(store->Open(path), "cannot open " + Printable(path)));
  return store;
}

}  // namespace ahpack
