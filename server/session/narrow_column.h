// Numbers from 0 up, in 4 bytes each until one needs more.
#pragma once

#include <cstdint>

#include "ahpack/core/base/column.h"

namespace ahpack {

class NarrowColumn {
 public:
  size_t size() const { return low_.size(); }
  std::int64_t operator[](size_t i) const {
    return low_[i] | (i < high_.size() ? std::int64_t{high_[i]} << 32 : 0);
  }

  void Append(std::span<const std::int64_t> values) {
    const size_t first = size();
    std::int64_t bits = 0;
    low_.Extend(first + values.size());
    for (std::uint32_t* low = low_.values().data() + first; const std::int64_t value : values) {
      *low++ = static_cast<std::uint32_t>(value);
      bits |= value;
    }
    if (bits >> 32 == 0) return;
    high_.Extend(size());
    for (size_t i = 0; i < values.size(); ++i)
      high_[first + i] = static_cast<std::uint32_t>(values[i] >> 32);
  }
  void Append(std::int64_t value) { Append({&value, 1}); }

  size_t MemoryUsage() const { return low_.MemoryUsage() + high_.MemoryUsage(); }

 private:
  Column<std::uint32_t> low_;
  Column<std::uint32_t> high_;
};

}  // namespace ahpack
