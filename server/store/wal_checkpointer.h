// Copies SQLite's write-ahead log into the database on a thread of its own, so that no commit waits
// for that copy and its sync.
#pragma once

#include <thread>

#include "ahpack/core/base/mutex.h"
#include "ahpack/server/store/sqlite_connection.h"

namespace ahpack {

class WalCheckpointer {
 public:
  WalCheckpointer() = default;
  WalCheckpointer(const WalCheckpointer&) = delete;
  WalCheckpointer& operator=(const WalCheckpointer&) = delete;
  ~WalCheckpointer();

  // Takes the place of the writer's own checkpoints. It must not commit once this object has gone.
  absl::Status Start(const std::string& path, SqliteConnection& writer);

 private:
  void OnCommit(sqlite3* writer, int pages);
  void Run();

  SqliteConnection connection_;
  int pages_per_step_ = 0;
  int signalled_at_ = 0;  // For the writer's thread.
  Mutex mutex_;
  std::condition_variable wake_;
  bool wanted_ ABSL_GUARDED_BY(mutex_) = false;
  bool stopping_ ABSL_GUARDED_BY(mutex_) = false;
  std::jthread thread_;
};

}  // namespace ahpack
