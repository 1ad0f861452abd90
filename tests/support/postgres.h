// A real PostgreSQL in a temporary folder, reached through a socket in that folder.
#pragma once

#include <optional>

#include "ahpack/tests/support/process.h"

namespace ahpack::test {

class Postgres {
 public:
  static constexpr const char* kPassword = "database-secret";

  Postgres();
  Postgres(const Postgres&) = delete;
  Postgres& operator=(const Postgres&) = delete;
  ~Postgres();

  void Start();
  // Stops at once, with no checkpoint, so that the next start recovers from the log.
  void Crash();

  std::string uri() const;
  // The command that runs a statement.
  Arguments Psql(const std::string& statement) const;
  // Throws if the statement fails.
  void Sql(const std::string& statement) const;

 private:
  TempFolder folder_;
  std::optional<Process> server_;
};

}  // namespace ahpack::test
