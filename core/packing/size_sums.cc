#include "ahpack/core/packing/size_sums.h"

#include <algorithm>

namespace ahpack {

void SizeSums::Add(std::span<const Size> sizes) {
  // Locals, so that the loop runs in registers.
  const Size capacity = capacity_;
  const Size third = capacity / 3;
  absl::int128 packed = 0;
  std::int64_t above_half = 0;
  std::int64_t above_third = 0;
  for (const Size size : sizes) {
    if (size > capacity) [[unlikely]] {
      ++totals_.oversize_items;
      totals_.oversize_size += size;
      continue;
    }
    packed += size;
    above_half += int{2 * size > capacity};
    above_third += int{size > third};
  }
  totals_.items += std::ssize(sizes);
  totals_.packed_size += packed;
  above_half_ += above_half;
  above_third_ += above_third;
}

Totals SizeSums::totals() const {
  Totals totals = totals_;
  const auto by_size = static_cast<std::int64_t>((totals.packed_size + capacity_ - 1) / capacity_);
  const std::int64_t fitting = totals.items - totals.oversize_items;
  const std::int64_t by_count = most_items_ > 0 ? (fitting + most_items_ - 1) / most_items_
                                                : std::min<std::int64_t>(fitting, 1);
  totals.lower_bound =
      totals.oversize_items + std::max({by_size, above_half_, (above_third_ + 1) / 2, by_count});
  return totals;
}

void SizeSums::Save(ByteWriter& out) const {
  for (const std::int64_t count :
       {totals_.items, totals_.oversize_items, above_half_, above_third_})
    out.Number(count);
  out.Wide(totals_.packed_size);
  out.Wide(totals_.oversize_size);
}

void SizeSums::Load(ByteReader& in) {
  totals_.items = in.Number();
  for (std::int64_t* count : {&totals_.oversize_items, &above_half_, &above_third_})
    *count = in.Number(totals_.items);
  totals_.packed_size = in.Wide();
  totals_.oversize_size = in.Wide();
  in.Require(totals_.packed_size >= 0 && totals_.oversize_size >= 0 &&
             totals_.packed_size <= absl::int128(totals_.items) * capacity_);
}

}  // namespace ahpack
