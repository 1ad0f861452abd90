#include "ahpack/core/assess/tally.h"

#include <algorithm>
#include <bit>
#include <utility>

namespace ahpack {
namespace {

// The leading bits of capacity / size. Groups then end at a half, a third and so on of the
// capacity, where one more item stops fitting a bin.
std::uint64_t CoarseKey(Size capacity, Size size) {
  constexpr int kDroppedBits = 52 - 12;
  if (size == 0) return 0;
  const double copies = static_cast<double>(capacity) / static_cast<double>(size);
  return std::bit_cast<std::uint64_t>(copies) >> kDroppedBits;
}

}  // namespace

void SizeTally::Add(Size size, std::int64_t count) {
  item_count_ += count;
  if (size > capacity_) {
    oversize_count_ += count;
    return;
  }
  if (count == 0) return;
  total_size_ += absl::int128(size) * count;
  Insert({size, size, count});
  if (exact_ && groups_.size() > kMaxExactSizes) {
    exact_ = false;
    for (const auto& [key, group] : std::exchange(groups_, {})) Insert(group);
  }
}

void SizeTally::Insert(const SizeGroup& group) {
  const std::uint64_t key = exact_ ? group.smallest : CoarseKey(capacity_, group.smallest);
  const auto [entry, is_new] = groups_.try_emplace(key, group);
  if (is_new) return;
  SizeGroup& known = entry->second;
  known = {std::min(known.smallest, group.smallest), std::max(known.largest, group.largest),
           known.count + group.count};
}

std::vector<SizeGroup> SizeTally::Groups() const {
  std::vector<SizeGroup> groups;
  groups.reserve(groups_.size());
  for (const auto& [key, group] : groups_) groups.push_back(group);
  std::ranges::sort(groups, {}, &SizeGroup::smallest);
  return groups;
}

}  // namespace ahpack
