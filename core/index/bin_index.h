// The search behind Best Fit: the bin with the largest key up to a limit, and among equals the one
// that has waited longest.
#pragma once

#include "ahpack/core/index/bin_queues.h"
#include "ahpack/core/index/bin_trie.h"

namespace ahpack {

// Starts as a trie, which costs nothing while empty. With few possible keys it moves to the faster
// queues, once it has seen enough bins to justify their memory.
class BinIndex {
 public:
  // Keys and limits are from 0 to `largest_key`.
  explicit BinIndex(Size largest_key);

  void Push(Size key, BinId bin) {
    if (queues_.allocated()) return queues_.Push(key, bin);
    trie_.Push(key, bin);
    if (--pushes_until_dense_ == 0) MoveToQueues();
  }

  KeyedBin Find(Size limit) {
    return queues_.allocated() ? queues_.Find(limit) : trie_.Find(limit);
  }
  KeyedBin Take(Size limit) {
    return queues_.allocated() ? queues_.Take(limit) : trie_.Take(limit);
  }

  // Both as in BinQueues. Unpush may fail where it could work.
  bool Unpush(Size key, BinId bin) {
    return queues_.allocated() ? queues_.Unpush(key, bin) : trie_.Unpush(key, bin);
  }
  void List(std::vector<KeyedBin>& bins) const {
    queues_.allocated() ? queues_.List(bins) : trie_.List(bins);
  }

  size_t MemoryUsage() const { return trie_.MemoryUsage() + queues_.MemoryUsage(); }

 private:
  [[gnu::cold, gnu::noinline]] void MoveToQueues();

  Size largest_key_;
  std::int64_t pushes_until_dense_;
  BinTrie trie_;
  BinQueues queues_;
};

}  // namespace ahpack
