// Replicas whose database goes back in time, as after a failover to an asynchronous standby.
#include "ahpack/tests/server/session_model.h"
#include "ahpack/tests/support/postgres.h"

namespace ahpack::test {
namespace {

class Failover : public testing::Test {
 protected:
  // What is committed from now on will be lost.
  void CutOffTheStandby() {
    standby_.CatchUpWith(primary_);
    standby_.Crash();
  }
  void FailOver() {
    primary_.Crash();
    standby_.Start();
    standby_.Promote();
  }

  Postgres primary_;
  Postgres standby_{&primary_};
  // The standby comes first, and must be passed over while it is one.
  std::unique_ptr<Store> store_ =
      OpenStore(Postgres::UriOf(standby_.folder() + "," + primary_.folder())).value();
  Sessions a_{*store_, Eager(), "o"};
  Sessions b_{*store_, Eager(), "o"};
};

TEST_F(Failover, ALogOfTheSameLengthIsNotTakenForTheSameHistory) {
  ASSERT_OK(a_.Create("s", {100, Policy::kBestFit}));
  ASSERT_OK(a_.Pack("s", {55}));
  CutOffTheStandby();
  ASSERT_OK(a_.Pack("s", {5}));
  FailOver();
  EXPECT_EQ(b_.Pack("s", {40}).value().bins, Bins{0});
  EXPECT_EQ(a_.Pack("s", {35}).value().bins, Bins{1});
  EXPECT_EQ(Sessions(*store_).Read("s").value().sizes, (Sizes{55, 40, 35}));
  EXPECT_OK(store_->Ping());
}

TEST_F(Failover, AConsumerIsToldAndDoesNotPassOverTheNewBins) {
  ASSERT_OK(a_.Create("s", {100, Policy::kBestFit}));
  ASSERT_OK(a_.Pack("s", {100}));
  const std::string kept = a_.Watch("s", {.consumer = "c"}).value().cursor.ToString();
  CutOffTheStandby();
  ASSERT_OK(a_.Pack("s", {100}, {.labels = {"lost"}}));
  const std::string lost = a_.Watch("s", {.consumer = "c"}).value().cursor.ToString();
  ASSERT_OK(a_.Acknowledge("s", "c", 2, lost));
  FailOver();
  ASSERT_OK(b_.Pack("s", {100}, {.labels = {"new"}}));
  ASSERT_OK(b_.Pack("s", {100}));
  for (Sessions* replica : {&a_, &b_}) {
    EXPECT_EQ(Reason(replica->Watch("s", {.cursor = lost}).status()), "FEED_REWOUND");
    EXPECT_EQ(Reason(replica->Acknowledge("s", "c", 2, lost)), "FEED_REWOUND");
    EXPECT_EQ(std::get<2>(replica->Watch("s", {.cursor = kept}).value().bins.at(0).items.at(0)),
              "new");
    EXPECT_EQ(replica->Watch("s", {.consumer = "c"}).value().bins.size(), 3);
  }
}

TEST_F(Failover, SnapshotsAndArchivesOfTheLostHistoryAreNotUsed) {
  const PackerOptions options{
      .capacity = 100, .policy = Policy::kBestFit, .limits = {.max_open_bins = 4}};
  SessionModel model(options);
  const auto pack = [&](Sessions& replica, int seed, bool lasts) {
    const Sizes sizes = Uniform(seed, 2000, 1, 100);
    ASSERT_OK(replica.Pack("s", sizes));
    for (const Size size : lasts ? sizes : Sizes()) model.Add("", size, "");
  };
  ASSERT_OK(a_.Create("s", options));
  pack(a_, 1, true);
  CutOffTheStandby();
  for (int seed = 2; seed < 5; ++seed) pack(a_, seed, false);
  FailOver();
  for (int seed = 5; seed < 10; ++seed) pack(seed < 9 ? b_ : a_, seed, true);
  Sessions cold(*store_);
  for (Sessions* replica : {&a_, &b_, &cold}) {
    EXPECT_EQ(replica->Watch("s").value().bins, model.Feed());
    EXPECT_EQ(replica->Read("s").value(), model.contents());
  }
}

}  // namespace
}  // namespace ahpack::test
