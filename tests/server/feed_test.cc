// The feed, its consumers, and what a session forgets.
#include "ahpack/tests/server/faulty_store.h"
#include "ahpack/tests/server/session_model.h"

namespace ahpack::test {
namespace {

class FeedTest : public testing::Test {
 protected:
  static SessionSettings Dropping(Policy policy = Policy::kBestFit) {
    return {.packing = {.capacity = 100, .policy = policy, .limits = {.max_open_bins = 4}},
            .drop_shipped = 1};
  }
  void ShipAll() {
    const Feed feed = sessions_.Watch("s", {.consumer = "c"}).value();
    ASSERT_OK(sessions_.Acknowledge("s", "c", feed.cursor.sequence));
  }

  FaultyStore store_;
  Sessions sessions_{store_, Eager({.max_consumers = 2, .max_session_items = 10'000}), "o"};
};

TEST_F(FeedTest, WhatDoesNotExistIsRefusedAndChangesNothing) {
  ASSERT_OK(sessions_.Create("s", {10, Policy::kBestFit}));
  ASSERT_OK(sessions_.Pack("s", {10, 6, 6}));
  for (const char* name : {"c", "d"}) ASSERT_OK(sessions_.Watch("s", {.consumer = name}));
  const int commits = store_.commits;
  for (const auto& [status, reason] : std::vector<std::pair<absl::Status, std::string>>{
           {sessions_.Seal("s", {1, 3}), "BIN_NOT_FOUND"},
           {sessions_.Seal("s", {-1}), "BIN_NOT_FOUND"},
           {sessions_.Seal("s", {}, 4), "BIN_NOT_FOUND"},
           {sessions_.Acknowledge("s", "c", 2), "SEQUENCE_AHEAD"},
           {sessions_.Acknowledge("s", "nobody", 1), "CONSUMER_NOT_FOUND"},
           {sessions_.Acknowledge("s", "c", 1, "1.0"), "FEED_REWOUND"},
           {sessions_.Watch("s", {.from = 2}).status(), "SEQUENCE_AHEAD"},
           {sessions_.Watch("s", {.consumer = "third"}).status(), "CONSUMER_LIMIT"},
           {sessions_.Watch("s", {.uid = "1"}).status(), "SESSION_REPLACED"}})
    EXPECT_EQ(Reason(status), reason) << status;
  EXPECT_THAT(sessions_.Acknowledge("s", "c", -1), IsInvalid("negative"));
  EXPECT_THAT(sessions_.Watch("s", {.cursor = "x"}), IsInvalid("cursor"));
  EXPECT_EQ(store_.commits, commits);
}

TEST_F(FeedTest, SealingAllAgainSparesTheBinsOpenedSince) {
  ASSERT_OK(sessions_.Create("s", {10, Policy::kBestFit}));
  ASSERT_OK(sessions_.Pack("s", {6, 6}));
  ASSERT_OK(sessions_.Seal("s", {}, 2));
  EXPECT_EQ(sessions_.Pack("s", {1}).value().bins, Bins{2});
  ASSERT_OK(sessions_.Seal("s", {}, 2));
  EXPECT_EQ(sessions_.Read("s").value().sealed, (std::vector{true, true, false}));
}

TEST_F(FeedTest, ABinOfMegabytesComesInParts) {
  const PackerOptions options{10, Policy::kNextFit};
  SessionModel model(options);
  ASSERT_OK(sessions_.Create("s", options));
  Sizes sizes(3000, 0);
  sizes.front() = sizes[sizes.size() - 2] = sizes.back() = 10;
  Sending how;
  for (size_t i = 0; i < sizes.size(); ++i)
    model.Add("", sizes[i], how.labels.emplace_back(std::to_string(i) + std::string(1000, 'x')));
  ASSERT_OK(sessions_.Pack("s", sizes, how));
  const Feed feed = Sessions(store_).Watch("s").value();
  EXPECT_GT(feed.parts, 3);
  EXPECT_EQ(feed.bins, model.Feed());
  EXPECT_EQ(sessions_.ReadBins("s").value(), model.KeptBins(0));
}

TEST_F(FeedTest, NothingIsDroppedWithoutAConsumerOrBeforeTheSlowest) {
  ASSERT_OK(sessions_.Make("s", Dropping()));
  ASSERT_OK(sessions_.Pack("s", Sizes(10'000, 100)));
  EXPECT_EQ(Reason(sessions_.Pack("s", {1}).status()), "ITEM_LIMIT");
  ASSERT_OK(sessions_.Watch("s", {.consumer = "slow"}));
  ShipAll();
  EXPECT_EQ(sessions_.Info("s").dropped_bins, 0);
  ASSERT_OK(sessions_.Acknowledge("s", "slow", 7));
  EXPECT_EQ(sessions_.ReadBins("s").value().front().bin, 7);
  EXPECT_EQ(Reason(sessions_.Watch("s", {.from = 6}).status()), "BINS_DROPPED");
  ASSERT_OK(sessions_.Write("s", [](SessionState& state) { return state.DeleteConsumer("slow"); }));
  EXPECT_EQ(sessions_.Info("s").dropped_items, 10'000);
  EXPECT_OK(sessions_.Pack("s", {1}));
  EXPECT_EQ(sessions_.Info("s").totals.items, 10'001);
}

TEST_F(FeedTest, TheStoreAndTheLoadStopGrowingAndRetriesHaveAWindow) {
  constexpr int kBatch = 200;
  constexpr int kBatches = 400;
  ASSERT_OK(sessions_.Make("s", Dropping()));
  const Receipt quiet = sessions_.Pack("s", {100, 100}, {"quiet", 0}).value();
  const auto send = [&](Sessions& sessions, int batch) {
    return sessions.Pack("s", Uniform(batch, kBatch, 1, 100), {"p", batch * kBatch});
  };
  std::vector<Receipt> receipts;
  std::array<std::int64_t, 2> most_stored{};
  for (int batch = 0; batch < kBatches; ++batch) {
    receipts.push_back(send(sessions_, batch).value());
    ShipAll();
    std::int64_t& most = most_stored[batch < kBatches / 2 ? 0 : 1];
    if (batch % 5 == 0) most = std::max(most, StoredBytes(store_, sessions_.Info("s").uid));
  }
  EXPECT_LT(most_stored[1], most_stored[0] * 5 / 4);

  Sessions restarted(store_);
  store_.records_read = 0;
  for (const int batch : {kBatches - 1, kBatches - static_cast<int>(kRetryWindowBatches)})
    EXPECT_EQ(send(restarted, batch).value().bins, receipts[batch].bins);
  EXPECT_LT(store_.records_read, 20);
  EXPECT_EQ(restarted.Pack("s", {100, 100}, {"quiet", 0}).value(), quiet);
  for (const int batch : {0, kBatches - static_cast<int>(kRetryWindowBatches) - 1}) {
    const absl::Status old = send(restarted, batch).status();
    EXPECT_EQ(Reason(old), "RETRY_TOO_OLD");
    EXPECT_EQ(Detail(old, kNextOffsetKey), std::to_string(kBatches * kBatch));
  }
  EXPECT_EQ(Reason(restarted.Read("s").status()), "ITEMS_DROPPED");
  EXPECT_EQ(restarted.Info("s").totals.items, kBatches * kBatch + 2);
}

// The snapshot of a session that has shipped `count` bins of one item to the consumer "c".
std::string SnapshotAfter(std::int64_t count, const SessionInfo& info, LogMark end) {
  const auto numbers = [](ByteWriter& out, std::initializer_list<std::int64_t> values) {
    for (const std::int64_t value : values) out.Number(value);
  };
  // An empty packer, but for its items, its bins and its full bins.
  constexpr int kItems = 1;
  constexpr int kBins = 9;
  constexpr int kFull = 13;
  const std::string empty = LivePacker::Create(info.settings.packing).value()->Save();
  ByteReader in(empty);
  ByteWriter packer;
  for (int field = 0; field <= kFull; ++field)
    packer.Number(in.Number() + (field == kItems || field == kBins || field == kFull ? count : 0));
  packer.Raw(in.rest());

  const FeedPlace place{count, count, end.length};
  ByteWriter segment;
  place.Save(segment);
  segment.Number(0);
  ByteWriter out;
  numbers(out, {1, end.length, end.chain});
  out.Text(packer.bytes());
  numbers(out, {0, 0, 1, 1});
  out.Text("p");
  numbers(out, {0, count});
  place.Save(out);
  out.Number(1);
  out.Text("c");
  place.Save(out);
  numbers(out, {0, 0, count, count});
  place.Save(out);
  numbers(out, {0, 0, 0});
  out.Text(segment.bytes());
  numbers(out, {0, 0, 0, 0});
  return std::string(out.bytes());
}

class LongSession : public FeedTest, public testing::WithParamInterface<Policy> {};

TEST_P(LongSession, CrossesFourBillionItemsAndBins) {
  constexpr std::int64_t kStart = (std::int64_t{1} << 32) - kBinsPerPage;
  ASSERT_OK(sessions_.Make("s", Dropping(GetParam())));
  ShipAll();
  const SessionInfo info = sessions_.Info("s");
  const LogMark end = store_.Head(info.uid).value().end;
  ASSERT_OK(store_.Amend(info.uid, {.needs = {end},
                                    .put = {MakeBlob(info.uid, {kSnapshotKind, end.length << 20, 1,
                                                                SnapshotAfter(kStart, info, end)})},
                                    .publish = end.length}));
  SessionModel model(info.settings.packing);
  for (std::int64_t offset = 0; offset < 3000; offset += 300) {
    const Sizes sizes = Uniform(offset, 300, 1, 100);
    for (const Size size : sizes) model.Add("p", size, "");
    Receipt expected = model.Answer("p", offset, 300);
    expected.next_offset += kStart;
    for (Bins* bins : {&expected.bins, &expected.sealed_bins}) {
      for (std::int64_t& bin : *bins) bin += kStart;
    }
    for (int sending = 0; sending < 2; ++sending)
      ASSERT_EQ(Sessions(store_, Eager(), "o").Pack("s", sizes, {"p", kStart + offset}).value(),
                expected);
  }
  const auto moved = [&](std::vector<Shipped> bins) {
    for (Shipped& bin : bins) {
      bin.bin += kStart;
      for (auto& item : bin.items) std::get<0>(item) += kStart;
    }
    return bins;
  };
  Sessions restarted(store_);
  const Feed feed = restarted.Watch("s", {.consumer = "c"}).value();
  EXPECT_EQ(feed.bins, moved(model.Feed()));
  EXPECT_GT(feed.cursor.sequence, std::int64_t{1} << 32);
  ASSERT_OK(restarted.Acknowledge("s", "c", kStart + 600, feed.cursor.ToString()));
  EXPECT_EQ(restarted.ReadBins("s").value(), moved(model.KeptBins(600)));
  EXPECT_EQ(restarted.Info("s").totals.bins, kStart + model.totals().bins);
}

INSTANTIATE_TEST_SUITE_P(Policies, LongSession, testing::ValuesIn(kPolicies), NameOfPolicy);

}  // namespace
}  // namespace ahpack::test
