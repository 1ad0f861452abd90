// A session as a slow, obvious model: a packer that sees one item at a time and is never saved, and
// lists of all that has happened.
#pragma once

#include "ahpack/tests/server/harness.h"

namespace ahpack::test {

class SessionModel {
 public:
  explicit SessionModel(const PackerOptions& options)
      : packer_(LivePacker::Create(options).value()) {}

  void Add(const std::string& producer, Size size, const std::string& label) {
    Steps steps;
    ASSERT_OK(packer_->Pack({{size}}, steps));
    const std::int64_t item = std::ssize(contents_.sizes);
    const std::int64_t number = steps.moves[0].bin;
    if (number == std::ssize(bins_)) bins_.push_back({number});
    Shipped& bin = bins_.at(number);
    ASSERT_EQ(bin.reason, SealReason::kNone);
    bin.load += packer_->options().limits.Taken(size);
    bin.items.emplace_back(item, size, label);
    items_of_[producer].push_back(item);
    contents_.sizes.push_back(size);
    contents_.bins.push_back(number);
    contents_.labels.push_back(label);
    ++contents_.offsets[producer];
    sealed_by_.push_back(Note(steps));
  }

  void Seal(const Bins& bins, std::int64_t before, SealReason reason = SealReason::kManual) {
    Steps steps;
    packer_->SealBins(bins, before, reason, steps);
    Note(steps);
  }

  // The answer to a producer's items from `offset` on.
  Receipt Answer(const std::string& producer, std::int64_t offset, std::int64_t count) {
    const Bins& items = items_of_[producer];
    Receipt receipt{.next_offset = std::ssize(items)};
    for (const std::int64_t item : std::span(items).subspan(offset, count)) {
      receipt.bins.push_back(contents_.bins[item]);
      receipt.sealed_bins.insert(receipt.sealed_bins.end(), sealed_by_[item].begin(),
                                 sealed_by_[item].end());
    }
    return receipt;
  }

  std::vector<Shipped> Feed(std::int64_t from = 0) const {
    std::vector<Shipped> feed;
    for (const std::int64_t bin : std::span(feed_).subspan(from)) feed.push_back(bins_[bin]);
    return feed;
  }
  // By number, without the first `dropped` of the feed.
  std::vector<Shipped> KeptBins(std::int64_t dropped) const {
    const std::set<std::int64_t> gone(feed_.begin(), feed_.begin() + dropped);
    std::vector<Shipped> kept = bins_;
    std::erase_if(kept, [&](const Shipped& bin) { return gone.contains(bin.bin); });
    return kept;
  }

  const Bins& items_of(const std::string& producer) { return items_of_[producer]; }
  const Contents& contents() const { return contents_; }
  Totals totals() const { return packer_->totals(); }

 private:
  Bins Note(const Steps& steps) {
    Bins sealed;
    contents_.sealed.resize(bins_.size());
    for (const ahpack::Seal& seal : steps.seals) {
      bins_.at(seal.bin).reason = seal.reason;
      contents_.sealed[seal.bin] = true;
      feed_.push_back(seal.bin);
      sealed.push_back(seal.bin);
    }
    return sealed;
  }

  std::unique_ptr<LivePacker> packer_;
  std::vector<Shipped> bins_;
  Bins feed_;
  std::vector<Bins> sealed_by_;
  std::map<std::string, Bins> items_of_;
  Contents contents_;
};

}  // namespace ahpack::test
