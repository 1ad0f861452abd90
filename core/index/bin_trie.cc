#include "ahpack/core/index/bin_trie.h"

#include <bit>

namespace ahpack {
namespace {

int DigitOf(Size key, int shift) { return static_cast<int>(key >> shift) & 63; }

// The root's digit is a whole one, so only the last digit can overlap the one before it.
int NextShift(int shift) { return std::max(shift - 6, 0); }

}  // namespace

BinTrie::BinTrie(Size largest_key)
    : root_shift_(static_cast<int>(std::bit_width(static_cast<std::uint64_t>(largest_key)))) {}

inline BinTrie::Slot& BinTrie::Child(Node& node, Size key, int shift) {
  const int digit = DigitOf(key, shift);
  node.occupied |= BitTree::Bit(digit);
  return node.slots[digit];
}

inline void BinTrie::Insert(Slot* slot, int shift, Size key, BinId bin) {
  while (pushes_ < slot->warm_until) {
    shift = NextShift(shift);
    slot = &Child(*slot->node, key, shift);
  }
  Bucket& bucket = slot->bucket;
  if (bucket.chunks >= kBucketChunks &&
      (bucket.mixed || slot->node || pool_.FirstKey(bucket) != key)) [[unlikely]]
    Spill(*slot, shift);
  pool_.Append(bucket, key, bin);
}

inline void BinTrie::InsertHeld() {
  if (!held_.found()) return;
  ++pushes_;
  Insert(&root_, root_shift_, std::exchange(held_.key, -1), held_.bin);
}

void BinTrie::Push(Size key, BinId bin) {
  InsertHeld();
  none_up_to_ = std::min(none_up_to_, key - 1);
  held_ = {key, bin};
}

void BinTrie::ListSlot(const Slot& slot, std::vector<KeyedBin>& bins) const {
  if (slot.node) {
    for (const Slot& child : slot.node->slots) ListSlot(child, bins);
  }
  pool_.List(slot.bucket, bins);
}

void BinTrie::List(std::vector<KeyedBin>& bins) const {
  ListSlot(root_, bins);
  if (held_.found()) bins.push_back(held_);
}

void BinTrie::Spill(Slot& slot, int shift) {
  shift = NextShift(shift);
  Bucket bucket = std::exchange(slot.bucket, {});
  if (!slot.node) {
    slot.node = std::make_unique<Node>();
    ++node_count_;
    // A queue of one key may be long, so it moves whole.
    if (!bucket.mixed) std::swap(Child(*slot.node, pool_.FirstKey(bucket), shift).bucket, bucket);
  }
  pool_.Drain(bucket, [&](Size key, BinId bin) {
    Insert(&Child(*slot.node, key, shift), shift, key, bin);
  });
}

template <bool kRemove>
KeyedBin BinTrie::Search(Slot& slot, int shift, Size limit) {
  if (!slot.node && slot.bucket.searchable()) return pool_.Search<kRemove>(slot.bucket, limit);
  if (!slot.bucket.empty()) Spill(slot, shift);
  slot.warm_until = pushes_ + kWarmPushes;
  shift = NextShift(shift);
  Node& node = *slot.node;
  const int last = DigitOf(limit, shift);
  // At most two rounds: any slot below the limit's own has an answer.
  for (std::uint64_t open = node.occupied & (~std::uint64_t{0} >> (63 - last)); open != 0;) {
    const int digit = BitTree::Highest(open);
    Slot& child = node.slots[digit];
    const Size child_limit = digit == last ? limit : std::numeric_limits<Size>::max();
    if (const KeyedBin found = Search<kRemove>(child, shift, child_limit); found.found()) {
      const bool emptied = !child.node && child.bucket.empty();
      node.occupied &= ~(std::uint64_t{emptied} << digit);
      if (node.occupied == 0) {
        slot = {};
        --node_count_;
      }
      return found;
    }
    open ^= BitTree::Bit(digit);
  }
  return {};
}

template <bool kRemove>
KeyedBin BinTrie::SearchRoot(Size limit) {
  if (limit <= none_up_to_) return {};
  InsertHeld();
  const KeyedBin found =
      root_.node || !root_.bucket.empty() ? Search<kRemove>(root_, root_shift_, limit) : KeyedBin{};
  if (!found.found()) none_up_to_ = limit;
  return found;
}

KeyedBin BinTrie::Find(Size limit) { return SearchRoot<false>(limit); }

KeyedBin BinTrie::Take(Size limit) { return SearchRoot<true>(limit); }

}  // namespace ahpack
