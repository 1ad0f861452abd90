#include <deque>

#include "ahpack/tests/e2e/service.h"
#include "ahpack/tests/support/neighbours.h"

namespace ahpack::test {
namespace {

class Replicas : public testing::Test {
 protected:
  Postgres postgres_;
  std::array<Daemon, 2> daemons_ = {Daemon({"--store", postgres_.uri(), "--log-level", "debug"}),
                                    Daemon({"--store", postgres_.uri(), "--log-level", "debug"})};
};

TEST_F(Replicas, OneSessionSurvivesAKilledServerAndARestartedDatabase) {
  constexpr int kProducers = 4;
  const PackerOptions options{1000};
  const std::array clients = {ClientOf(daemons_[0].address()), ClientOf(daemons_[1].address())};
  const v1::Session session = NewSession(clients[0], "s", options);
  Producers producers(kProducers, options.capacity);
  std::atomic<bool> done = false;
  std::jthread load([&] {
    InParallel(kProducers, [&](int p) {
      producers.Produce(p, clients[p % 2], session, [&](std::int64_t) { return done.load(); });
    });
  });
  const auto await_both = [&] {
    const auto before = clients[1].GetSession("s").value().next_offsets();
    Await("both replicas", [&] {
      auto now = clients[1].GetSession("s").value().next_offsets();
      const auto moved = [&](const char* p) {
        return now[p] > (before.contains(p) ? before.at(p) : 0) + 300;
      };
      return HasFailure() || (moved("0") && moved("1"));
    });
  };
  await_both();
  daemons_[0].Stop(SIGKILL);
  daemons_[0].Start();
  await_both();
  postgres_.Crash();
  Await("not serving", [&] { return !clients[1].IsServing().value(); });
  postgres_.Start();
  Await("serving", [&] { return clients[1].IsServing().value(); });
  await_both();
  done = true;
  load.join();
  for (const Client& client : clients) producers.ExpectStored(client, "s", options);
  for (Daemon& daemon : daemons_) {
    const Outcome outcome = daemon.Stop();
    EXPECT_EQ(outcome.code, 0) << outcome.err;
    EXPECT_THAT(outcome.err, Not(HasSubstr(Postgres::kPassword)));
  }
}

TEST_F(Replicas, AFrozenDatabaseIsReportedAsNotServing) {
  const Client client = ClientOf(daemons_[0].address());
  const Process blocker(postgres_.Psql("LOCK TABLE ahpack_format; SELECT pg_sleep(100)"));
  Await("not serving", [&] { return !client.IsServing().value(); });
  postgres_.Sql("SELECT pg_cancel_backend(pid) FROM pg_stat_activity WHERE wait_event = 'PgSleep'");
  Await("serving", [&] { return client.IsServing().value(); });
  EXPECT_THAT(daemons_[0].Stop().err, HasSubstr("not serving"));
}

TEST_F(Replicas, OneThatFreezesWithARowLockedHoldsUpNoOther) {
  const std::array clients = {ClientOf(daemons_[0].address()), ClientOf(daemons_[1].address())};
  const v1::Session session = NewSession(clients[0], "s", {100, Policy::kBestFit});
  const auto backends = [&](const std::string& condition) {
    return postgres_.Sql("SELECT count(*) FROM pg_stat_activity WHERE " + condition) != "0";
  };
  // The first replica waits for the row, and is frozen by the time that it gets it.
  const Process blocker(
      postgres_.Psql("SELECT 1 FROM ahpack_sessions_2 FOR UPDATE; SELECT pg_sleep(100)"));
  Await("the lock", [&] { return backends("wait_event = 'PgSleep'"); });
  std::jthread frozen([&] { EXPECT_EQ(clients[0].Pack(session, {{70}}, "a").value(), Bins{1}); });
  Await("the replica", [&] { return backends("wait_event_type = 'Lock'"); });
  daemons_[0].process().Signal(SIGSTOP);
  postgres_.Sql("SELECT pg_cancel_backend(pid) FROM pg_stat_activity WHERE wait_event = 'PgSleep'");
  EXPECT_EQ(clients[1].Pack(session, {{60}}, "b").value(), Bins{0});
  daemons_[0].process().Signal(SIGCONT);
}

TEST_F(Replicas, MaxWaitFiresWhenTheReplicaThatPackedTheItemIsDead) {
  const Client first = ClientOf(daemons_[0].address());
  const v1::Session session =
      SessionWith(first, "capacity: 10 policy: POLICY_BEST_FIT max_wait { seconds: 1 }");
  ASSERT_OK(first.Pack(session, {{3}}));
  daemons_[0].Stop(SIGKILL);
  // A list loads no session, so no call is behind the seal.
  const Client second = ClientOf(daemons_[1].address());
  Await("the seal", [&] {
    bool sealed = false;
    EXPECT_OK(second.ListSessions(
        [&](const v1::Session& listed) { return sealed = listed.sealed_bin_count() == 1; }));
    return sealed;
  });
  EXPECT_EQ(FeedOf(second, session).at(0).reason(), v1::SEAL_REASON_WAIT);
}

TEST_F(Replicas, ProbesDoNotPileUpBehindAMissingSynchronousStandby) {
  postgres_.Sql("ALTER SYSTEM SET synchronous_standby_names = 'absent'");
  postgres_.Sql("SELECT pg_reload_conf()");
  // One probe waits for the standby, with the row locked.
  Await("the other to give up", [&] {
    return (daemons_[0].process().err() + daemons_[1].process().err()).find("lock timeout") !=
           std::string::npos;
  });
  EXPECT_EQ(postgres_.Sql("SELECT count(*) FROM pg_stat_activity WHERE wait_event = 'SyncRep'"),
            "1");
}

TEST(Standby, AServerFollowsThePrimaryAndServesOnlyWhileItCanCommit) {
  Postgres primary;
  const Postgres standby(&primary);
  const Daemon daemon({"--store", Postgres::UriOf(primary.folder() + "," + standby.folder())});
  const Client client = ClientOf(daemon.address());
  const v1::Session session = NewSession(client, "s", {10});
  standby.CatchUpWith(primary);
  primary.Crash();
  Await("not serving", [&] { return !client.IsServing().value(); });
  primary.Start();
  Await("serving", [&] { return client.IsServing().value(); });
  EXPECT_OK(client.Pack(session, {{1}}));
  primary.Sql("ALTER SYSTEM SET default_transaction_read_only = on");
  primary.Sql("SELECT pg_reload_conf()");
  Await("not serving", [&] { return !client.IsServing().value(); });
  standby.CatchUpWith(primary);
  standby.Promote();
  EXPECT_OK(client.Pack(session, {{1}}));
  EXPECT_EQ(client.GetSession("s").value().item_count(), 2);
}

TEST(Grants, TheDocumentedOnesAreEnough) {
  const Postgres postgres;
  postgres.Sql("CREATE ROLE service LOGIN");
  const std::string uri = postgres.uri() + "&user=service";
  EXPECT_THAT(Execute({ProgramPath("ahpackd"), "--listen", "127.0.0.1:0", "--store", uri}).err,
              HasSubstr("permission denied"));
  postgres.Sql("GRANT USAGE, CREATE ON SCHEMA public TO service");
  const Daemon daemon({"--store", uri});
  const Client client = ClientOf(daemon.address());
  EXPECT_OK(client.Pack(NewSession(client, "s", {10}), {{1}}));
  EXPECT_TRUE(client.IsServing().value());
}

// The pool's mode and size. In a session pool, each replica needs a connection of its own.
class Pooler : public testing::TestWithParam<std::pair<std::string, int>> {};

TEST_P(Pooler, ThreeBusyReplicasWorkBehindIt) {
  constexpr int kProducers = 24;
  const Postgres postgres;
  const PgBouncer pooler(postgres, GetParam().first, GetParam().second);
  const Arguments flags = {"--store", pooler.uri()};
  std::array<std::optional<Daemon>, 3> daemons;
  const PackerOptions options{1000, Policy::kBestFit};
  std::deque<Producers> sessions;
  for (int round = 0; round < 2; ++round) {
    for (int i = 0; i < 2 + round; ++i) {
      if (!daemons[i]) daemons[i].emplace(flags);
    }
    for (int i = 0; i < kProducers / 2; ++i) sessions.emplace_back(2, options.capacity);
    InParallel(kProducers, [&](int p) {
      const Client client = ClientOf(daemons[p % (2 + round)]->address());
      const int index = (round * kProducers + p) / 2;
      sessions[index].Produce(p % 2, client, NewSession(client, std::to_string(index), options),
                              [](std::int64_t sent) { return sent == 300; });
    });
  }
  const Client client = ClientOf(daemons[2]->address());
  for (size_t i = 0; i < sessions.size(); ++i)
    sessions[i].ExpectStored(client, std::to_string(i), options);
}

INSTANTIATE_TEST_SUITE_P(Modes, Pooler,
                         testing::Values(std::pair("transaction", 3), std::pair("session", 20)),
                         [](const auto& mode) { return mode.param.first; });

TEST(FullPooler, AServerThatWaitsForItStopsOnSigterm) {
  const Postgres postgres;
  const PgBouncer pooler(postgres, "session", 1);
  const Daemon first({"--store", pooler.uri()});
  Process second({ProgramPath("ahpackd"), "--listen", "127.0.0.1:0", "--log-level", "debug",
                  "--store", pooler.uri()});
  second.AwaitLog("opening the store");
  const Outcome outcome = second.Stop();
  EXPECT_EQ(outcome.code, 0);
  EXPECT_THAT(outcome.err, HasSubstr("stopped while starting"));
}

}  // namespace
}  // namespace ahpack::test
