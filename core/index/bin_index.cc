#include "ahpack/core/index/bin_index.h"

namespace ahpack {

constexpr Size kLargestDenseKey = Size{1} << 17;

BinIndex::BinIndex(Size largest_key)
    : largest_key_(largest_key),
      pushes_until_dense_(largest_key <= kLargestDenseKey ? largest_key / 8 + 16 : INT64_MAX),
      trie_(largest_key) {}

void BinIndex::MoveToQueues() {
  queues_ = BinQueues(largest_key_);
  for (KeyedBin next = trie_.Take(largest_key_); next.found(); next = trie_.Take(largest_key_)) {
    queues_.Push(next.key, next.bin);
  }
  trie_ = BinTrie(largest_key_);
}

}  // namespace ahpack
