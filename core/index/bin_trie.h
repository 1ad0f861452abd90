// Bins by a key of up to 53 bits: a 64-way radix trie that sorts only where it is searched.
//
// Most waiting bins are nearly full and are never asked for again. So a bin is appended to an
// unsorted bucket near the root, which spills into the level below only when a search needs it to,
// or when it reaches kBucketChunks. The limits and the depth are constants, so the cost of an
// operation does not grow with the number of bins.
#pragma once

#include <array>
#include <memory>

#include "ahpack/core/index/bucket_pool.h"

namespace ahpack {

class BinTrie {
 public:
  explicit BinTrie(Size largest_key);

  // Out of line, so that the packers' flattened loops stay small.
  [[gnu::noinline]] void Push(Size key, BinId bin);
  // Among the bins with the largest key that is at most `limit`, the one pushed first.
  [[gnu::noinline]] KeyedBin Find(Size limit);
  // The same, and removes it.
  [[gnu::noinline]] KeyedBin Take(Size limit);

  // Both as in BinQueues. Unpush works only until the next search.
  bool Unpush(Size key, BinId bin) {
    if (held_.key != key || held_.bin != bin) return false;
    held_ = {};
    return true;
  }
  void List(std::vector<KeyedBin>& bins) const;

  size_t MemoryUsage() const { return pool_.MemoryUsage() + node_count_ * sizeof(Node); }

 private:
  using Bucket = BucketPool::Bucket;
  // A queue of one key, with no node below it, may grow beyond this.
  static constexpr std::uint32_t kBucketChunks = 1600;
  // For this many pushes after a search, its path is likely to be in the cache.
  static constexpr std::int64_t kWarmPushes = 1024;

  struct Node;
  // A bucket, with a node below it once it has spilled. The bucket has the later bins.
  struct Slot {
    std::unique_ptr<Node> node;
    Bucket bucket;
    // Until `pushes_` reaches this, bins go straight through to the node, and the bucket is empty.
    std::int64_t warm_until = 0;
  };
  struct Node {
    std::uint64_t occupied = 0;
    std::array<Slot, 64> slots;
  };

  void InsertHeld();
  void ListSlot(const Slot& slot, std::vector<KeyedBin>& bins) const;
  // `shift` is the number of key bits that `slot` has yet to tell apart.
  void Insert(Slot* slot, int shift, Size key, BinId bin);
  // Moves the slot's bins one level down.
  [[gnu::noinline]] void Spill(Slot& slot, int shift);
  static Slot& Child(Node& node, Size key, int shift);
  template <bool kRemove>
  KeyedBin SearchRoot(Size limit);
  template <bool kRemove>
  KeyedBin Search(Slot& slot, int shift, Size limit);

  KeyedBin held_;  // The last bin pushed, which goes in with the next operation.
  Slot root_;
  int root_shift_;
  Size none_up_to_ = -1;  // No key is this small, which spares a failed search its repeats.
  BucketPool pool_;
  size_t node_count_ = 0;
  std::int64_t pushes_ = 0;
};

}  // namespace ahpack
