// The little that the stores need of a SQL database.
#pragma once

#include <absl/functional/function_ref.h>
#include <absl/status/statusor.h>

#include <initializer_list>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace ahpack {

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

// For one thread at a time, unless it is a pool.
class SqlConnection {
 public:
  virtual ~SqlConnection() = default;
  // Runs one statement. $1, $2, … stand for the values, and first appear in that order.
  virtual absl::StatusOr<SqlResult> Query(std::string_view sql,
                                          std::initializer_list<SqlValue> values) = 0;

  absl::Status Execute(std::string_view sql, std::initializer_list<SqlValue> values = {}) {
    return Query(sql, values).status();
  }
  // For a statement that gives one row of one number.
  absl::StatusOr<std::int64_t> Number(std::string_view sql,
                                      std::initializer_list<SqlValue> values = {}) {
    const absl::StatusOr<SqlResult> result = Query(sql, values);
    if (!result.ok()) return result.status();
    return result->rows.empty() ? 0 : result->rows[0].at(0).number;
  }
  // Commits if `body` succeeds, and otherwise rolls back. A commit that need not be `durable` may
  // return before it is on disk.
  absl::Status Transact(bool durable, absl::FunctionRef<absl::Status()> body) {
    absl::Status status = Begin(durable);
    if (status.ok()) status = body();
    if (status.ok()) status = Execute("COMMIT");
    // This fails harmlessly where the error has already ended the transaction.
    if (!status.ok()) Execute("ROLLBACK").IgnoreError();
    return status;
  }

 protected:
  virtual absl::Status Begin(bool /*durable*/) {
    return absl::UnimplementedError("a pool has no transaction");
  }
};

}  // namespace ahpack
