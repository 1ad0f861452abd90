// What the SQLite and PostgreSQL stores share: the statements on the tables of schema.h.
#pragma once

#include "ahpack/server/store/sql_connection.h"
#include "ahpack/server/store/store.h"

namespace ahpack {

class SqlStore : public Store {
 public:
  absl::StatusOr<std::optional<SessionRow>> Create(const SessionRow& row, Quota quota) final;
  absl::StatusOr<std::optional<SessionRow>> Find(const std::string& owner,
                                                 const std::string& id) final;
  absl::StatusOr<std::vector<SessionRow>> List(const std::string& owner,
                                               const std::string& after_id, int limit) final;
  absl::StatusOr<std::vector<SessionRow>> Schedule(std::int64_t due, Uid uid, int limit) final;
  absl::StatusOr<std::int64_t> Count() final;
  absl::Status Delete(Uid uid, std::optional<LogMark> unchanged) final;
  absl::StatusOr<bool> Purge(Uid uid) final;
  absl::StatusOr<LogHead> Head(Uid uid) final { return HeadOn(reads(), uid, false); }
  absl::Status Read(Uid uid, std::int64_t first, std::int64_t end, Reader reader) final {
    return ReadOn(reads(), uid, first, end, reader);
  }
  absl::Status Amend(Uid uid, const Amendment& amendment) final;
  absl::StatusOr<BlobPtr> Last(Uid uid, const BlobRange& range) final {
    return LastOn(reads(), uid, range);
  }
  absl::StatusOr<std::vector<BlobInfo>> Keys(Uid uid, const BlobRange& range, int limit) final;

 protected:
  using Work = absl::FunctionRef<absl::Status(SqlConnection&)>;

  // With `lock`, which needs a transaction, other servers' writes to the session wait for it.
  absl::StatusOr<LogHead> HeadOn(SqlConnection& connection, Uid uid, bool lock) const;
  absl::Status ReadOn(SqlConnection& connection, Uid uid, std::int64_t first, std::int64_t end,
                      Reader reader) const;
  static absl::StatusOr<BlobPtr> LastOn(SqlConnection& connection, Uid uid, const BlobRange& range);
  // Call it in a transaction.
  absl::Status AppendOn(SqlConnection& connection, Uid uid, LogMark seen,
                        const LogEntry& entry) const;
  // The write of Ping.
  static absl::Status Probe(SqlConnection& connection, std::string_view condition);

  // Runs each statement by itself, on what has been committed. Thread-safe.
  virtual SqlConnection& reads() = 0;
  // Runs `work` in a transaction, which it may share; so it must change nothing where it returns
  // NOT_FOUND or ABORTED. It writes about `bytes`.
  virtual absl::Status Write(bool durable, size_t bytes, Work work) = 0;

 private:
  absl::Status CheckNeeds(SqlConnection& connection, Uid uid, const LogHead& head,
                          const Amendment& amendment) const;
};

}  // namespace ahpack
