// Bins by a key of up to 53 bits: a 64-way radix trie that sorts only where it is searched.
//
// Most waiting bins are nearly full and are never asked for again. So a bin is appended to an
// unsorted bucket near the root, which spills into the level below only when a search needs it to,
// or when it reaches kBucketLimit. The limits and the depth are constants, so the cost of an
// operation does not grow with the number of bins.
#pragma once

#include <array>
#include <memory>
#include <vector>

#include "ahpack/core/packing/bin_queues.h"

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

  size_t MemoryUsage() const { return bytes_; }

 private:
  static constexpr int kDigitBits = 6;
  static constexpr size_t kScanLimit = 12;
  static constexpr size_t kBucketLimit = 16384;
  static constexpr std::uint8_t kPasses = 8;

#pragma pack(push, 4)
  struct Entry {
    Size key;
    BinId bin;
  };
#pragma pack(pop)
  struct Node;
  // A bucket, with a node below it once it has spilled. The bucket has the later bins.
  struct Slot {
    std::unique_ptr<Node> node;
    std::vector<Entry> entries;  // In the order pushed, from `head` on.
    std::uint32_t head = 0;
    // A bucket with one key is a plain queue, which may grow without limit.
    bool mixed = false;
    // How many more pushes go straight through to the node. If any, `entries` is empty.
    std::uint8_t passes = 0;

    size_t size() const { return entries.size() - head; }
  };
  struct Node {
    std::uint64_t occupied = 0;
    std::array<Slot, 64> slots;
  };

  // `shift` is the number of key bits that `slot` has yet to tell apart.
  void Append(Slot& slot, const Entry& entry);
  void Insert(Slot* slot, int shift, const Entry& entry);
  // Moves the slot's entries one level down.
  [[gnu::noinline]] void Spill(Slot& slot, int shift);
  static Slot& Child(Node& node, Size key, int shift);
  template <bool kRemove>
  KeyedBin SearchRoot(Size limit);
  template <bool kRemove>
  KeyedBin Search(Slot& slot, int shift, Size limit);
  template <bool kRemove>
  KeyedBin SearchBucket(Slot& slot, Size limit);
  void Release(Slot& slot);

  Slot root_;
  int root_shift_;
  Size none_up_to_ = -1;  // No key is this small, which spares a failed search its repeats.
  size_t bytes_ = 0;
};

}  // namespace ahpack
