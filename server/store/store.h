// Where sessions last. A session is a row, a log of records, and blobs that are derived from the
// log. All are opaque bytes here.
#pragma once

#include <absl/functional/function_ref.h>
#include <absl/status/statusor.h>

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace ahpack {

// Names one life of a session. Random and positive.
using Uid = std::int64_t;

// A session is due when it needs a server even if nobody calls: in microseconds since 1970, or one
// of these. A deleted session and one of format 1 are due for a chore.
inline constexpr std::int64_t kDueForChore = 0;
inline constexpr std::int64_t kNeverDue = 9'000'000'000'000'000'000;

struct SessionRow {
  Uid uid = 0;
  std::string owner;
  std::string id;
  std::string settings;
  // Replaced with each record, so that a list of sessions needs no log.
  std::string summary;
  std::int64_t due = kNeverDue;
};

// The log up to some point. After a failover or a restore, the same length may be another history.
struct LogMark {
  std::int64_t length = 0;
  // A digest of those records.
  std::int64_t chain = 0;

  bool operator==(const LogMark&) const = default;
};

struct LogHead {
  LogMark end;
  // The number of blobs that have been archived; see Amendment.
  std::int64_t archived = 0;
  // The length of the log at the published snapshot, or 0.
  std::int64_t snapshot = 0;
};

// Whether `head` has come at least as far as `needs`, and has its history if the lengths are equal.
bool Reaches(const LogHead& head, const LogHead& needs);

struct LogEntry {
  std::string record;
  std::int64_t chain = 0;
  std::string summary;
  std::int64_t due = kNeverDue;
};

// The records can be read and erased as blobs of this kind, keyed by position.
inline constexpr std::int64_t kLogKind = 0;

struct Blob {
  std::int64_t kind = 0;
  std::int64_t key = 0;
  // Tells its owner when it may go; for a record, the position after it.
  std::int64_t needed_until = 0;
  std::string bytes;
};
using BlobPtr = std::shared_ptr<const Blob>;

// Keys from `first` up to, and without, `end`.
struct BlobRange {
  std::int64_t kind = 0;
  std::int64_t first = 0;
  std::int64_t end = INT64_MAX;
};

struct BlobInfo {
  std::int64_t key = 0;
  std::int64_t needed_until = 0;
  std::int64_t bytes = 0;
};

// A change to what is derived. It may be lost in a crash, but only with all that came after it.
struct Amendment {
  // It is refused with ABORTED unless the log starts with `needs.end`, the other two numbers have
  // been reached, and `needs_range` holds `needs_count` blobs.
  LogHead needs;
  BlobRange needs_range{.end = 0};
  std::int64_t needs_count = 0;

  // Every server derives the same series of blobs. These are those from `needs.archived` on, and
  // the ones that the store has had already are passed over.
  std::vector<BlobPtr> archive;
  // Not of that series. One whose key is taken is passed over.
  std::vector<BlobPtr> put;
  std::vector<BlobRange> erase;
  // Takes the place of a lower LogHead::snapshot.
  std::int64_t publish = 0;
};

class BlobSource {
 public:
  virtual ~BlobSource() = default;
  // The blob of the range with the highest key, or null.
  virtual absl::StatusOr<BlobPtr> Last(Uid uid, const BlobRange& range) = 0;
};

// Thread-safe. A change that returns OK is durable. One that returns an error happened whole or
// not at all, and only a later read tells which.
//
// Errors: NOT_FOUND if the uid is gone; ABORTED if the log is not where the caller expects it;
// DATA_LOSS if a record is missing; UNAVAILABLE or RESOURCE_EXHAUSTED if the medium fails.
class Store : public BlobSource {
 public:
  // Takes the next record. An error ends the operation with that error.
  using Reader = absl::FunctionRef<absl::Status(std::string_view record)>;
  // Makes the entry to append, if there is any. It must read blobs only through `blobs`. A shared
  // store passes the head that it has locked.
  using Composer = absl::FunctionRef<absl::StatusOr<std::optional<LogEntry>>(
      const std::optional<LogHead>& head, BlobSource& blobs)>;

  // 0 for no limit on an owner.
  struct Quota {
    std::int64_t sessions = 0;
    std::int64_t owner_sessions = 0;
  };
  // Adds the row, unless its owner has a session of that id. Returns the row that has the id, or
  // nothing if the quota is used up.
  virtual absl::StatusOr<std::optional<SessionRow>> Create(const SessionRow& row, Quota quota) = 0;
  virtual absl::StatusOr<std::optional<SessionRow>> Find(const std::string& owner,
                                                         const std::string& id) = 0;
  // In byte order of id.
  virtual absl::StatusOr<std::vector<SessionRow>> List(const std::string& owner,
                                                       const std::string& after_id, int limit) = 0;
  // In order of `due` and then uid, from after the given two, and without those that are never due.
  // A deleted session has no owner. Leaves the settings and the summary out.
  virtual absl::StatusOr<std::vector<SessionRow>> Schedule(std::int64_t due, Uid uid,
                                                           int limit) = 0;
  virtual absl::StatusOr<std::int64_t> Count() = 0;
  // Quick whatever the session's size. With `unchanged`, ABORTED unless the log ends there.
  virtual absl::Status Delete(Uid uid, std::optional<LogMark> unchanged) = 0;
  // Frees a little of what a deleted session held. True if there is more.
  virtual absl::StatusOr<bool> Purge(Uid uid) = 0;

  virtual absl::StatusOr<LogHead> Head(Uid uid) = 0;
  // Reads the records from position `first` up to `end`.
  virtual absl::Status Read(Uid uid, std::int64_t first, std::int64_t end, Reader reader) = 0;

  // Appends on condition that the caller has seen the whole log, which is `seen` so far.
  //
  // A shared store first gives `catch_up` the records of other servers, and keeps them out until it
  // returns. So the loser of a race composes only once: a packer cannot take an item back.
  virtual absl::Status Append(Uid uid, LogMark seen, Reader catch_up, Composer compose) = 0;

  virtual absl::Status Amend(Uid uid, const Amendment& amendment) = 0;
  // The first `limit` blobs of the range.
  virtual absl::StatusOr<std::vector<BlobInfo>> Keys(Uid uid, const BlobRange& range,
                                                     int limit) = 0;

  // Whether the medium can commit. Call it about once a second.
  virtual absl::Status Ping() = 0;
  // Whether other servers may change the store.
  virtual bool shared() const { return false; }
  // The bytes of logs and blobs that live in this process.
  virtual size_t MemoryUsage() const { return 0; }
  // For logs. Holds no password.
  virtual std::string Describe() const = 0;
};

// Background work writes or erases about this much at a time, so that no commit waits long for it.
inline constexpr std::int64_t kStepBytes = 256 << 10;

inline constexpr int kDefaultStoreConnections = 8;

// Opens "memory", "sqlite:PATH" or "postgresql://…", and migrates a store of an earlier format.
absl::StatusOr<std::unique_ptr<Store>> OpenStore(const std::string& location,
                                                 int connections = kDefaultStoreConnections);

absl::Status SessionGone();
absl::Status PositionMismatch();
// DATA_LOSS. `what` is such as "the session's row".
absl::Status Damaged(const std::string& what);

}  // namespace ahpack
