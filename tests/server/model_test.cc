// Random histories, checked against a packer that sees each item exactly once.
#include "ahpack/tests/server/faulty_store.h"
#include "ahpack/tests/server/harness.h"

namespace ahpack::test {
namespace {

class SessionModel {
 public:
  SessionModel(std::string id, const PackerOptions& options)
      : id_(std::move(id)), options_(options), packer_(Packer::Create(options).value()) {}

  // Sends a stretch of a producer's items: old ones, new ones or both.
  void Send(Sessions& sessions, FaultyStore& store, Random& random) {
    const std::string name = random.Pick(std::array{"", "p", "q"});
    Bins& items = producers_[name];
    const std::int64_t end = std::ssize(items);
    const std::int64_t first =
        random.OneIn(2) ? end : random.Between(std::max<std::int64_t>(end - 40, 0), end);
    Sending how{name, first == end && random.OneIn(2) ? std::nullopt : std::optional(first)};
    Sizes sizes;
    const bool labelled = first < end || random.OneIn(2);
    for (std::int64_t i = first, last = first + random.Between(0, 60); i < last; ++i) {
      sizes.push_back(i < end ? expected_.sizes[items[i]]
                              : random.Between(0, options_.capacity + 2));
      if (labelled) how.labels.push_back(i < end ? expected_.labels[items[i]] : std::to_string(i));
      if (i >= end) Add(name, sizes.back(), labelled ? how.labels.back() : "");
    }
    if (random.OneIn(5)) store.FailAt(static_cast<int>(random.Between(0, 4)));
    auto receipt = sessions.Pack(id_, sizes, how);
    store.FailAt(INT32_MAX);
    how.offset = first;
    if (!receipt.ok() || random.OneIn(5)) receipt = sessions.Pack(id_, sizes, how);

    Receipt expected{.next_offset = std::ssize(items)};
    for (std::int64_t i = first; i < first + std::ssize(sizes); ++i) {
      const Placement& placement = placements_[items[i]];
      expected.bins.push_back(placement.bin);
      if (placement.left_behind != kNoBin) expected.sealed_bins.push_back(placement.left_behind);
      if (placement.sealed) expected.sealed_bins.push_back(placement.bin);
    }
    ASSERT_OK(receipt);
    ASSERT_EQ(*receipt, expected);
  }

  const Contents& expected() const { return expected_; }

 private:
  void Add(const std::string& producer, Size size, const std::string& label) {
    const Placement placement = packer_->Pack({{size}}).value()[0];
    producers_[producer].push_back(std::ssize(placements_));
    placements_.push_back(placement);
    expected_.sizes.push_back(size);
    expected_.bins.push_back(placement.bin);
    expected_.labels.push_back(label);
    expected_.sealed.resize(packer_->totals().bins);
    expected_.sealed[placement.bin] = placement.sealed;
    if (placement.left_behind != kNoBin) expected_.sealed[placement.left_behind] = true;
    ++expected_.offsets[producer];
  }

  std::string id_;
  PackerOptions options_;
  std::unique_ptr<Packer> packer_;
  std::vector<Placement> placements_;
  std::map<std::string, Bins> producers_;
  Contents expected_;
};

class ModelTest : public testing::TestWithParam<Policy> {};

TEST_P(ModelTest, AgreesThroughRetriesFaultsEvictionDeletionAndRestarts) {
  const PackerOptions options{.capacity = 100, .policy = GetParam(), .allow_oversize = true};
  Random random(static_cast<int>(GetParam()));
  FaultyStore store;
  std::optional<Sessions> sessions(std::in_place, store);
  // A budget of one byte makes a query evict every other session.
  const Limits tight{.max_memory = 1};
  std::map<std::string, SessionModel> models;
  for (int step = 0; step < 250 && !HasFailure(); ++step) {
    SCOPED_TRACE(step);
    const std::string id = random.Pick(std::array{"a", "b"});
    const auto [model, is_new] = models.try_emplace(id, id, options);
    if (is_new) {
      ASSERT_OK(sessions->Create(id, options));
    }
    model->second.Send(*sessions, store, random);
    if (random.OneIn(10)) {
      ASSERT_EQ(sessions->Read(id).value(), model->second.expected());
    } else if (random.OneIn(20)) {
      sessions.emplace(store, tight);
      for (const auto& [other, kept] : models)
        ASSERT_EQ(sessions->Read(other).value(), kept.expected());
      ASSERT_EQ(sessions->manager().usage().loaded_sessions, 1);
      sessions.emplace(store);
    } else if (random.OneIn(50)) {
      ASSERT_OK(sessions->Delete(id));
      models.erase(id);
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Policies, ModelTest, testing::ValuesIn(kPolicies), [](const auto& policy) {
  std::string name = PolicyName(policy.param);
  std::ranges::replace(name, '-', '_');
  return name;
});

TEST(Concurrency, WritersReadersAndEvictionKeepOneOrder) {
  constexpr int kSessions = 6;
  constexpr int kRounds = 60;
  const TempFolder folder;
  const auto store = OpenStore("sqlite:" + folder.Path("s.db")).value();
  const PackerOptions options{100, Policy::kBestFit};
  Sessions sessions(*store, {.max_memory = 100'000});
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
      sessions.Create("brief", options).IgnoreError();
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

}  // namespace
}  // namespace ahpack::test
