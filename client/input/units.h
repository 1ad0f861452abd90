// The units that sizes are written with.
#pragma once

#include <cstdint>
#include <string_view>

namespace ahpack {

struct Quantity {
  std::string_view number;
  std::string_view unit;
  // In the unit. 0 for a bare K, M, G, T or P, which has two meanings.
  std::int64_t bytes = 1;
};

// Divides "4.7 GB". Text that ends with no unit of bytes is all `number`.
Quantity SplitUnit(std::string_view text);

enum class Dimension : std::uint8_t { kNone, kBytes, kMass, kLength, kTime };

// What `word` measures, if it is a unit.
Dimension DimensionOf(std::string_view word);

}  // namespace ahpack
