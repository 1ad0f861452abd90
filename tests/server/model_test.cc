// Random histories, checked against SessionModel.
#include "ahpack/server/session/measure.h"
#include "ahpack/tests/server/faulty_store.h"
#include "ahpack/tests/server/session_model.h"
#include "ahpack/tests/support/postgres.h"

namespace ahpack::test {
namespace {

// Takes random steps with the session "s". Each call may meet a fault, and is then made again.
class Walk {
 public:
  Walk(std::uint64_t seed, Policy policy, bool drops, FaultyStore* faults)
      : random_(seed),
        settings_(RandomSettings(policy, drops)),
        model_(settings_.packing),
        faults_(faults) {}

  void Start(Sessions& sessions) {
    ASSERT_OK(sessions.Make("s", settings_));
    for (const auto& [name, next] : consumers_) ASSERT_OK(sessions.Watch("s", {.consumer = name}));
  }

  void Step(Sessions& sessions) {
    if (random_.OneIn(12)) return SealSome(sessions);
    if (random_.OneIn(5)) return Consume(sessions);
    Send(sessions);
  }

  void Check(Sessions& sessions) {
    const std::int64_t dropped =
        settings_.drop_shipped != 0 ? std::min(consumers_["a"], consumers_["b"]) : 0;
    ASSERT_EQ(sessions.Watch("s").value().bins, model_.Feed(dropped));
    const std::vector<Shipped> kept = model_.KeptBins(dropped);
    ASSERT_EQ(sessions.ReadBins("s").value(), kept);
    if (dropped == 0) {
      ASSERT_EQ(sessions.Read("s").value(), model_.contents());
    }
    const SessionInfo info = sessions.Info("s");
    EXPECT_EQ(info.totals.items, model_.totals().items);
    EXPECT_EQ(info.totals.excused_bins, model_.totals().excused_bins);
    EXPECT_EQ(info.dropped_bins, dropped);

    const auto go_on = [] { return absl::OkStatus(); };
    SizeTally tally(settings_.packing.capacity);
    for (const Shipped& bin : kept) {
      for (const auto& [item, size, label] : bin.items)
        tally.Add(settings_.packing.limits.Taken(size));
    }
    EXPECT_EQ(TallySession(sessions.manager(), {"o", "s"}, go_on).value().tally.Groups(),
              tally.Groups());
    if (UsesParameters(settings_.packing.policy)) {
      EXPECT_TRUE(AuditSession(sessions.manager(), {"o", "s"}, go_on).value().audit.holds);
    }
  }

  void Finish(Sessions& sessions) {
    ASSERT_OK(Persist([&] { return sessions.Finish("s"); }));
    model_.Seal({}, 0, SealReason::kFinish);
    Check(sessions);
  }

  Random& random() { return random_; }

 private:
  SessionSettings RandomSettings(Policy policy, bool drops) {
    const auto sometimes = [&](std::int64_t low, std::int64_t high) {
      return random_.OneIn(2) ? random_.Between(low, high) : 0;
    };
    return {.packing = {.capacity = 100,
                        .policy = policy,
                        .allow_oversize = true,
                        .limits = {drops ? 8 : sometimes(1, 20), sometimes(2, 6), sometimes(80, 99),
                                   sometimes(1, 3), sometimes(2, 4)}},
            .drop_shipped = drops ? 1 : 0};
  }

  template <class Call>
  std::invoke_result_t<Call> Persist(const Call& call) {
    if (faults_ != nullptr && random_.OneIn(5))
      faults_->FailAt(static_cast<int>(random_.Between(0, 12)));
    auto result = call();
    if (faults_ != nullptr) faults_->Heal();
    return result.ok() && !random_.OneIn(5) ? result : call();
  }

  // Sends a stretch of a producer's items: old ones, new ones or both.
  void Send(Sessions& sessions) {
    const std::string name = random_.Pick(std::array{"", "p", "q"});
    const Bins items = model_.items_of(name);
    const std::int64_t end = std::ssize(items);
    const std::int64_t first =
        random_.OneIn(2) ? end : random_.Between(std::max<std::int64_t>(end - 40, 0), end);
    const std::int64_t count = random_.Between(0, 60);
    const bool labelled = first < end || random_.OneIn(2);
    Sending how{name, first};
    Sizes sizes;
    for (std::int64_t i = first; i < first + count; ++i) {
      const std::string label = labelled ? std::to_string(i) + std::string(i % 90, '.') : "";
      sizes.push_back(i < end ? model_.contents().sizes[items[i]] : random_.Between(0, 102));
      if (labelled) how.labels.push_back(i < end ? model_.contents().labels[items[i]] : label);
      if (i >= end) model_.Add(name, sizes.back(), label);
    }
    const auto receipt = Persist([&] { return sessions.Pack("s", sizes, how); });
    ASSERT_OK(receipt);
    ASSERT_EQ(*receipt, model_.Answer(name, first, count));
  }

  void SealSome(Sessions& sessions) {
    const std::int64_t bins = model_.totals().bins;
    if (bins == 0) return;
    const Bins named = {random_.Between(0, bins - 1), bins - 1};
    const std::int64_t before = random_.OneIn(3) ? random_.Between(0, bins) : 0;
    ASSERT_OK(Persist([&] { return sessions.Seal("s", named, before); }));
    model_.Seal(named, before);
  }

  void Consume(Sessions& sessions) {
    const std::string name = random_.OneIn(2) ? "a" : "b";
    const auto feed = Persist([&] { return sessions.Watch("s", {.consumer = name}); });
    ASSERT_OK(feed);
    std::int64_t& next = consumers_[name];
    ASSERT_EQ(feed->bins, model_.Feed(next));
    next = random_.Between(next, feed->cursor.sequence);
    ASSERT_OK(
        Persist([&] { return sessions.Acknowledge("s", name, next, feed->cursor.ToString()); }));
  }

  Random random_;
  SessionSettings settings_;
  SessionModel model_;
  FaultyStore* faults_;
  std::map<std::string, std::int64_t> consumers_ = {{"a", 0}, {"b", 0}};
};

class ModelTest : public testing::TestWithParam<Policy> {};

TEST_P(ModelTest, AgreesThroughRetriesFaultsSealsDropsAndRestarts) {
  for (const bool drops : {false, true}) {
    FaultyStore store;
    Walk walk(2 * static_cast<int>(GetParam()) + (drops ? 1 : 0), GetParam(), drops, &store);
    std::optional<Sessions> sessions(std::in_place, store, Eager(), "o");
    walk.Start(*sessions);
    for (int step = 0; step < 200 && !HasFailure(); ++step) {
      SCOPED_TRACE(step);
      walk.Step(*sessions);
      if (walk.random().OneIn(8)) sessions.emplace(store, Eager(), "o");
      if (walk.random().OneIn(40)) walk.Check(*sessions);
    }
    walk.Finish(*sessions);
    EXPECT_GT(store.Head(sessions->Info("s").uid).value().snapshot, 0);
  }
}

INSTANTIATE_TEST_SUITE_P(Policies, ModelTest, testing::ValuesIn(kPolicies), NameOfPolicy);

TEST(Model, EveryReplicaShowsTheSameFeedUnderEveryPolicy) {
  const Postgres postgres;
  const auto store = OpenStore(postgres.uri()).value();
  for (int seed = 0; const Policy policy : kPolicies) {
    SCOPED_TRACE(PolicyName(policy));
    ++seed;
    Walk walk(100 + seed, policy, seed % 2 == 0, nullptr);
    std::array<std::optional<Sessions>, 3> replicas;
    const auto start = [&](std::optional<Sessions>& replica) {
      replica.emplace(*store, SessionOptions{.checkpoint_bytes = 2000}, "o");
    };
    std::ranges::for_each(replicas, start);
    walk.Start(*replicas[0]);
    for (int step = 0; step < 120 && !HasFailure(); ++step) {
      // The third is seldom used, so it falls far behind.
      std::optional<Sessions>& replica =
          replicas[step % 100 == 1 ? 2 : walk.random().Between(0, 1)];
      walk.Step(*replica);
      if (walk.random().OneIn(30)) start(replica);
    }
    walk.Finish(*replicas[0]);
    for (std::optional<Sessions>& replica : replicas) walk.Check(*replica);
    ASSERT_OK(replicas[1]->Delete("s"));
  }
}

TEST(Concurrency, WritersReadersAndEvictionKeepOneOrder) {
  constexpr int kSessions = 6;
  constexpr int kRounds = 60;
  const TempFolder folder;
  const auto store = OpenStore("sqlite:" + folder.Path("s.db")).value();
  const PackerOptions options{100, Policy::kBestFit};
  Sessions sessions(*store, {.limits = {.max_memory = 100'000}, .checkpoint_bytes = 2000}, "o");
  InParallel(8, [&](int thread) {
    for (int round = 0; round < kRounds; ++round) {
      const std::string id = std::to_string((thread + round) % kSessions);
      ASSERT_OK(sessions.Create(id, options));
      absl::Status status;
      do {
        status = sessions.Pack(id, Uniform(round, 20, 1, 100), {std::to_string(thread)}).status();
      } while (Reason(status) == "MEMORY_LIMIT");
      ASSERT_OK(status);
      ASSERT_OK(sessions.Read(id));
      ASSERT_OK(sessions.Watch(id));
      ASSERT_OK(sessions.Create("brief", options));
      sessions.Pack("brief", {1}).IgnoreError();
      sessions.Delete("brief").IgnoreError();
    }
  });
  for (int id = 0; id < kSessions; ++id) {
    const Contents contents = Sessions(*store).Read(std::to_string(id)).value();
    EXPECT_EQ(contents.sizes.size(), 8 * kRounds * 20 / kSessions);
    EXPECT_EQ(contents.bins, BinsOf(options, contents.sizes));
  }
}

TEST(Concurrency, ATallyBesideAWriterCountsEachItemOnce) {
  FaultyStore store;
  Sessions sessions(store);
  // Enough open bins to be read in several parts, each of which a later item of size 40 seals.
  constexpr int kOpen = 40'000;
  ASSERT_OK(sessions.Create("s", {100, Policy::kBestFit}));
  ASSERT_OK(sessions.Pack("s", Sizes(kOpen, 60)));
  int polls = 0;
  const auto write = [&] {
    if (++polls > 4) return absl::OkStatus();
    AHPACK_TRY(sessions.Seal("s", {kOpen - polls}));
    return sessions.Pack("s", Sizes(kOpen / 8, 40)).status();
  };
  const SessionSizes sizes = TallySession(sessions.manager(), {"o", "s"}, write).value();
  EXPECT_GT(polls, 4);
  EXPECT_THAT(sizes.tally.Groups(), testing::ElementsAre(SizeGroup{60, 60, kOpen}));
  EXPECT_EQ(sizes.bins, kOpen);
  EXPECT_TRUE(absl::IsCancelled(TallySession(sessions.manager(), {"o", "s"}, [] {
                                  return absl::CancelledError();
                                }).status()));
}

}  // namespace
}  // namespace ahpack::test
