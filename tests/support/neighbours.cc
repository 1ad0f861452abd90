#include "ahpack/tests/support/neighbours.h"

#include <fmt/core.h>

namespace ahpack::test {

Haproxy::Haproxy(const std::string& first, const std::string& second)
    : address_(fmt::format("127.0.0.1:{}", FreePort())),
      process_(
          {"/usr/sbin/haproxy", "-db", "-f", SourcePath("deploy/haproxy/haproxy.cfg")},
          {{"AHPACK_PROXY_LISTEN=" + address_, "AHPACK_REPLICA_1=" + first,
            "AHPACK_REPLICA_2=" + second, "AHPACK_DNS=127.0.0.1:" + std::to_string(FreePort())}}) {
  Await("the proxy", [&] { return IdleConnection(address_).connected(); });
}

void Haproxy::AwaitReplica(int replica, const std::string& state) const {
  process_.AwaitLog(fmt::format("replica-{} is {}", replica + 1, state));
}

PgBouncer::PgBouncer(const Postgres& postgres, const std::string& mode, int pool_size) {
  GiveToUnprivileged(folder_.Path());
  const std::string settings = fmt::format(
      "[databases]\npostgres = host={} port=5432\n[pgbouncer]\nunix_socket_dir = {}\nlisten_port = "
      "5432\n"
      "auth_type = trust\nauth_file = {}\npool_mode = {}\ndefault_pool_size = {}\n",
      postgres.folder(), folder_.Path(), folder_.Write("users", "\"ahpack\" \"\"\n"), mode,
      pool_size);
  process_.emplace(Arguments{"/usr/sbin/pgbouncer", folder_.Write("pgbouncer.ini", settings)},
                   Process::Options{.unprivileged = true});
  process_->AwaitLog("process up");
}

}  // namespace ahpack::test
