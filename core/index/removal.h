// Takes given bins out of a BinIndex or BinQueues, which are built to give up only their front
// ones.
#pragma once

#include <algorithm>
#include <span>
#include <tuple>
#include <vector>

#include "ahpack/core/base/placement.h"

namespace ahpack {

// Takes time linear in the bins that share a key with one of `bins`. The others keep their order.
template <class Index>
[[gnu::noinline]] void RemoveBySifting(Index& index, std::span<const KeyedBin> bins) {
  std::vector<KeyedBin> sorted(bins.begin(), bins.end());
  std::ranges::sort(sorted, {}, [](const KeyedBin& b) { return std::pair(b.key, b.bin); });
  std::vector<BinId> kept;
  for (auto rest = std::span(sorted); !rest.empty(); kept.clear()) {
    const Size key = rest[0].key;
    const auto same =
        rest.first(std::ranges::upper_bound(rest, key, {}, &KeyedBin::key) - rest.begin());
    rest = rest.subspan(same.size());
    // Once a bin has been passed over, the whole queue must come round.
    for (size_t left = same.size(); (left > 0 || !kept.empty()) && index.Find(key).key == key;) {
      const BinId bin = index.Take(key).bin;
      if (std::ranges::binary_search(same, bin, {}, &KeyedBin::bin)) {
        --left;
      } else {
        kept.push_back(bin);
      }
    }
    for (const BinId bin : kept) index.Push(key, bin);
  }
}

// O(1) for the one bin that was pushed last or has waited longest.
template <class Index>
void RemoveFrom(Index& index, std::span<const KeyedBin> bins) {
  if (bins.size() != 1) return RemoveBySifting(index, bins);
  if (index.Unpush(bins[0].key, bins[0].bin)) return;
  if (index.Find(bins[0].key).bin != bins[0].bin) return RemoveBySifting(index, bins);
  index.Take(bins[0].key);
}

// The front bin of the largest key up to `limit`, but for `spared`, which is last in its queue or
// absent.
template <class Index>
KeyedBin LargestBut(Index& index, Size limit, BinId spared) {
  const KeyedBin first = index.Find(limit);
  if (first.bin != spared) return first;
  return first.key > 0 ? index.Find(first.key - 1) : KeyedBin{};
}

}  // namespace ahpack
