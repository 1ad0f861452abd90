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
    entries.reserve(2 * entries.size() + 4);
    bytes_ += HeapBytes(entries);
  }
  entries.push_back(entry);
  if (!slot.mixed) slot.mixed = entries[slot.head].key != entry.key;
}

inline BinTrie::Slot& BinTrie::Child(Node& node, Size key, int shift) {
  const int digit = DigitOf(key, shift);
  node.occupied |= BitTree::Bit(digit);
  return node.slots[digit];
}

inline void BinTrie::Insert(Slot* slot, int shift, const Entry& entry) {
  // A path that searches keep in the cache is cheap to follow.
  while (slot->passes > 0) {
    --slot->passes;
    shift = NextShift(shift);
    slot = &Child(*slot->node, entry.key, shift);
  }
  if (slot->size() >= kBucketLimit &&
      (slot->mixed || slot->node || slot->entries.back().key != entry.key)) [[unlikely]]
    Spill(*slot, shift);
  Append(*slot, entry);
}

void BinTrie::Push(Size key, BinId bin) {
  none_up_to_ = std::min(none_up_to_, key - 1);
  Insert(&root_, root_shift_, {key, bin});
}

void BinTrie::Spill(Slot& slot, int shift) {
  shift = NextShift(shift);
  if (!slot.node) {
    auto node = std::make_unique<Node>();
    bytes_ += sizeof(Node);
    // A queue of one key may be long, so it moves whole.
    if (!slot.mixed) std::swap(Child(*node, slot.entries.back().key, shift), slot);
    slot.node = std::move(node);
  }
  for (size_t i = slot.head; i < slot.entries.size(); ++i)
    Insert(&Child(*slot.node, slot.entries[i].key, shift), shift, slot.entries[i]);
  bytes_ -= HeapBytes(slot.entries);
  slot = {.node = std::move(slot.node)};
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
  if (!slot.node && (!slot.mixed || slot.size() <= kScanLimit))
    return SearchBucket<kRemove>(slot, limit);
  if (!slot.entries.empty()) Spill(slot, shift);
  slot.passes = kPasses;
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
  slot = {};
}

template <bool kRemove>
KeyedBin BinTrie::SearchRoot(Size limit) {
  if (limit <= none_up_to_) return {};
  const KeyedBin found =
      root_.node || root_.size() > 0 ? Search<kRemove>(root_, root_shift_, limit) : KeyedBin{};
  if (!found.found()) none_up_to_ = limit;
  return found;
}

KeyedBin BinTrie::Find(Size limit) { return SearchRoot<false>(limit); }

KeyedBin BinTrie::Take(Size limit) { return SearchRoot<true>(limit); }

}  // namespace ahpack
