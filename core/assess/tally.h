// Counts items by size, in memory that does not grow with them.
#pragma once

#include <absl/container/flat_hash_map.h>
#include <absl/numeric/int128.h>

#include <cstdint>
#include <vector>

#include "ahpack/core/base/placement.h"

namespace ahpack {

// Items that a tally does not tell apart.
struct SizeGroup {
  Size smallest = 0;
  Size largest = 0;
  std::int64_t count = 0;

  bool operator==(const SizeGroup&) const = default;
};

// Exact up to kMaxExactSizes distinct sizes. Beyond that, sizes within one part in 4,096 of each
// other may share a group, which keeps it under 20 MB. Not thread-safe.
class SizeTally {
 public:
  static constexpr size_t kMaxExactSizes = 1 << 16;

  // `capacity` is from 1 to 2^53 - 1.
  explicit SizeTally(Size capacity) : capacity_(capacity) {}

  // `size` is all that an item takes of a bin: at least 0, and perhaps above the capacity. The
  // counts are at least 0, and their sum must fit 62 bits.
  void Add(Size size, std::int64_t count = 1);

  Size capacity() const { return capacity_; }
  // With the oversize items.
  std::int64_t item_count() const { return item_count_; }
  std::int64_t oversize_count() const { return oversize_count_; }
  // Exact, and without the oversize items.
  absl::int128 total_size() const { return total_size_; }
  // Disjoint and in ascending order, without the oversize items.
  std::vector<SizeGroup> Groups() const;

 private:
  void Insert(const SizeGroup& group);

  Size capacity_;
  std::int64_t item_count_ = 0;
  std::int64_t oversize_count_ = 0;
  absl::int128 total_size_ = 0;
  bool exact_ = true;
  absl::flat_hash_map<std::uint64_t, SizeGroup> groups_;
};

}  // namespace ahpack
