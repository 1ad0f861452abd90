// The real HAProxy and PgBouncer, on loopback.
#pragma once

#include "ahpack/tests/support/postgres.h"

namespace ahpack::test {

// With the configuration that the project ships.
class Haproxy {
 public:
  Haproxy(const std::string& first, const std::string& second);

  const std::string& address() const { return address_; }
  // Waits until its log says that a replica, from 0, is "UP" or "DOWN".
  void AwaitReplica(int replica, const std::string& state) const;

 private:
  std::string address_;
  Process process_;
};

class PgBouncer {
 public:
  // `mode` is "session" or "transaction".
  PgBouncer(const Postgres& postgres, const std::string& mode, int pool_size);

  std::string uri() const { return Postgres::UriOf(folder_.Path()); }

 private:
  TempFolder folder_;
  std::optional<Process> process_;
};

}  // namespace ahpack::test
