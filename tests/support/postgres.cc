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

Postgres::Postgres() {
  GiveToUnprivileged(folder_.Path());
  RequireSuccess(
      Process({PostgresProgram("initdb"), "--no-sync", "--auth=trust", "--username=ahpack",
               "--encoding=UTF8", "--locale=C", folder_.Path("data")},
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
  server_.emplace(Arguments{PostgresProgram("postgres"), "-D", folder_.Path("data"), "-k",
                            folder_.Path(), "-p", "5432", "-c", "listen_addresses="},
                  Process::Options{.unprivileged = true});
  server_->AwaitLog("ready to accept connections");
}

void Postgres::Crash() {
  server_.value().Stop(SIGQUIT);
  server_.reset();
}

std::string Postgres::uri() const {
  return fmt::format("postgresql://ahpack:{}@/postgres?host={}&port=5432", kPassword,
                     folder_.Path());
}

Arguments Postgres::Psql(const std::string& statement) const {
  return {PostgresProgram("psql"), "--no-psqlrc", "--command", statement, uri()};
}

void Postgres::Sql(const std::string& statement) const { RequireSuccess(Execute(Psql(statement))); }

}  // namespace ahpack::test
