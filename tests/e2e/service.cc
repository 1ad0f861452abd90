#include "ahpack/tests/e2e/service.h"

namespace ahpack::test {

void Producers::Produce(int p, const Client& client, const v1::Session& session,
                        const std::function<bool(std::int64_t)>& enough) {
  Bins& bins = acknowledged_[p];
  const auto remember = [&](const v1::PackRequest&, const v1::PackResponse& reply) {
    bins.insert(bins.end(), reply.bins().begin(), reply.bins().end());
    answered_ += reply.bins_size();
    return absl::OkStatus();
  };
  const auto stream = client.OpenStream(session, {std::to_string(p), 0, 3 + p, remember});
  ASSERT_OK(stream);
  Random random(p);
  std::int64_t sent = 0;
  for (; !enough(sent); ++sent)
    ASSERT_OK((*stream)->Add(random.Between(0, capacity_), fmt::format("{} {}", p, sent)));
  ASSERT_OK((*stream)->Flush());
  EXPECT_EQ(std::ssize(bins), sent);
}

std::multimap<std::string, std::int64_t> Producers::BinsByLabel() const {
  std::multimap<std::string, std::int64_t> bins;
  for (size_t p = 0; p < acknowledged_.size(); ++p) {
    for (size_t i = 0; i < acknowledged_[p].size(); ++i)
      bins.emplace(fmt::format("{} {}", p, i), acknowledged_[p][i]);
  }
  return bins;
}

void Producers::ExpectStored(const Client& client, const std::string& id,
                             const PackerOptions& options) const {
  Sizes sizes;
  Bins bins;
  std::vector<Bins> stored(acknowledged_.size());
  ASSERT_OK(client.ListAssignments(id, 0, [&](const v1::Assignment& item) {
    const int p = std::stoi(item.label());
    EXPECT_EQ(item.label(), fmt::format("{} {}", p, stored.at(p).size()));
    stored[p].push_back(item.bin());
    sizes.push_back(item.size());
    bins.push_back(item.bin());
    return !testing::Test::HasFailure();
  }));
  EXPECT_FALSE(bins.empty());
  EXPECT_EQ(stored, acknowledged_);
  EXPECT_EQ(bins, BinsOf(options, sizes));
}

}  // namespace ahpack::test
