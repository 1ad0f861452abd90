// One SQLite connection as an SqlConnection.
#pragma once

#include <sqlite3.h>

#include <map>
#include <memory>

#include "ahpack/server/store/sql_connection.h"

namespace ahpack {

class SqliteConnection final : public SqlConnection {
 public:
  // The file must exist.
  absl::Status Open(const std::string& path, bool writable);
  absl::StatusOr<SqlResult> Query(std::string_view sql,
                                  std::initializer_list<SqlValue> values) override;

  // The statement belongs to the connection. Reset it after use.
  absl::StatusOr<sqlite3_stmt*> Prepare(std::string_view sql);
  absl::Status Failure(int code) const;
  sqlite3* handle() const { return db_.get(); }

 private:
  using Statement = std::unique_ptr<sqlite3_stmt, decltype(&sqlite3_finalize)>;

  absl::Status Begin(bool durable) override;

  std::unique_ptr<sqlite3, decltype(&sqlite3_close)> db_{nullptr, sqlite3_close};
  std::map<std::string, Statement, std::less<>> statements_;
  std::optional<bool> durable_;
};

// Makes an empty file that only its owner can read, unless the path exists. SQLite gives its -wal
// and -shm files the same mode.
absl::Status CreatePrivateFile(const std::string& path);

}  // namespace ahpack
