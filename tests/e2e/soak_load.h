// The producers and the consumer of one session in a soak, with all that they have been told.
#pragma once

#include "ahpack/tests/e2e/service.h"

namespace ahpack::test {

class SoakLoad {
 public:
  static constexpr int kProducers = 2;
  static constexpr Size kCapacity = 1000;

  // With `may_rewind`, the store can lose what it has acknowledged, and they carry on from what is
  // left. Each label has `padding` bytes more than it needs.
  SoakLoad(Client client, v1::Session session, size_t padding, bool may_rewind);
  SoakLoad(const SoakLoad&) = delete;
  SoakLoad& operator=(const SoakLoad&) = delete;
  ~SoakLoad();

  // Waits until each of them has had a new answer.
  void AwaitProgress() const;
  // Finishes the session, and checks its history through each of `replicas`.
  void Check(const std::vector<Client>& replicas);

  std::int64_t items() const { return items_; }
  int rewinds() const { return rewinds_; }

 private:
  // Each item's producer and offset.
  using Origin = std::pair<int, std::int64_t>;
  struct Contents {
    std::int64_t bin = 0;
    std::vector<Origin> items;

    bool operator==(const Contents&) const = default;
  };

  void Produce(int producer);
  void Consume();
  // Whether to start again after `status`.
  bool CarriesOn(const absl::Status& status);
  static Contents Checked(const v1::SealedBin& bin);

  const Client client_;
  const v1::Session session_;
  const size_t padding_;
  const bool may_rewind_;
  std::atomic<bool> stopping_ = false;
  std::atomic<int> rewinds_ = 0;
  std::array<std::atomic<std::int64_t>, kProducers + 1> answers_{};
  std::array<Bins, kProducers> acknowledged_;
  std::vector<Contents> shipped_;
  std::int64_t items_ = 0;
  std::array<std::jthread, kProducers> producers_;
  std::jthread consumer_;
};

}  // namespace ahpack::test
