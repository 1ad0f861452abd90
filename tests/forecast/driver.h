// Runs a rule under limits as the packers do, but with no guard.
#pragma once

#include <vector>

#include "ahpack/core/rules/rule.h"

namespace ahpack::test {

template <class Rule>
class Driver {
 public:
  Driver(Rule rule, const BinLimits& limits) : rule_(std::move(rule)), limits_(limits) {}

  // Bins are numbered in the order they are opened.
  Placement Place(Size size) {
    Placement placement = rule_.TryPlace(size);
    if (placement.bin == kNoBin) {
      placement = rule_.Open(size, static_cast<BinId>(bins_.size()));
      bins_.emplace_back();
      ++open_;
    }
    Bin& bin = bins_[placement.bin];
    bin.load += size;
    ++bin.items;
    if (placement.sealed) {
      bin.open = false;
      --open_;
    } else if (bin.items == limits_.max_items_per_bin ||
               (limits_.seal_at > 0 && bin.load >= limits_.seal_at)) {
      Cut({bin.load, placement.bin});
      placement.sealed = true;
    } else if (limits_.max_open_bins > 0 && open_ > limits_.max_open_bins) {
      const KeyedBin victim = rule_.Victim(placement.bin);
      Cut(victim);
      placement.left_behind = victim.bin;
    }
    return placement;
  }

  // Seals the bins that were opened before `bin`, as the clock does.
  void SealBefore(std::int64_t bin) {
    for (; swept_ < bin; ++swept_) {
      if (bins_[swept_].open) Cut({bins_[swept_].load, static_cast<BinId>(swept_)});
    }
  }

  std::int64_t bins() const { return std::ssize(bins_); }
  Size LeastLoad() const { return std::ranges::min(bins_, {}, &Bin::load).load; }

 private:
  struct Bin {
    Size load = 0;
    std::int64_t items = 0;
    bool open = true;
  };

  void Cut(KeyedBin bin) {
    rule_.Remove({&bin, 1});
    bins_[bin.bin].open = false;
    --open_;
  }

  Rule rule_;
  BinLimits limits_;
  std::vector<Bin> bins_;
  std::int64_t open_ = 0;
  std::int64_t swept_ = 0;
};

}  // namespace ahpack::test
