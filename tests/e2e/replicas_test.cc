#include "ahpack/tests/e2e/service.h"
#include "ahpack/tests/support/postgres.h"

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
  EXPECT_THAT(daemons_[0].Stop().err, HasSubstr("the store does not answer"));
}

TEST_F(Replicas, ALongStreamThroughHaproxySurvivesTheLossOfItsReplica) {
  const std::string front = fmt::format("127.0.0.1:{}", FreePort());
  const Process proxy({"/usr/sbin/haproxy", "-db", "-f", SourcePath("deploy/haproxy/haproxy.cfg")},
                      {{"AHPACK_PROXY_LISTEN=" + front, "AHPACK_REPLICA_1=" + daemons_[0].address(),
                        "AHPACK_REPLICA_2=" + daemons_[1].address(),
                        "AHPACK_DNS=127.0.0.1:" + std::to_string(FreePort())}});
  const Client client = ClientOf(front);
  Await("the proxy", [&] { return client.IsServing().value_or(false); });
  const PackerOptions options{1000, Policy::kBestFit};
  Bins bins;
  const auto collect = [&](const v1::PackRequest&, const v1::PackResponse& reply) {
    bins.insert(bins.end(), reply.bins().begin(), reply.bins().end());
    return absl::OkStatus();
  };
  const auto stream =
      client.OpenStream(NewSession(client, "s", options), {.on_packed = collect}).value();
  // 105 MB on one call, then the kill with batches in flight, then 15 MB more.
  const std::vector labels(4000, std::string(250, 'x'));
  const Sizes sizes = Uniform(1, 120 * std::ssize(labels), 0, 1000);
  const auto served = [](Daemon& d) {
    return d.process().err().find("CreateSession") != std::string::npos;
  };
  Daemon& owner = daemons_[served(daemons_[0]) ? 0 : 1];
  for (size_t megabyte = 0; megabyte < 120; ++megabyte) {
    if (megabyte == 105) {
      ASSERT_OK(stream->Flush());
      for (Daemon& daemon : daemons_) EXPECT_THAT(daemon.process().err(), Not(HasSubstr("Pack:")));
      EXPECT_GT(owner.process().Memory("VmRSS"), 100'000'000)
          << "the stream went to the other replica";
    }
    ASSERT_OK(
        stream->Add(std::span(sizes).subspan(megabyte * labels.size(), labels.size()), labels));
    if (megabyte == 110) owner.Stop(SIGKILL);
  }
  ASSERT_OK(stream->Flush());
  EXPECT_EQ(bins, BinsOf(options, sizes));
  EXPECT_EQ(client.GetSession("s").value().item_count(), std::ssize(sizes));
}

}  // namespace
}  // namespace ahpack::test
