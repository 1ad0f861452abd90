// The feed, from a real server to the C++ client and the command.
#include <google/protobuf/empty.pb.h>

#include <deque>

#include "ahpack/tests/e2e/service.h"
#include "ahpack/tests/support/postgres.h"

namespace ahpack::test {
namespace {

using Shipping = Service;

TEST_F(Shipping, AWatcherGetsEachBinAsItIsSealedAndEndsWithTheSession) {
  const v1::Session session =
      SessionWith(client_, "capacity: 10 max_items_per_bin: 2 policy: POLICY_BEST_FIT");
  ASSERT_OK(client_.Pack(session, {{1, 1, 9}}));
  std::vector<v1::SealReason> reasons;
  // Each bin is sealed only once the one before has arrived.
  ASSERT_OK(client_.Watch(session, {"c"}, [&](const v1::SealedBin& bin) -> absl::Status {
    reasons.push_back(bin.reason());
    if (bin.sequence() == 0) AHPACK_TRY(client_.SealAll(session).status());
    if (bin.sequence() == 1) AHPACK_TRY(client_.Pack(session, {{10, 3}}).status());
    if (bin.sequence() == 2) AHPACK_TRY(client_.FinishSession(session.id()).status());
    return absl::OkStatus();
  }));
  EXPECT_THAT(reasons, ElementsAre(v1::SEAL_REASON_ITEMS, v1::SEAL_REASON_MANUAL,
                                   v1::SEAL_REASON_FULL, v1::SEAL_REASON_FINISH));
  const v1::Session after = client_.GetSession(session.id()).value();
  EXPECT_EQ(after.consumers(0).next_sequence(), 4);
  EXPECT_FALSE(after.has_guarantee()) << "a baseline that has cut a bin";
  ASSERT_OK(client_.DeleteConsumer(session, "c"));
  EXPECT_EQ(Reason(client_.DeleteConsumer(session, "c")), "CONSUMER_NOT_FOUND");
}

TEST_F(Shipping, BothStreamsRefuseTextThatIsNotUtf8) {
  NewSession(client_, "s", {10, Policy::kNextFit});
  for (const std::string method : {"Pack", "WatchBins"}) {
    // In both requests the field 1 is the session, and the field 3 is text.
    google::protobuf::Empty message;
    auto& fields = *google::protobuf::Empty::GetReflection()->MutableUnknownFields(&message);
    fields.AddLengthDelimited(1, "s");
    fields.AddLengthDelimited(3, "a long name in Latin-1: caf\xE9");
    if (method == "Pack") fields.AddLengthDelimited(2, "\x05");
    grpc::ClientContext context;
    const auto stream = stubs_.Open("/ahpack.v1.PackingService/" + method, context);
    stream->WriteLast(message, {});
    EXPECT_FALSE(stream->Read(&message));
    EXPECT_THAT(FromGrpc(stream->Finish(), context), IsInvalid("must be UTF-8")) << method;
  }
  const v1::Session session = client_.GetSession("s").value();
  EXPECT_EQ(session.item_count(), 0);
  EXPECT_EQ(session.consumers_size(), 0);
}

TEST_F(Shipping, ANewSettingWithNoPolicyGivesTheForecast) {
  EXPECT_EQ(SessionWith(client_, "capacity: 10").policy(), v1::POLICY_AH);
  EXPECT_EQ(SessionWith(client_, "capacity: 10 max_open_bins: 2").policy(),
            v1::POLICY_GUARDED_FORECAST);
}

TEST_F(Shipping, ABinOfManyMessagesArrivesWholeWithItsLabels) {
  const v1::Session session = NewSession(client_, "s", {10, Policy::kNextFit});
  std::vector<std::string> labels(200'000);
  for (size_t i = 60'000; i < 62'000; ++i) labels[i] = std::to_string(i) + std::string(4000, 'x');
  const auto stream = client_.OpenStream(session, {}).value();
  ASSERT_OK(stream->Add(Sizes(labels.size(), 0), labels));
  ASSERT_OK(stream->Flush());
  ASSERT_OK(client_.SealAll(session));
  const v1::SealedBin bin = FeedOf(client_, session).at(0);
  EXPECT_TRUE(std::ranges::equal(bin.labels(), labels));
  EXPECT_EQ(bin.items_size(), 200'000);
  EXPECT_FALSE(bin.more());
}

TEST_F(Shipping, AFailedShipmentIsNotAcknowledgedAndAStalledWatcherBlocksNobody) {
  const v1::Session session = NewSession(client_, "s", {10, Policy::kNextFit});
  ASSERT_OK(client_.Pack(session, Sizes(300'000, 10)));
  const absl::Status status = client_.Watch(session, {"c"}, [&](const v1::SealedBin& bin) {
    if (bin.sequence() < 5) return absl::OkStatus();
    EXPECT_OK(ClientOf(daemon_.address()).Pack(session, Sizes(100'000, 10)));
    return absl::InternalError("the van is full");
  });
  EXPECT_THAT(status, Fails(StatusCode::kInternal, "van"));
  EXPECT_EQ(client_.GetSession("s").value().consumers(0).lag(), 400'000 - 5);
}

TEST_F(Shipping, AWatcherLearnsThatItsSessionIsDeleted) {
  const v1::Session session = NewSession(client_, "s", {10, Policy::kNextFit});
  ASSERT_OK(client_.Pack(session, {{10}}));
  EXPECT_TRUE(absl::IsNotFound(client_.Watch(
      session, {}, [&](const v1::SealedBin&) { return client_.DeleteSession("s"); })));
}

TEST_F(Shipping, TheClientNoticesAServerThatMakesNoProgress) {
  const Client client = Client::Connect({.server = daemon_.address(),
                                         .retry_for = std::chrono::milliseconds(300),
                                         .stall_timeout = std::chrono::seconds(1)})
                            .value();
  const v1::Session session = NewSession(client_, "s", {10});
  const auto stream = client.OpenStream(session, {}).value();
  daemon_.process().Signal(SIGSTOP);
  ASSERT_OK(stream->Add(1));
  InParallel(3, [&](int call) {
    const absl::Status status =
        call == 0 ? stream->Flush()
        : call == 1
            ? client.GetSession("s").status()
            : client.Watch(session, {}, [](const v1::SealedBin&) { return absl::OkStatus(); });
    EXPECT_THAT(status, Fails(StatusCode::kUnavailable,
                              call == 1 ? "does not answer" : "has sent nothing"));
  });
  daemon_.process().Signal(SIGCONT);
}

class Kills : public testing::TestWithParam<std::string> {};

TEST_P(Kills, OfServersAndConsumersLoseAndChangeNothing) {
  constexpr int kProducers = 2;
  const TempFolder folder;
  std::optional<Postgres> postgres;
  const Arguments flags = {"--store", GetParam() == "sqlite" ? "sqlite:" + folder.Path("s.db")
                                                             : postgres.emplace().uri()};
  std::deque<Daemon> daemons;
  for (int i = 0; i < (postgres ? 2 : 1); ++i) daemons.emplace_back(flags);
  const Client client = ClientOf(daemons.front().address());
  const v1::Session session = SessionWith(client,
                                          "session_id: 's' capacity: 1000 max_open_bins: 4 "
                                          "drop_shipped: true max_wait { nanos: 50000000 }");
  std::map<std::int64_t, json> shipped;
  std::optional<Process> consumer;
  const auto start = [&] {
    consumer.emplace(daemons.back().Command({"watch", "s", "--consumer", "c", "--format", "json"}));
    Await("the consumer", [&] { return !consumer->out().empty(); });
  };
  const auto collect = [&](const Outcome& outcome) {
    std::istringstream lines(outcome.out.substr(0, outcome.out.rfind('\n') + 1));
    for (std::string line; std::getline(lines, line);) {
      const json bin = json::parse(line);
      EXPECT_EQ(shipped.try_emplace(bin["sequence"], bin).first->second, bin);
    }
  };
  Producers producers(kProducers, 1000);
  std::atomic<bool> done = false;
  std::jthread load([&] {
    InParallel(kProducers, [&](int p) {
      producers.Produce(p, client, session, [&](std::int64_t) {
        std::this_thread::sleep_for(std::chrono::milliseconds(1));
        return done.load();
      });
    });
  });
  start();
  Random random(1);
  for (int round = 0; round < 20; ++round) {
    const std::int64_t point = producers.answered() + random.Between(1, 200);
    Await("progress", [&] { return producers.answered() >= point || HasFailure(); });
    if (random.OneIn(2)) {
      collect(consumer->Stop(SIGKILL));
      start();
    } else {
      Daemon& daemon = daemons[random.Between(0, std::ssize(daemons) - 1)];
      daemon.Stop(SIGKILL);
      daemon.Start();
    }
  }
  done = true;
  load.join();
  const v1::Session finished = client.FinishSession("s").value();
  const Outcome last = consumer->Wait();
  EXPECT_EQ(last.code, 0) << last.err;
  collect(last);
  EXPECT_EQ(std::ssize(shipped), finished.bin_count());
  std::multimap<std::string, std::int64_t> bin_of;
  for (const auto& [sequence, bin] : shipped) {
    EXPECT_LE(bin["load"], 1000);
    for (const json& item : bin["items"]) bin_of.emplace(item["label"], bin["bin"]);
  }
  EXPECT_EQ(bin_of, producers.BinsByLabel());
  EXPECT_EQ(client.GetSession("s").value().dropped_bin_count(), finished.bin_count());
}

INSTANTIATE_TEST_SUITE_P(Stores, Kills, testing::Values("sqlite", "postgresql"),
                         [](const auto& store) { return store.param; });

}  // namespace
}  // namespace ahpack::test
