#include "ahpack/server/ledger/open_bins.h"

namespace ahpack {
namespace {

template <class T>
T ValueIn(std::span<const char> bytes) {
  T value;
  std::memcpy(&value, bytes.data(), sizeof(T));
  return value;
}

}  // namespace

BinView OpenBins::View(BinSlot slot) const {
  const Slot& held = slots_[slot];
  if (held.used() != kSpilled) return Inside(held);
  const BinContents& bin = *ValueIn<Spilled>(held.bytes).bin;
  return {bin.load, bin.count, bin.last_item, held.plan, bin.items.bytes()};
}

inline void OpenBins::Describe(const BinView& bin, size_t bytes, Slot& slot) {
  slot.plan = bin.plan;
  slot.fields = bytes;
  if ((bin.load >> 30 | bin.last_item >> 27) == 0)
    slot.fields |= static_cast<std::uint64_t>(bin.last_item << 33 | bin.load << 3 | bin.count) << 4;
}

inline BinView OpenBins::Inside(const Slot& slot) const {
  const auto totals = static_cast<std::int64_t>(slot.fields >> 4);
  // Bytes but no totals, in one test.
  if (slot.fields - 1 < kSpilled) [[unlikely]]
    return Recount(slot);
  return {totals >> 3 & 0x3FFF'FFFF,
          totals & 7,
          totals >> 33,
          slot.plan,
          {slot.bytes.data(), slot.used()}};
}

BinView OpenBins::Recount(const Slot& slot) const {
  BinView bin{.plan = slot.plan, .items = {slot.bytes.data(), slot.used()}};
  ItemReader reader(bin.items);
  for (StoredItem item; reader.Next(item); ++bin.count) {
    bin.load += limits_.Taken(item.size);
    bin.last_item = item.item;
  }
  return bin;
}

void OpenBins::Add(BinSlot slot, const StoredItem& item, PlanCode plan) {
  Slot& held = slots_[slot];
  if (held.used() != kSpilled) {
    // One path for a new bin and an old, since no processor can tell which comes next.
    const BinView before = Inside(held);
    const size_t used = held.used() + ItemBytes(item, before.last_item);
    if (used <= held.bytes.size()) {
      // The slack is in the other fields.
      PutItem(item, before.last_item, reinterpret_cast<char*>(&held) + held.used());
      return Describe({before.load + limits_.Taken(item.size), before.count + 1, item.item, plan},
                      used, held);
    }
    Spill(held, View(slot));
  }
  held.plan = plan;
  Append(*ValueIn<Spilled>(held.bytes).bin, item);
}

void OpenBins::Append(BinContents& bin, const StoredItem& item) {
  const size_t before = bin.items.MemoryUsage();
  bin.load += limits_.Taken(item.size);
  AddItem(item, bin);
  item_bytes_ += bin.items.MemoryUsage() - before;
}

void OpenBins::Restore(BinSlot slot, const BinView& bin) {
  Reserve(size_t{slot} + 1);
  Slot& held = slots_[slot];
  held.plan = bin.plan;
  if (bin.items.empty() || bin.items.size() > held.bytes.size()) {
    Spill(held, bin);
  } else {
    PutBytes(bin.items, held.bytes.data());
    Describe(bin, bin.items.size(), held);
  }
}

BinContents& OpenBins::Spill(Slot& slot, const BinView& bin) {
  if (spare_.empty())
    item_bytes_ += spare_.emplace_back(Spilled{&spilled_.emplace_back()}).bin->items.MemoryUsage();
  BinContents* const contents = spare_.back().bin;
  contents->load = bin.load;
  contents->count = bin.count;
  contents->last_item = bin.last_item;
  item_bytes_ -= contents->items.MemoryUsage();
  contents->items.Raw(bin.items);
  item_bytes_ += contents->items.MemoryUsage();
  // Last, since `bin` may be a view of these bytes.
  std::memcpy(slot.bytes.data(), &spare_.back(), sizeof(Spilled));
  spare_.pop_back();
  slot.fields = kSpilled;
  return *contents;
}

void OpenBins::Close(BinSlot slot) {
  constexpr size_t kKeptBytes = 4096;
  const Slot held = std::exchange(slots_[slot], {});
  if (held.used() != kSpilled) return;
  ByteWriter& items = spare_.emplace_back(ValueIn<Spilled>(held.bytes)).bin->items;
  items.Clear();
  if (items.MemoryUsage() <= kKeptBytes) return;
  item_bytes_ -= items.MemoryUsage();
  items.Release();
  item_bytes_ += items.MemoryUsage();
}

}  // namespace ahpack
