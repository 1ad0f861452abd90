// A seeded random order that is the same on every machine.
#pragma once

#include <cstdint>
#include <random>
#include <vector>

namespace ahpack {

// Draws without replacement from groups of equal items. Its memory grows with the groups, not with
// the items, so a histogram of millions needs next to none.
class Urn {
 public:
  Urn(std::vector<std::int64_t> counts, std::uint64_t seed);

  bool empty() const { return remaining_ == 0; }
  // The index of the group that the next item is from.
  size_t Draw();

 private:
  // A Fenwick tree over the counts, padded to a power of two.
  std::vector<std::int64_t> tree_;
  std::int64_t remaining_ = 0;
  std::mt19937_64 engine_;
};

}  // namespace ahpack
