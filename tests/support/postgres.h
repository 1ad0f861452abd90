// A real PostgreSQL in a temporary folder, reached through a socket in that folder.
#pragma once

#include <optional>

#include "ahpack/tests/support/process.h"

namespace ahpack::test {

class Postgres {
 public:
  static constexpr const char* kPassword = "database-secret";

  // With a `primary`, this is its standby.
  explicit Postgres(const Postgres* primary = nullptr);
  Postgres(const Postgres&) = delete;
  Postgres& operator=(const Postgres&) = delete;
  ~Postgres();

  void Start();
  // Stops at once, with no checkpoint, so that the next start recovers from the log.
  void Crash();

  // Throws its data away, and becomes a standby of `primary`.
  void Follow(const Postgres& primary);
  // Waits until this standby has all that `primary` has.
  void CatchUpWith(const Postgres& primary) const;
  void Promote() const;

  std::string uri() const { return UriOf(folder()); }
  // `hosts` are folders, with commas between them.
  static std::string UriOf(const std::string& hosts);
  std::string folder() const { return folder_.Path(); }
  // The command that runs a statement.
  Arguments Psql(const std::string& statement) const;
  // Returns its rows. Throws if the statement fails.
  std::string Sql(const std::string& statement) const;

 private:
  TempFolder folder_;
  std::optional<Process> server_;
};

}  // namespace ahpack::test
