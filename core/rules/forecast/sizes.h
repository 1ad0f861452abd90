// What the forecast has learned of a stream's sizes.
#pragma once

#include <vector>

#include "ahpack/core/base/bytes.h"
#include "ahpack/core/base/memory.h"
#include "ahpack/core/rules/forecast/constants.h"
#include "ahpack/core/rules/forecast/grid.h"

namespace ahpack::forecast {

// A histogram that fades, and fades fast when the latest sizes are unlike it.
class SizeModel {
 public:
  // Beyond this, a longer history changes nothing.
  static constexpr std::int64_t kOldest = std::int64_t{1} << 22;

  SizeModel(const Grid& grid, const Learning& constants);

  // Returns whether the estimates have changed. They do so less often as the stream goes on.
  bool Add(Size size) {
    // A size between two cells' starts is shared between them.
    const Fixed position = std::min(grid_.Position(size) + rounding_, Whole(grid_.cells() - 1));
    const auto cell = static_cast<int>(position >> kPoint);
    const auto upper = static_cast<Weight>((position & (kOne - 1)) >> (kPoint - kWeightBits));
    recent_[cell] += kItem - upper;
    recent_[cell + 1] += upper;
    recent_total_ += grid_.Position(size);
    if (++recent_items_ < Batch()) return false;
    Learn();
    return true;
  }

  // For how many items the sizes have been as they are now.
  std::int64_t age() const { return age_; }
  // In cells.
  Fixed mean() const { return mean_; }
  // The chance of each cell's size.
  std::vector<Fixed> Shares() const;

  void Save(ByteWriter& out) const;
  void Load(ByteReader& in);
  size_t MemoryUsage() const { return HeapBytes(recent_) + HeapBytes(earlier_); }

 private:
  using Weight = std::int32_t;
  static constexpr int kWeightBits = 16;
  static constexpr Weight kItem = Weight{1} << kWeightBits;
  static constexpr std::int64_t kLongestBatch = 1024;
  // The histogram never weighs more than this many items.
  static constexpr std::int64_t kMemory = 16384;

  std::int64_t Batch() const { return std::min(1 + age_ / 5, kLongestBatch); }
  void Learn();
  // 1 if the recent sizes may well come from the histogram, and near 0 if they cannot.
  Fixed Likeness(std::int64_t earlier) const;

  Grid grid_;
  const Learning* constants_;
  Fixed rounding_;
  std::vector<Weight> recent_;
  std::vector<Weight> earlier_;
  std::int64_t recent_items_ = 0;
  Fixed recent_total_ = 0;
  Fixed mean_ = 0;
  std::int64_t age_ = 0;
};

// The mean distance of a size from `mean`.
Fixed Spread(const std::vector<Fixed>& shares, Fixed mean);

}  // namespace ahpack::forecast
