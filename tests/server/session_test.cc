#include "ahpack/server/ledger/fixed_width.h"
#include "ahpack/server/session/codec.h"
#include "ahpack/tests/server/faulty_store.h"
#include "ahpack/tests/server/harness.h"

namespace ahpack::test {
namespace {

using absl::StatusCode;

class SessionTest : public testing::Test {
 protected:
  void SetUp() override { ASSERT_OK(sessions_.Create("s", {10, Policy::kBestFit})); }

  FaultyStore store_;
  Sessions sessions_{store_};
};

TEST_F(SessionTest, FollowsTheTableOfOffsets) {
  EXPECT_EQ(sessions_.Pack("s", {4, 6}).value(), (Receipt{{0, 0}, {0}, 2}));
  EXPECT_EQ(sessions_.Pack("s", {9}, {"other", 0}).value(), (Receipt{{1}, {}, 1}));
  EXPECT_EQ(sessions_.Pack("s", {5}, {"", 2}).value(), (Receipt{{2}, {}, 3}));
  EXPECT_EQ(sessions_.Pack("s", {4}, {"", 0}).value(), (Receipt{{0}, {}, 3}));
  EXPECT_EQ(sessions_.Pack("s", {6, 5, 1}, {"", 1}).value(), (Receipt{{0, 2, 1}, {0, 1}, 4}));
  const Contents before = sessions_.Read("s").value();
  EXPECT_THAT(sessions_.Pack("s", {1, 2}, {"", 2}),
              Fails(StatusCode::kAlreadyExists, "size at offset 2"));
  EXPECT_THAT(sessions_.Pack("s", {4}, {"", 0, {"x"}}), Fails(StatusCode::kAlreadyExists, "label"));
  const auto ahead = sessions_.Pack("s", {1}, {"", 5});
  EXPECT_THAT(ahead, Fails(StatusCode::kOutOfRange, "gap"));
  EXPECT_EQ(Detail(ahead.status(), kNextOffsetKey), "4");
  EXPECT_EQ(sessions_.Read("s").value(), before);
}

TEST_F(SessionTest, AFinishedSessionAnswersRetriesOnly) {
  const Receipt first = sessions_.Pack("s", {4, 7}).value();
  ASSERT_OK(sessions_.Finish("s"));
  ASSERT_OK(sessions_.Finish("s"));
  Sessions restarted(store_);
  EXPECT_EQ(restarted.Pack("s", {4, 7}, {"", 0}).value(), first);
  EXPECT_THAT(restarted.Pack("s", {4, 7, 1}, {"", 0}),
              Fails(StatusCode::kFailedPrecondition, "finished"));
  EXPECT_EQ(restarted.Read("s").value().sealed, (std::vector{true, true}));
}

TEST_F(SessionTest, CreatesOnceAndTellsLivesApart) {
  EXPECT_OK(sessions_.Create("s", {10, Policy::kBestFit}));
  EXPECT_THAT(sessions_.Create("s", {11, Policy::kBestFit}),
              Fails(StatusCode::kAlreadyExists, "capacity 10"));
  EXPECT_THAT(sessions_.Create("a b", {10}), IsInvalid("letters"));
  const std::string uid = UidText(sessions_.manager().List("o", "", 1).value().at(0).uid);
  ASSERT_OK(sessions_.Pack("s", {1}, {.uid = uid}));
  ASSERT_OK(sessions_.Delete("s"));
  EXPECT_THAT(sessions_.Pack("s", {1}), Fails(StatusCode::kNotFound, "no session"));
  ASSERT_OK(sessions_.Create("s", {10, Policy::kBestFit}));
  EXPECT_EQ(Reason(sessions_.Pack("s", {1}, {.uid = uid}).status()), "SESSION_REPLACED");
  EXPECT_EQ(sessions_.Read("s").value(), Contents());
}

TEST_F(SessionTest, EachLimitRefusesByItsFlagAndChangesNothing) {
  Sessions limited(store_, {.max_batch_items = 3,
                            .max_label_bytes = 2,
                            .max_producers = 1,
                            .max_session_items = 4,
                            .max_sessions = 1});
  const auto over = [](const char* flag) { return Fails(StatusCode::kResourceExhausted, flag); };
  ASSERT_OK(limited.Pack("s", {1, 1, 1}));
  const Contents before = limited.Read("s").value();
  EXPECT_THAT(limited.Pack("s", {1, 1, 1, 1}), over("--max-batch-items"));
  EXPECT_THAT(limited.Pack("s", {1}, {.labels = {"abc"}}), IsInvalid("--max-label-bytes"));
  EXPECT_THAT(limited.Pack("s", {1}, {"second"}), over("--max-producers"));
  EXPECT_THAT(limited.Pack("s", {1, 1}), over("--max-session-items"));
  EXPECT_THAT(limited.Create("t", {10}), over("--max-sessions"));
  EXPECT_EQ(limited.Read("s").value(), before);
  EXPECT_OK(limited.Pack("s", {1}, {.labels = {"ab"}}));
}

TEST_F(SessionTest, IdleSessionsLeaveMemoryAndComeBack) {
  constexpr std::int64_t kBudget = 1 << 20;
  Sessions small(store_, {.max_memory = kBudget});
  const Sizes sizes = Uniform(1, 5000, 6, 9);
  for (int i = 0; i < 30; ++i) {
    ASSERT_OK(small.Create(std::to_string(i), {10, Policy::kBestFit}));
    ASSERT_OK(small.Pack(std::to_string(i), sizes));
    EXPECT_LE(small.manager().usage().bytes, kBudget);
  }
  EXPECT_LT(small.manager().usage().loaded_sessions, 15);
  EXPECT_EQ(small.Read("0").value().bins, BinsOf({10, Policy::kBestFit}, sizes));

  // One session that outgrows the budget is refused new items, and keeps its old ones.
  absl::Status status;
  for (int i = 0; i < 100 && status.ok(); ++i) status = small.Pack("0", sizes).status();
  EXPECT_THAT(status, Fails(StatusCode::kResourceExhausted, "--max-memory"));
  EXPECT_OK(small.Pack("0", sizes, {"", 0}));
  ASSERT_OK(small.Read("1"));
  EXPECT_THAT(small.Pack("0", sizes), Fails(StatusCode::kResourceExhausted, "--max-memory"))
      << "after its eviction";
}

TEST_F(SessionTest, EachOwnerHasLimitsOfItsOwn) {
  SessionManager manager(store_,
                         {.limits = {.max_owner_sessions = 2, .max_owner_memory = 1 << 20}});
  const SessionSettings settings{{10, Policy::kBestFit}};
  ASSERT_OK(manager.Create({"o", "t"}, settings));
  EXPECT_THAT(manager.Create({"o", "u"}, settings),
              Fails(StatusCode::kResourceExhausted, "--max-owner-sessions"));
  ASSERT_OK(manager.Create({"other", "u"}, settings));
  const Sizes sizes(5000, 6);
  const Batch batch{sizes};
  absl::Status status;
  for (int i = 0; i < 100 && status.ok(); ++i)
    status = manager.Pack({"o", "s"}, {&batch, 1}).status;
  EXPECT_THAT(status, Fails(StatusCode::kResourceExhausted, "--max-owner-memory"));
  EXPECT_OK(manager.Pack({"other", "u"}, {&batch, 1}).status);
}

TEST_F(SessionTest, AnOwnerFarOverItsRateIsToldToComeBack) {
  SessionManager manager(store_, {.limits = {.max_owner_rate = 1000}});
  ASSERT_OK(manager.Create({"other", "s"}, {{10}}));
  const Sizes sizes(200'000, 10);
  const Batch batch{sizes};
  ASSERT_OK(manager.Pack({"o", "s"}, {&batch, 1}).status);
  EXPECT_THAT(manager.Pack({"o", "s"}, {&batch, 1}).status,
              Fails(StatusCode::kUnavailable, "--max-owner-rate"));
  EXPECT_OK(manager.Pack({"other", "s"}, {&batch, 1}).status);
}

TEST_F(SessionTest, ARetiredProducerGivesBackItsPlaceAndKeepsItsItems) {
  const Limits limits{.max_producers = 1};
  const auto retire = [](const std::string& name) {
    return [name](SessionState& state) { return state.RetireProducer(name); };
  };
  for (int i = 0; i < 20; ++i) {
    Sessions restarted(store_, Eager(limits), "o");
    const std::string name = std::to_string(i % 7);
    const Receipt receipt = restarted.Pack("s", Sizes(100, i % 10), {name, 0}).value();
    EXPECT_EQ(restarted.Pack("s", Sizes(100, i % 10), {name, 0}).value(), receipt);
    ASSERT_OK(restarted.Write("s", retire(name)));
    EXPECT_EQ(Reason(restarted.Write("s", retire(name))), "PRODUCER_NOT_FOUND");
  }
  const Contents contents = Sessions(store_).Read("s").value();
  EXPECT_EQ(contents.sizes.size(), 2000);
  EXPECT_TRUE(contents.offsets.empty());
}

TEST(FixedWidth, RoundTripsEveryWidth) {
  for (int bits = 0; bits < 63; ++bits) {
    const Sizes numbers = {0, Size{1} << bits, (Size{1} << bits) - 1};
    const std::string bytes = EncodeFixedWidth(numbers);
    EXPECT_EQ(bytes.size(), 3 * (bits / 8 + 1));
    EXPECT_EQ(DecodeFixedWidth(bytes, 3), numbers);
    EXPECT_EQ(DecodeFixedWidth(bytes.substr(1), 3), Sizes());
  }
}

}  // namespace
}  // namespace ahpack::test
