// What callers see when the store fails, stalls or is damaged.
#include <future>

#include "ahpack/tests/server/faulty_store.h"
#include "ahpack/tests/server/harness.h"
#include "ahpack/tests/support/postgres.h"

namespace ahpack::test {
namespace {

// Runs a session's whole life with one fault. False if the fault lies beyond its end.
bool SurvivesFaultAt(int point) {
  constexpr int kBatch = 7;
  const PackerOptions options{100, Policy::kBestFit};
  const Sizes sizes = Uniform(3, 28, 1, 100);
  const Bins bins = BinsOf(options, sizes);
  FaultyStore store;
  store.FailAt(point);
  std::optional<Sessions> sessions(std::in_place, store);
  if (!sessions->Create("s", options).ok()) {
    EXPECT_OK(sessions->Create("s", options));
  }
  for (int first = 0; first < std::ssize(sizes); first += kBatch) {
    if (first == 2 * kBatch) sessions.emplace(store);
    const Sizes batch(sizes.begin() + first, sizes.begin() + first + kBatch);
    auto receipt = sessions->Pack("s", batch, {"", first});
    if (!receipt.ok()) {
      const Contents logged = Sessions(store).Read("s").value();
      EXPECT_EQ(sessions->Read("s").value(), logged) << "memory is ahead of the log";
      EXPECT_THAT(logged.sizes.size(), testing::AnyOf(first, first + kBatch));
      receipt = sessions->Pack("s", batch, {"", first});
    }
    EXPECT_THAT(receipt.value().bins, testing::ElementsAreArray(&bins[first], kBatch));
  }
  if (!sessions->Finish("s").ok()) {
    EXPECT_OK(sessions->Finish("s"));
  }
  Sessions restarted(store);
  const auto contents = restarted.Read("s");
  EXPECT_EQ((contents.ok() ? contents : restarted.Read("s")).value().bins, bins);
  if (!sessions->Delete("s").ok()) sessions->Delete("s").IgnoreError();
  const bool failed = store.has_failed();
  store.Heal();
  EXPECT_TRUE(absl::IsNotFound(sessions->Read("s").status()));
  return failed;
}

TEST(Recovery, EachStoreOperationMayFailBeforeOrAfterItsEffect) {
  int point = 0;
  for (; SurvivesFaultAt(point); ++point) ASSERT_FALSE(HasFailure()) << "at point " << point;
  EXPECT_GT(point, 25);
}

TEST(Recovery, NothingIsAnsweredOrShownBeforeItsCommit) {
  FaultyStore store;
  Sessions sessions(store);
  ASSERT_OK(sessions.Create("s", {10, Policy::kBestFit}));
  std::promise<void> committing;
  std::promise<void> release;
  store.before_commit = [&] {
    committing.set_value();
    release.get_future().wait();
    store.FailAt(0);
  };
  auto reply = std::async(std::launch::async, [&] { return sessions.Pack("s", {4}); });
  committing.get_future().wait();
  auto query = std::async(std::launch::async, [&] { return sessions.Read("s"); });
  // Waiting longer could only make this stricter.
  EXPECT_EQ(reply.wait_for(std::chrono::milliseconds(100)), std::future_status::timeout);
  release.set_value();
  EXPECT_THAT(reply.get(), Fails(absl::StatusCode::kUnavailable, "I/O error"));
  EXPECT_EQ(query.get().value(), Contents());
}

TEST(RecoveryDeathTest, AFailedAllocationEndsTheProcessRatherThanGoOnHalfDone) {
  FaultyStore store;
  Sessions sessions(store);
  ASSERT_OK(sessions.Create("s", {10, Policy::kBestFit}));
  store.before_commit = [] { throw std::bad_alloc(); };
  EXPECT_EXIT(sessions.Pack("s", {4}).IgnoreError(), testing::KilledBySignal(SIGABRT), "");
}

TEST(Recovery, BatchesThatWaitTogetherShareACommit) {
  constexpr int kCallers = 16;
  constexpr int kCalls = 20;
  FaultyStore store;
  store.before_commit = [] { std::this_thread::sleep_for(std::chrono::milliseconds(5)); };
  Sessions sessions(store);
  ASSERT_OK(sessions.Create("s", {10, Policy::kBestFit}));
  InParallel(kCallers, [&](int caller) {
    for (int i = 0; i < kCalls; ++i)
      ASSERT_OK(sessions.Pack("s", {3}, {std::to_string(caller), i}));
  });
  EXPECT_EQ(Sessions(store).Read("s").value().sizes.size(), kCallers * kCalls);
  EXPECT_LT(store.commits, kCallers * kCalls);
}

TEST(Recovery, DamageIsConfinedToItsSession) {
  const char* const kBad = " uid = (SELECT uid FROM ahpack_sessions_2 WHERE id = 'bad')";
  for (const std::string damage :
       {"UPDATE ahpack_records SET record = substr(record, 2) WHERE position = 1 AND",
        "UPDATE ahpack_records SET record = x'' WHERE",
        "UPDATE ahpack_records SET record = (SELECT min(record) FROM ahpack_records) WHERE",
        "DELETE FROM ahpack_records WHERE position = 0 AND",
        "DELETE FROM ahpack_records WHERE position = 1 AND",
        "UPDATE ahpack_sessions_2 SET length = 1 WHERE",
        "UPDATE ahpack_sessions_2 SET settings = x'00' WHERE"}) {
    SCOPED_TRACE(damage);
    const TempFolder folder;
    const auto store = OpenStore("sqlite:" + folder.Path("s.db")).value();
    for (const char* id : {"bad", "good"}) {
      Sessions sessions(*store);
      ASSERT_OK(sessions.Create(id, {10, Policy::kBestFit}));
      for (int i = 0; i < 2; ++i) ASSERT_OK(sessions.Pack(id, {4, 5}));
    }
    RunSqlite(folder.Path("s.db"), damage + kBad);
    Sessions sessions(*store);
    EXPECT_TRUE(absl::IsDataLoss(sessions.Read("bad").status()));
    EXPECT_TRUE(absl::IsDataLoss(sessions.Pack("bad", {1}).status()));
    EXPECT_OK(sessions.Pack("good", {1}));
    EXPECT_EQ(sessions.manager().List("o", "", 10).value().size(), 2);
    EXPECT_OK(sessions.Delete("bad"));
  }
}

TEST(Recovery, ASessionDamagedWhileLoadedIsReallyDeleted) {
  const TempFolder folder;
  const auto store = OpenStore("sqlite:" + folder.Path("s.db")).value();
  Sessions sessions(*store);
  ASSERT_OK(sessions.Create("s", {10, Policy::kBestFit}));
  ASSERT_OK(sessions.Pack("s", {4}));
  RunSqlite(folder.Path("s.db"), "UPDATE ahpack_sessions_2 SET settings = x'00'");
  ASSERT_OK(sessions.Delete("s"));
  EXPECT_TRUE(absl::IsNotFound(sessions.Read("s").status()));
}

TEST(Recovery, AReplayThatBreaksAPromiseIsAnError) {
  SessionState state({.settings = {{10, Policy::kBestFit}}});
  FaultyStore store;
  const Sizes sizes = {4, 4};
  state.Begin(1);
  ASSERT_OK(state.Apply({sizes}, {}, absl::OkStatus(), {nullptr, store, store}));
  log::v1::Record record = state.End().record;
  record.mutable_entries(0)->mutable_batch()->set_sizes("\x04\x07");
  EXPECT_THAT(SessionState({.settings = {{10, Policy::kBestFit}}}).Replay(record),
              Fails(absl::StatusCode::kDataLoss, "promised"));
}

TEST(Recovery, ReplicasShareOneOrderAndSeeEachOthersWrites) {
  constexpr int kProducers = 4;
  const Postgres postgres;
  const std::array stores = {OpenStore(postgres.uri()).value(), OpenStore(postgres.uri()).value()};
  std::array<Sessions, 2> replicas = {Sessions(*stores[0]), Sessions(*stores[1])};
  const PackerOptions options{100, Policy::kFirstFit};
  ASSERT_OK(replicas[0].Create("s", options));
  InParallel(kProducers, [&](int p) {
    const std::string name = std::to_string(p);
    for (int i = 0; i < 30; ++i) {
      ASSERT_OK(replicas[p % 2].Pack("s", Uniform(p + i, 5, 1, 100), {name, 5 * i}));
      ASSERT_EQ(replicas[1 - p % 2].Read("s").value().offsets[name], 5 * (i + 1));
    }
  });
  const Contents contents = replicas[0].Read("s").value();
  EXPECT_EQ(replicas[1].Read("s").value(), contents);
  EXPECT_EQ(contents.bins, BinsOf(options, contents.sizes));

  ASSERT_OK(replicas[0].Delete("s"));
  ASSERT_OK(replicas[0].Create("s", {5, Policy::kNextFit}));
  EXPECT_THAT(replicas[1].Pack("s", {6}), IsInvalid("capacity 5"));
  EXPECT_EQ(replicas[1].Read("s").value(), Contents());
}

}  // namespace
}  // namespace ahpack::test
