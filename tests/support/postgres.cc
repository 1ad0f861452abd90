#include "ahpack/tests/support/postgres.h"

#include <fmt/core.h>

#include <stdexcept>

namespace ahpack::test {
namespace {

// Debian keeps these off the path.
std::string PostgresProgram(const char* name) {
  std::error_code absent;
  for (const auto& version : std::filesystem::directory_iterator("/usr/lib/postgresql", absent)) {
    if (exists(version.path() / "bin/initdb")) return version.path() / "bin" / name;
  }
  return name;
}

void RequireSuccess(const Outcome& outcome) {
  if (outcome.code != 0) throw std::runtime_error("PostgreSQL: " + outcome.err);
}

}  // namespace

Postgres::Postgres(const Postgres* primary) {
  GiveToUnprivileged(folder_.Path());
  if (primary != nullptr) {
    Follow(*primary);
    return;
  }
  RequireSuccess(
      Process({PostgresProgram("initdb"), "--no-sync", "--auth=trust", "--username=ahpack",
               "--encoding=UTF8", "--locale=C", "--wal-segsize=1", folder_.Path("data")},
              {.unprivileged = true})
          .Wait());
  Start();
}

Postgres::~Postgres() {
  try {
    if (server_) Crash();
  } catch (const std::exception&) {
    server_.reset();
  }
}

void Postgres::Start() {
  // Only processes are killed, so a sync would add nothing but time.
  server_.emplace(
      Arguments{PostgresProgram("postgres"), "-D", folder_.Path("data"), "-k", folder_.Path(), "-p",
                "5432", "--listen_addresses=", "--fsync=off", "--shared_buffers=32MB",
                "--wal_keep_size=64MB", "--wal_retrieve_retry_interval=100ms",
                "--max_standby_streaming_delay=-1", "--max_standby_archive_delay=-1"},
      Process::Options{.unprivileged = true});
  server_->AwaitLog("ready to accept ");
}

void Postgres::Crash() {
  server_.value().Stop(SIGQUIT);
  server_.reset();
}

void Postgres::Follow(const Postgres& primary) {
  if (server_) Crash();
  std::filesystem::remove_all(folder_.Path("data"));
  RequireSuccess(Process({PostgresProgram("pg_basebackup"), "--no-sync", "--no-manifest",
                          "--checkpoint=fast", "--write-recovery-conf", "--dbname", primary.uri(),
                          "--pgdata", folder_.Path("data")},
                         {.unprivileged = true})
                     .Wait());
  Start();
  Await("the standby",
        [&] { return Sql("SELECT status FROM pg_stat_wal_receiver") == "streaming"; });
}

void Postgres::CatchUpWith(const Postgres& primary) const {
  // A commit that is flushed takes all earlier ones with it.
  primary.Sql("COMMENT ON DATABASE postgres IS 'flushed'");
  const std::string end = primary.Sql("SELECT pg_current_wal_flush_lsn()");
  Await("the replay",
        [&] { return Sql("SELECT pg_last_wal_replay_lsn() >= '" + end + "'") == "t"; });
}

void Postgres::Promote() const {
  // A query that waited could hold up the very replay that it waits for.
  Sql("SELECT pg_promote(wait => false)");
  Await("the promotion", [&] { return Sql("SELECT pg_is_in_recovery()") == "f"; });
}

std::string Postgres::UriOf(const std::string& hosts) {
  return fmt::format("postgresql://ahpack:{}@/postgres?host={}&port=5432", kPassword, hosts);
}

Arguments Postgres::Psql(const std::string& statement) const {
  return {PostgresProgram("psql"),
          "--no-psqlrc",
          "--no-align",
          "--tuples-only",
          "--command",
          statement,
          uri() + "&options=-csynchronous_commit%3Dlocal%20-cdefault_transaction_read_only%3Doff"};
}

std::string Postgres::Sql(const std::string& statement) const {
  const Outcome outcome = Execute(Psql(statement));
  RequireSuccess(outcome);
  return outcome.out.substr(0, outcome.out.find_last_not_of('\n') + 1);
}

}  // namespace ahpack::test
