// The limits on a packer's bins, and why a bin is sealed.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

#include "ahpack/core/base/placement.h"

namespace ahpack {

// 0 means none. They work with every policy.
struct BinLimits {
  // After an item is placed, at most this many bins are open.
  std::int64_t max_open_bins = 0;
  // A bin is sealed with this many items, or once its load reaches `seal_at`.
  std::int64_t max_items_per_bin = 0;
  Size seal_at = 0;
  // An item takes its size rounded up to the multiple, plus the overhead.
  Size item_overhead = 0;
  Size size_multiple = 0;

  // The result must fit a Size, which CheckSizes sees to.
  Size Taken(Size size) const {
    if (size_multiple > 1) size += (size_multiple - size % size_multiple) % size_multiple;
    return size + item_overhead;
  }
  // The largest size that takes at most `room`, which is at least the overhead.
  Size LargestWithin(Size room) const {
    room -= item_overhead;
    return size_multiple > 1 ? room - room % size_multiple : room;
  }

  bool operator==(const BinLimits&) const = default;
};

// The numbers are stored, and are those of the API.
enum class SealReason : std::uint8_t {
  kNone,
  kFull,
  kPolicy,
  kOversize,
  kOpenBins,
  kItems,
  kLoad,
  kWait,
  kManual,
  kFinish,
};

// Indexed by SealReason.
using SealCounts = std::array<std::int64_t, static_cast<int>(SealReason::kFinish) + 1>;

// "full", "open-bins" and so on.
std::string_view SealReasonName(SealReason reason);

}  // namespace ahpack
