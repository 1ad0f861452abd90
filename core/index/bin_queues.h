// Bins by a small integer key: a queue for each key, and a bit set of the keys in use.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "ahpack/core/base/column.h"
#include "ahpack/core/base/memory.h"
#include "ahpack/core/base/placement.h"
#include "ahpack/core/index/bit_tree.h"

namespace ahpack {

// Every operation is O(1). Memory is 8 bytes a key and 8 a waiting bin.
class BinQueues {
 public:
  BinQueues() = default;
  // For keys from 0 to `largest_key`.
  explicit BinQueues(Size largest_key) : queues_(largest_key + 1), keys_(largest_key + 1) {}

  bool allocated() const { return !queues_.empty(); }
  // The largest key in use that is at most `limit`, or -1.
  int KeyAtMost(Size limit) const { return keys_.AtMost(static_cast<int>(limit)); }
  // The bin that has waited longest under a key in use.
  BinId Front(int key) const { return links_[queues_[key].head].bin; }

  void Push(Size key, BinId bin) {
    if (free_ == kEnd) [[unlikely]]
      AddLinks();
    const std::uint32_t link = free_;
    free_ = links_[link].next;
    links_[link] = {bin, kEnd};
    Queue& queue = queues_[key];
    (queue.head == kEnd ? queue.head : links_[queue.tail].next) = link;
    before_last_ = std::exchange(queue.tail, link);
    last_ = link;
    keys_.Insert(static_cast<int>(key));
  }

  BinId Pop(int key) {
    Queue& queue = queues_[key];
    const std::uint32_t link = queue.head;
    queue.head = links_[link].next;
    __builtin_prefetch(&links_[queue.head == kEnd ? link : queue.head]);
    keys_.EraseIf(key, queue.head == kEnd);
    links_[link].next = free_;
    free_ = link;
    return links_[link].bin;
  }

  // Takes back the last Push, if that was of `bin` and it still waits under `key`.
  bool Unpush(Size key, BinId bin) {
    Queue& queue = queues_[key];
    if (queue.head == kEnd || queue.tail != last_ || links_[last_].bin != bin) return false;
    if (queue.head == last_) {
      Pop(static_cast<int>(key));
    } else {
      queue.tail = before_last_;
      links_[before_last_].next = kEnd;
      links_[last_].next = std::exchange(free_, last_);
    }
    last_ = kEnd;
    return true;
  }

  // Both as in BinIndex.
  KeyedBin Find(Size limit) const {
    const int key = KeyAtMost(limit);
    return key < 0 ? KeyedBin{} : KeyedBin{key, Front(key)};
  }
  KeyedBin Take(Size limit) {
    const int key = KeyAtMost(limit);
    return key < 0 ? KeyedBin{} : KeyedBin{key, Pop(key)};
  }

  // Appends every bin, those of one key in their order.
  void List(std::vector<KeyedBin>& bins) const {
    for (Size key = 0; key < std::ssize(queues_); ++key) {
      for (std::uint32_t link = queues_[key].head; link != kEnd; link = links_[link].next)
        bins.push_back({key, links_[link].bin});
    }
  }

  size_t MemoryUsage() const {
    return HeapBytes(queues_) + links_.MemoryUsage() + keys_.MemoryUsage();
  }

 private:
  static constexpr std::uint32_t kEnd = kNoBin;
  struct Queue {
    std::uint32_t head = kEnd;
    std::uint32_t tail = kEnd;
  };
  struct Link {
    BinId bin = kNoBin;
    std::uint32_t next = kEnd;
  };

  // Many at a time, which keeps the branch in Push predictable.
  void AddLinks() {
    const auto first = static_cast<std::uint32_t>(links_.size());
    const std::uint32_t count = std::clamp(first, 8U, 1024U);
    links_.Extend(first + count);
    for (std::uint32_t link = first + count; link > first;) {
      links_[--link].next = free_;
      free_ = link;
    }
  }

  std::vector<Queue> queues_;
  Column<Link> links_;
  std::uint32_t free_ = kEnd;
  // The link of the last Push, and the tail that it followed.
  std::uint32_t last_ = kEnd;
  std::uint32_t before_last_ = kEnd;
  BitTree keys_;
};

}  // namespace ahpack
