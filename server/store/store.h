// Where sessions last. A session is a row and a log of records, all opaque bytes here.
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

struct SessionRow {
  Uid uid = 0;
  std::string owner;
  std::string id;
  std::string settings;
  // Replaced with each record, so that a list of sessions needs no log.
  std::string summary;
};

struct LogEntry {
  std::string record;
  std::string summary;
};

// Thread-safe. A change that returns OK is durable. One that returns an error happened whole or
// not at all, and only a later read tells which.
//
// Errors: NOT_FOUND if the uid is gone; ABORTED if the log is not where the caller expects it;
// DATA_LOSS if a record is missing; UNAVAILABLE or RESOURCE_EXHAUSTED if the medium fails.
class Store {
 public:
  // Takes the next record. An error ends the operation with that error.
  using Reader = absl::FunctionRef<absl::Status(std::string_view record)>;
  // Makes the entry to append, if there is any.
  using Composer = absl::FunctionRef<std::optional<LogEntry>()>;

  virtual ~Store() = default;

  // Adds the row, unless its owner has a session of that id or the store holds `max_sessions`.
  // Returns the row that now has the id, if any.
  virtual absl::StatusOr<std::optional<SessionRow>> Create(const SessionRow& row,
                                                           std::int64_t max_sessions) = 0;
  virtual absl::StatusOr<std::optional<SessionRow>> Find(const std::string& owner,
                                                         const std::string& id) = 0;
  // In byte order of id.
  virtual absl::StatusOr<std::vector<SessionRow>> List(const std::string& owner,
                                                       const std::string& after_id, int limit) = 0;
  virtual absl::StatusOr<std::int64_t> Count() = 0;
  virtual absl::Status Delete(Uid uid) = 0;

  // Reads the records from `position` on, with every one whose Append has returned.
  virtual absl::Status Read(Uid uid, std::int64_t position, Reader reader) = 0;

  // Appends on condition that the caller has seen the whole log, `position` records so far.
  //
  // A shared store first gives `catch_up` the records of other servers, and keeps them out until it
  // returns. So the loser of a race composes only once: a packer cannot take an item back.
  virtual absl::Status Append(Uid uid, std::int64_t position, Reader catch_up,
                              Composer compose) = 0;

  // Whether the medium answers.
  virtual absl::Status Ping() = 0;
  // Whether other servers may change the store.
  virtual bool shared() const { return false; }
  // The bytes of logs that live in this process.
  virtual size_t MemoryUsage() const { return 0; }
  // For logs. Holds no password.
  virtual std::string Describe() const = 0;
};

// Opens "memory", "sqlite:PATH" or "postgresql://…".
absl::StatusOr<std::unique_ptr<Store>> OpenStore(const std::string& location);

absl::Status SessionGone();
absl::Status PositionMismatch();

}  // namespace ahpack
