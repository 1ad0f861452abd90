// All sessions of a server: creates them, loads each on first use, and deletes them.
#pragma once

#include "ahpack/server/session/cache.h"
#include "ahpack/server/session/throttle.h"
#include "ahpack/server/session/workers.h"

namespace ahpack {

struct SessionOptions {
  Limits limits;
  // Each may be empty, and is called from many threads.
  std::function<void(const CommitStats&)> on_commit;
  // A session has become due at this time.
  std::function<void(std::int64_t due)> on_due;
  // Work that no caller waits for has failed.
  std::function<void(const absl::Status&)> on_failure;
  // As for Image::Compose. It bounds what a load replays.
  std::int64_t checkpoint_bytes = 4 << 20;
  // With none, a commit's caller writes the archive and the snapshots.
  size_t archive_threads = 4;
};

// Thread-safe.
class SessionManager final : private SessionHost {
 public:
  using Use = absl::FunctionRef<absl::Status(Session&)>;

  // `store` must outlive the manager.
  SessionManager(Store& store, SessionOptions options);

  // Makes an id if the key has none. Succeeds if the session exists with the same settings, and
  // then counts as a write.
  absl::StatusOr<SessionInfo> Create(SessionKey key, SessionSettings settings);
  // Loads no session.
  absl::StatusOr<std::vector<SessionInfo>> List(const std::string& owner,
                                                const std::string& after_id, int limit);
  PackOutcome Pack(const SessionKey& key, std::span<const Batch> batches);
  // Works on a damaged session too. Leaves its data for Store::Purge.
  absl::Status Delete(const SessionKey& key, std::string_view expected_uid);
  // Does what a row of Store::Schedule is due for.
  absl::Status Tend(const SessionRow& due);

  // Keeps the session in memory while `use` runs, and calls it again where the copy in memory turns
  // out to be of an earlier session or another history. SESSION_REPLACED unless it has the uid, if
  // any.
  absl::Status With(const SessionKey& key, std::string_view expected_uid, Use use);
  absl::Status Query(const SessionKey& key, Session::Visitor visit) {
    return With(key, "", [&](Session& session) { return session.Query(visit); });
  }
  absl::Status Write(const SessionKey& key, std::string_view expected_uid,
                     absl::FunctionRef<absl::Status(SessionState&)> change);

  // Ends long work and long waits, present and future, with UNAVAILABLE.
  void Stop();
  absl::Status Poll() const override { return stopping_ ? ShuttingDown() : absl::OkStatus(); }
  Store& store() override { return store_; }
  const Limits& limits() const { return options_.limits; }
  bool IsLoaded(const SessionKey& key) { return cache_.Find(key) != nullptr; }
  SessionUsage usage() { return cache_.usage(); }

 private:
  std::int64_t checkpoint_bytes() const override { return options_.checkpoint_bytes; }
  void OnCommit(const CommitStats& stats, std::int64_t due) override;
  void Wake(const std::shared_ptr<Archivist>& archivist) override;
  void Announce(std::int64_t due) const;

  absl::StatusOr<SessionRow> FindRow(const SessionKey& key);
  absl::StatusOr<std::shared_ptr<Session>> Acquire(const SessionKey& key);
  absl::Status Remove(const SessionRow& row, std::optional<LogMark> unchanged);

  Store& store_;
  const SessionOptions options_;
  std::atomic<bool> stopping_ = false;
  Throttle throttle_;
  SessionCache cache_;
  Workers archivists_;
};

}  // namespace ahpack
