#include "ahpack/core/base/bytes.h"

#include <algorithm>

namespace ahpack {

void ByteWriter::Wide(absl::int128 number) {
  Number(static_cast<std::int64_t>(absl::Int128Low64(number)));
  Signed(absl::Int128High64(number));
}

void ByteWriter::Grow(std::size_t bytes) {
  buffer_.resize(std::max(size_ + bytes, 2 * buffer_.size()));
}

absl::int128 ByteReader::Wide() {
  // Leaves room to add to it.
  constexpr std::int64_t kMostHigh = INT64_MAX / 4;
  const auto low = static_cast<std::uint64_t>(Bits());
  const std::int64_t high = Signed();
  return Require(high >= -kMostHigh && high <= kMostHigh) ? absl::MakeInt128(high, low) : 0;
}

}  // namespace ahpack
