// What the SQLite and PostgreSQL stores share: the tables and the statements on them.
// docs/storage.md describes the format.
#pragma once

#include <initializer_list>
#include <variant>

#include "ahpack/server/store/store.h"

namespace ahpack {

inline constexpr std::int64_t kFormatVersion = 1;

struct SqlBlob {
  std::string_view bytes;
};
using SqlValue = std::variant<std::int64_t, std::string_view, SqlBlob>;

struct SqlResult {
  struct Cell {
    std::int64_t number = 0;
    std::string bytes;
  };
  std::vector<std::vector<Cell>> rows;
  std::int64_t changed_rows = 0;
};

// For one thread at a time.
class SqlConnection {
 public:
  virtual ~SqlConnection() = default;
  // Runs one statement. $1, $2, … stand for the values, and first appear in that order.
  virtual absl::StatusOr<SqlResult> Query(std::string_view sql,
                                          std::initializer_list<SqlValue> values) = 0;

  absl::Status Execute(std::string_view sql) { return Query(sql, {}).status(); }
  // Commits if `body` succeeds, and otherwise rolls back.
  absl::Status Transact(absl::FunctionRef<absl::Status()> body);
};

class SqlStore : public Store {
 public:
  absl::StatusOr<std::optional<SessionRow>> Create(const SessionRow& row,
                                                   std::int64_t max_sessions) final;
  absl::StatusOr<std::optional<SessionRow>> Find(const std::string& owner,
                                                 const std::string& id) final;
  absl::StatusOr<std::vector<SessionRow>> List(const std::string& owner,
                                               const std::string& after_id, int limit) final;
  absl::StatusOr<std::int64_t> Count() final;
  absl::Status Delete(Uid uid) final;
  absl::Status Read(Uid uid, std::int64_t position, Reader reader) final;
  absl::Status Ping() final;

 protected:
  // The types of the columns that differ between the databases.
  struct Dialect {
    const char* key;
    const char* bytewise_text;
    const char* blob;
  };
  // Creates the tables if there are none, and refuses another format. Call it in a transaction.
  static absl::Status PrepareTables(SqlConnection& connection, const Dialect& dialect, bool exist);
  static absl::Status ReadOn(SqlConnection& connection, Uid uid, std::int64_t position,
                             Reader reader);
  // Call it in a transaction. Changes nothing if it returns NOT_FOUND or ABORTED.
  static absl::Status AppendOn(SqlConnection& connection, Uid uid, std::int64_t position,
                               const LogEntry& entry);

  // Runs each statement as a transaction of its own. Thread-safe.
  virtual SqlConnection& autocommit() = 0;
};

}  // namespace ahpack
