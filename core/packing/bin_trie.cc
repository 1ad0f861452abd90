#include "ahpack/core/packing/bin_trie.h"

#include <bit>

namespace ahpack {
namespace {

int DigitOf(Size key, int shift) { return static_cast<int>(key >> shift) & 63; }

// The root's digit is a whole one, so only the last digit can overlap the one before it.
int NextShift(int shift) { return std::max(shift - 6, 0); }

}  // namespace

BinTrie::BinTrie(Size largest_key)
    : root_shift_(static_cast<int>(std::bit_width(static_cast<std::uint64_t>(largest_key)))) {}

inline void BinTrie::Append(Slot& slot, const Entry& entry) {
  std::vector<Entry>& entries = slot.entries;
  if (entries.size() == entries.capacity()) [[unlikely]] {
    bytes_ -= HeapBytes(entries);
    entries.reserve(entries.size() + entries.size() / 2 + 4);
    bytes_ += HeapBytes(entries);
  }
  entries.push_back(entry);
  if (!slot.mixed) slot.mixed = entries[slot.head].key != entry.key;
}

void BinTrie::Push(Size key, BinId bin) {
  Slot* slot = &root_;
  for (int shift = root_shift_;;) {
    if (!slot->node) {
      if (slot->size() < kBucketLimit) break;
      if (!slot->mixed && slot->entries.back().key == key) break;
      SplitBucket(*slot, shift);
    }
    shift = NextShift(shift);
    const int digit = DigitOf(key, shift);
    slot->node->occupied |= BitTree::Bit(digit);
    slot = &slot->node->slots[digit];
  }
  Append(*slot, {key, bin});
}

void BinTrie::SplitBucket(Slot& slot, int shift) {
  Slot bucket = std::exchange(slot, {.node = std::make_unique<Node>()});
  bytes_ += sizeof(Node);
  const auto child = [&](const Entry& entry) -> Slot& {
    const int digit = DigitOf(entry.key, NextShift(shift));
    slot.node->occupied |= BitTree::Bit(digit);
    return slot.node->slots[digit];
  };
  if (!bucket.mixed) {
    Slot& only = child(bucket.entries.back());
    only = std::move(bucket);
    return;
  }
  for (size_t i = bucket.head; i < bucket.entries.size(); ++i) {
    Append(child(bucket.entries[i]), bucket.entries[i]);
  }
  bytes_ -= HeapBytes(bucket.entries);
}

template <bool kRemove>
inline KeyedBin BinTrie::SearchBucket(Slot& slot, Size limit) {
  std::vector<Entry>& entries = slot.entries;
  const size_t end = slot.mixed ? entries.size() : slot.head + 1;
  size_t best = 0;
  Size best_key = -1;
  for (size_t i = slot.head; i < end; ++i) {
    const Size key = entries[i].key <= limit ? entries[i].key : -1;
    best = key > best_key ? i : best;
    best_key = std::max(key, best_key);
  }
  if (best_key < 0) return {};
  const KeyedBin found{best_key, entries[best].bin};
  if constexpr (kRemove) {
    if (slot.mixed) {
      entries.erase(entries.begin() + static_cast<std::ptrdiff_t>(best));
      slot.mixed = slot.size() > 1;
    } else if (2 * size_t{++slot.head} >= entries.size()) {
      entries.erase(entries.begin(), entries.begin() + std::exchange(slot.head, 0));
    }
  }
  return found;
}

template <bool kRemove>
KeyedBin BinTrie::Search(Slot& slot, int shift, Size limit) {
  if (!slot.node) {
    if (!slot.mixed || slot.size() <= kScanLimit) return SearchBucket<kRemove>(slot, limit);
    SplitBucket(slot, shift);
  }
  shift = NextShift(shift);
  Node& node = *slot.node;
  const int last = DigitOf(limit, shift);
  // At most two rounds: any slot below the limit's own has an answer.
  for (std::uint64_t open = node.occupied & (~std::uint64_t{0} >> (63 - last)); open != 0;) {
    const int digit = BitTree::Highest(open);
    Slot& child = node.slots[digit];
    const Size child_limit = digit == last ? limit : std::numeric_limits<Size>::max();
    if (const KeyedBin found = Search<kRemove>(child, shift, child_limit); found.found()) {
      const bool emptied = !child.node && child.entries.empty();
      node.occupied &= ~(std::uint64_t{emptied} << digit);
      if (node.occupied == 0) Release(slot);
      return found;
    }
    open ^= BitTree::Bit(digit);
  }
  return {};
}

void BinTrie::Release(Slot& slot) {
  for (const Slot& child : slot.node->slots) bytes_ -= HeapBytes(child.entries);
  bytes_ -= sizeof(Node);
  slot.node.reset();
}

KeyedBin BinTrie::Find(Size limit) {
  return root_.node || root_.size() > 0 ? Search<false>(root_, root_shift_, limit) : KeyedBin{};
}

KeyedBin BinTrie::Take(Size limit) {
  return root_.node || root_.size() > 0 ? Search<true>(root_, root_shift_, limit) : KeyedBin{};
}

}  // namespace ahpack
