#include "ahpack/tests/e2e/soak_load.h"

namespace ahpack::test {
namespace {

Size SizeAt(int producer, std::int64_t offset) {
  return (offset * offset * 31 + offset * 17 + producer) % 601;
}

}  // namespace

SoakLoad::SoakLoad(Client client, v1::Session session, size_t padding, bool may_rewind)
    : client_(std::move(client)),
      session_(std::move(session)),
      padding_(padding),
      may_rewind_(may_rewind) {
  for (int p = 0; p < kProducers; ++p) producers_[p] = std::jthread([this, p] { Produce(p); });
  consumer_ = std::jthread([this] { Consume(); });
}

SoakLoad::~SoakLoad() {
  stopping_ = true;
  if (consumer_.joinable()) client_.FinishSession(session_.id()).IgnoreError();
}

bool SoakLoad::CarriesOn(const absl::Status& status) {
  const std::set<std::string> rewound = {"OFFSET_AHEAD", "FEED_REWOUND", "SEQUENCE_AHEAD"};
  if (may_rewind_ && rewound.contains(Reason(status))) return ++rewinds_ > 0;
  EXPECT_OK(status);
  return false;
}

void SoakLoad::Produce(int producer) {
  Bins& bins = acknowledged_[producer];
  const auto remember = [&](const v1::PackRequest& batch, const v1::PackResponse& reply) {
    bins.resize(batch.offset());
    bins.insert(bins.end(), reply.bins().begin(), reply.bins().end());
    ++answers_[producer];
    return absl::OkStatus();
  };
  std::int64_t offset = 0;
  const auto run = [&]() -> absl::Status {
    AHPACK_ASSIGN(const auto stream,
                  client_.OpenStream(session_, {std::to_string(producer), offset, 50, remember}));
    for (; !stopping_; ++offset) {
      if (offset % 5 == 0) std::this_thread::sleep_for(std::chrono::milliseconds(25));
      AHPACK_TRY(stream->Add(SizeAt(producer, offset), fmt::format("{} {} {}", producer, offset,
                                                                   std::string(padding_, 'x'))));
    }
    return stream->Flush();
  };
  for (absl::Status status; CarriesOn(status = run());)
    offset = std::stoll(Detail(status, kNextOffsetKey));
}

SoakLoad::Contents SoakLoad::Checked(const v1::SealedBin& bin) {
  Contents contents{bin.bin()};
  Size load = 0;
  for (int i = 0; i < bin.sizes_size(); ++i) {
    auto& [producer, offset] = contents.items.emplace_back();
    std::istringstream(bin.labels(i)) >> producer >> offset;
    EXPECT_EQ(bin.sizes(i), SizeAt(producer, offset));
    load += bin.sizes(i);
  }
  EXPECT_EQ(load, bin.load());
  EXPECT_LE(load, kCapacity);
  return contents;
}

void SoakLoad::Consume() {
  const auto ship = [&](const v1::SealedBin& bin) {
    if (may_rewind_ && bin.sequence() < std::ssize(shipped_)) shipped_.resize(bin.sequence());
    EXPECT_EQ(bin.sequence(), std::ssize(shipped_));
    shipped_.push_back(Checked(bin));
    ++answers_.back();
    return absl::OkStatus();
  };
  while (CarriesOn(client_.Watch(session_, {"c"}, ship))) {
  }
}

void SoakLoad::AwaitProgress() const {
  for (const std::atomic<std::int64_t>& answers : answers_) {
    // One may have been on its way before the fault.
    const std::int64_t wanted = answers + 2;
    Await("progress", [&] { return answers >= wanted || testing::Test::HasFailure(); });
  }
}

void SoakLoad::Check(const std::vector<Client>& replicas) {
  stopping_ = true;
  for (std::jthread& producer : producers_) producer.join();
  const v1::Session finished = client_.FinishSession(session_.id()).value();
  consumer_.join();
  items_ = finished.item_count();
  ASSERT_EQ(std::ssize(shipped_), finished.bin_count());

  // What the consumer holds is each producer's items, once each.
  std::array<Bins, kProducers> stored;
  for (int p = 0; p < kProducers; ++p)
    stored[p].resize(finished.next_offsets().at(std::to_string(p)), -1);
  for (const Contents& contents : shipped_) {
    for (const auto& [producer, offset] : contents.items)
      ASSERT_EQ(std::exchange(stored.at(producer).at(offset), contents.bin), -1);
  }
  for (const Bins& bins : stored) EXPECT_EQ(std::ranges::count(bins, -1), 0);
  EXPECT_TRUE(stored == acknowledged_) << "an item is not in the bin that it was given";

  for (const Client& replica : replicas) {
    EXPECT_TRUE(replica.AuditSession(session_.id()).value().holds());
    for (const v1::SealedBin& bin : FeedOf(replica, session_))
      ASSERT_TRUE(Checked(bin) == shipped_.at(bin.sequence()));
  }
}

}  // namespace ahpack::test
