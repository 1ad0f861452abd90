// Sizes, bins, and where an item went.
#pragma once

#include <cstdint>
#include <limits>

namespace ahpack {

using Size = std::int64_t;

// Bins are numbered from 0 in the order they are opened.
using BinId = std::uint32_t;
inline constexpr BinId kNoBin = std::numeric_limits<BinId>::max();

struct KeyedBin {
  Size key = -1;
  BinId bin = kNoBin;

  bool found() const { return key >= 0; }
};

// A sealed bin takes no more items, so its owner can ship it.
struct Placement {
  BinId bin = kNoBin;
  // Another bin that this item sealed: the one that Next Fit or Harmonic moved on from, or that the
  // limit on open bins pushed out.
  BinId left_behind = kNoBin;
  // Whether this item sealed `bin`.
  bool sealed = false;

  bool operator==(const Placement&) const = default;
};

}  // namespace ahpack
