#include "ahpack/core/rules/forecast/sizes.h"

#include <numeric>

namespace ahpack::forecast {
namespace {

template <class T>
std::int64_t Sum(const std::vector<T>& values) {
  return std::accumulate(values.begin(), values.end(), std::int64_t{0});
}

}  // namespace

SizeModel::SizeModel(const Grid& grid, const Learning& constants)
    : grid_(grid),
      constants_(&constants),
      rounding_(grid.exact() ? 0 : std::clamp(Thousandths(constants.round_up), Fixed{0}, kOne)),
      recent_(grid.cells() + 1),
      earlier_(grid.cells()) {}

// The Kolmogorov-Smirnov distance, less what chance explains.
Fixed SizeModel::Likeness(std::int64_t earlier) const {
  const std::int64_t recent = recent_items_ * kItem;
  if (earlier == 0) return kOne;
  std::int64_t difference = 0;
  std::int64_t largest = 0;
  for (int cell = 0; cell < grid_.cells(); ++cell) {
    difference += recent_[cell] * earlier - earlier_[cell] * recent;
    largest = std::max(largest, std::abs(difference));
  }
  const Fixed noise = Exp2(Thousandths(constants_->drift_noise) +
                               Log2(kOne / recent_items_ + Whole(kItem) / earlier) / 2,
                           1);
  const Fixed drift = Fraction(largest, earlier * recent) - noise;
  return drift <= 0 ? kOne : Exp2(-Times(drift, Factor(constants_->drift)), 0);
}

void SizeModel::Learn() {
  const std::int64_t earlier = Sum(earlier_);
  const Fixed likeness = Likeness(earlier);
  age_ = std::min(Times(age_, likeness) + recent_items_, kOldest);
  const std::int64_t kept = std::min(earlier, (std::min(age_, kMemory) - recent_items_) * kItem);
  const Fixed fading = Fraction(kept, earlier);
  for (int cell = 0; cell < grid_.cells(); ++cell) {
    earlier_[cell] = static_cast<Weight>(Times(earlier_[cell], fading)) + recent_[cell];
  }
  mean_ += Times(recent_total_ / recent_items_ - mean_,
                 Fraction(recent_items_ * kItem, recent_items_ * kItem + kept));
  std::ranges::fill(recent_, 0);
  recent_items_ = recent_total_ = 0;
}

// Sizes seen only once suggest that their neighbours will come too (Good and Turing), so the more
// there are of them, the more the histogram is blurred.
std::vector<Fixed> SizeModel::Shares() const {
  const int cells = grid_.cells();
  const std::int64_t total = std::max<std::int64_t>(Sum(earlier_), 1);
  const Fixed items = total << (kPoint - kWeightBits);
  std::vector<Fixed> shares(cells);
  Fixed singles = 0;
  int lowest = cells;
  int highest = 0;
  for (int cell = 0; cell < cells; ++cell) {
    if (earlier_[cell] == 0) continue;
    shares[cell] = Fraction(earlier_[cell], total);
    if (earlier_[cell] <= kItem) singles += Fixed{earlier_[cell]} << (kPoint - kWeightBits);
    lowest = std::min(lowest, cell);
    highest = cell;
  }

  const Fixed range =
      Exp2(Thousandths(constants_->blur) + Log2(Spread(shares, mean_) + Whole(cells) / 64) +
               Power(Log2(items), constants_->blur_by_count),
           10);
  const Fixed decay = Fraction(range, range + kOne);
  std::vector<Fixed> blurred(cells);
  Fixed carried = 0;
  for (int cell = 0; cell < cells; ++cell) {
    blurred[cell] = carried = shares[cell] + Times(carried, decay);
  }
  carried = 0;
  const Fixed outside = Factor(constants_->blur_outside);
  for (int cell = cells - 1; cell >= 0; --cell) {
    blurred[cell] += carried;
    carried = Times(shares[cell] + carried, decay);
    if (cell < lowest || cell > highest) blurred[cell] = Times(blurred[cell], outside);
  }

  const Fixed blur = Times(singles, Factor(constants_->blur_weight));
  const Fixed prior = Factor(constants_->prior);
  const Fixed all = items + blur + prior;
  const Fixed seen_part = Fraction(items, all);
  const Fixed blur_part = Times(Fraction(blur, all), Fraction(kOne, std::max(Sum(blurred), kOne)));
  const Fixed prior_part = Fraction(prior, all) / cells;
  for (int cell = 0; cell < cells; ++cell) {
    shares[cell] = Times(shares[cell], seen_part) + Times(blurred[cell], blur_part) + prior_part;
  }
  return shares;
}

Fixed Spread(const std::vector<Fixed>& shares, Fixed mean) {
  Fixed spread = 0;
  for (int cell = 0; cell < std::ssize(shares); ++cell) {
    spread += Times(shares[cell], std::abs(Whole(cell) - mean));
  }
  return spread;
}

void SizeModel::Save(ByteWriter& out) const {
  out.Number(age_);
  out.Number(mean_);
  out.Number(recent_items_);
  out.Number(recent_total_);
  for (int cell = 0; cell < grid_.cells(); ++cell) {
    out.Number(earlier_[cell]);
    out.Number(recent_[cell]);
  }
}

void SizeModel::Load(ByteReader& in) {
  age_ = in.Number(kOldest);
  mean_ = in.Number(Whole(grid_.cells()));
  recent_items_ = in.Number(Batch() - 1);
  recent_total_ = in.Number(recent_items_ * Whole(grid_.cells()));
  std::int64_t earlier_left = kMemory * kItem + kItem;
  std::int64_t recent_left = recent_items_ * kItem;
  for (int cell = 0; cell < grid_.cells(); ++cell) {
    earlier_left -= earlier_[cell] = static_cast<Weight>(in.Number(earlier_left));
    recent_left -= recent_[cell] = static_cast<Weight>(in.Number(recent_left));
  }
  in.Require(recent_left == 0);
}

}  // namespace ahpack::forecast
