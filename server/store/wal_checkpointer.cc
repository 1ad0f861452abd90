#include "ahpack/server/store/wal_checkpointer.h"

#include "ahpack/core/base/status.h"

namespace ahpack {
namespace {

void Checkpoint(sqlite3* db) {
  // One that fails is made up for by the next.
  sqlite3_wal_checkpoint_v2(db, nullptr, SQLITE_CHECKPOINT_PASSIVE, nullptr, nullptr);
}

// SQLite syncs the database only when it has copied the whole log, which is left to the writer.
void SyncCopies(sqlite3* db) {
  sqlite3_file* file = nullptr;
  if (sqlite3_file_control(db, "main", SQLITE_FCNTL_FILE_POINTER, static_cast<void*>(&file)) ==
      SQLITE_OK)
    file->pMethods->xSync(file, SQLITE_SYNC_NORMAL);
}

}  // namespace

WalCheckpointer::~WalCheckpointer() {
  const MutexLock lock(mutex_);
  stopping_ = true;
  wake_.notify_one();
}

absl::Status WalCheckpointer::Start(const std::string& path, SqliteConnection& writer) {
  // A commit's sync may have to wait for that of a step.
  constexpr std::int64_t kBytesPerStep = 512 << 10;
  AHPACK_TRY(connection_.Open(path, true));
  // A connection opens the log when it first reads.
  AHPACK_TRY(connection_.Execute("SELECT 1 FROM ahpack_format"));
  AHPACK_ASSIGN(const std::int64_t page_bytes, connection_.Number("PRAGMA page_size"));
  pages_per_step_ = static_cast<int>(kBytesPerStep / page_bytes);
  const auto hook = [](void* self, sqlite3* db, const char* /*name*/, int pages) {
    static_cast<WalCheckpointer*>(self)->OnCommit(db, pages);
    return SQLITE_OK;
  };
  sqlite3_wal_hook(writer.handle(), hook, this);
  thread_ = std::jthread([this] { Run(); });
  return absl::OkStatus();
}

void WalCheckpointer::OnCommit(sqlite3* writer, int pages) {
  // The log starts again only if all of it is copied between two commits. Under steady load that
  // takes the writer, for which little is left.
  constexpr int kStepsPerLog = 32;
  if (pages < signalled_at_) signalled_at_ = 0;
  if (pages >= kStepsPerLog * pages_per_step_) return Checkpoint(writer);
  if (pages < signalled_at_ + pages_per_step_) return;
  signalled_at_ = pages;
  const MutexLock lock(mutex_);
  wanted_ = true;
  wake_.notify_one();
}

void WalCheckpointer::Run() {
  for (;;) {
    {
      MutexLock lock(mutex_);
      while (!stopping_ && !std::exchange(wanted_, false)) lock.Wait(wake_);
      if (stopping_) return;
    }
    Checkpoint(connection_.handle());
    SyncCopies(connection_.handle());
  }
}

}  // namespace ahpack
