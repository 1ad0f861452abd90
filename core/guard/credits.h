// The guard's credit in every scenario, exact and in integers.
//
// It decides just as if it updated all the credits for each item, but mostly only counts:
//  - Items add nothing negative and a bin costs 1, so a least credit of m pays for floor(m) bins.
//  - When credit is short, it updates for a while only the scenarios that could have the least.
#pragma once

#include <vector>

#include "ahpack/core/ah/classifier.h"
#include "ahpack/core/base/bytes.h"
#include "ahpack/core/guard/worth.h"

namespace ahpack {

class Credits {
 public:
  Credits(const FrozenAnalysis& analysis, int floor, Size capacity);

  // The rule put an item in one of its bins.
  void AddWorth(Size size) {
    const size_t kind = classify_(size);
    ++counts_[kind];
    ruled_size_ += size;
    if (watch_left_ > 0) UpdateWatched(kind, size << kSubunitBits);
  }

  // If credit + worth >= 1 in every scenario, adds the worth, pays for a bin and returns true.
  bool TryOpenBin(Size size) {
    if (paid_bins_ > 0) {
      --paid_bins_;
    } else if (!CheckAndPay(size)) {
      return false;
    }
    ++opened_bins_;
    AddWorth(size);
    return true;
  }

  // The item went to AH.
  void AddSurplus(Size size);

  // Adds 1 to every credit, after which TryOpenBin succeeds.
  void Excuse();
  // A stream that does not end must call this after every kItemsPerCap items, or the credits would
  // overflow. It lowers them to more than a Packer's can reach.
  static constexpr std::int64_t kItemsPerCap = std::int64_t{1} << 30;
  [[gnu::noinline]] void Cap();

  void Save(ByteWriter& out) const;
  void Load(ByteReader& in);

  std::int64_t excused_bins() const { return excused_bins_; }
  std::int64_t overruled_items() const { return overruled_items_; }
  // In bins, by scenario.
  std::vector<Rational> Balances() const;
  size_t MemoryUsage() const;

 private:
  // Amounts are in 1/256 of a size, so that class boundaries lose little to rounding. One bin of
  // credit is below 2^91, and twice kMostBins of them fit 128 bits.
  static constexpr int kSubunitBits = 8;
  static constexpr std::int64_t kMostBins = std::int64_t{1} << 33;

  struct Watched {
    size_t scenario;
    absl::int128 credit;
  };

  absl::int128 Income(size_t kind, Size amount, size_t scenario) const {
    return absl::int128(table_->Slope(kind, scenario)) * amount +
           absl::int128(std::int64_t{table_->Constants(kind)[scenario]}) * unit_;
  }
  bool CheckAndPay(Size size);
  bool PayFromBound();
  void ApplyCounts(std::vector<absl::int128>& credits) const;
  [[gnu::noinline]] void Settle();
  [[gnu::noinline]] void ChooseWatched();
  bool CanOvertake(size_t scenario, const Watched& leader, const std::vector<size_t>& kinds) const;
  void UpdateWatched(size_t kind, Size amount);

  std::shared_ptr<const WorthTable> table_;
  Classifier classify_;       // Gives the kind of an item that the rule packs.
  std::vector<Size> lowers_;  // By rank, in subunits, rounded up.
  Size unit_;                 // The capacity in subunits.
  absl::int128 one_bin_;
  std::int64_t overruled_items_ = 0;
  std::int64_t excused_bins_ = 0;

  // The credits at the last settlement, and what has happened since.
  std::vector<absl::int128> settled_;
  absl::int128 least_settled_;
  std::vector<std::uint32_t> counts_;          // By kind.
  std::vector<absl::int128> surplus_amounts_;  // By rank.
  absl::int128 ruled_size_ = 0;
  std::int64_t opened_bins_ = 0;  // Less the excused ones, so it may be negative.
  std::int64_t paid_bins_ = 0;

  // For the next `watch_left_` items of expected kinds, a watched scenario has the least credit.
  std::vector<Watched> watched_;
  std::vector<std::uint8_t> expected_;  // By kind.
  std::int64_t watch_left_ = 0;
  bool watch_cut_short_ = false;
};

}  // namespace ahpack
