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
  if (held.used() != kSpilled) {
    return {held.load, held.count(), held.last_item(), held.plan, {held.bytes.data(), held.used()}};
  }
  const BinContents& bin = *ValueIn<Spilled>(held.bytes).bin;
  return {bin.load, bin.count, bin.last_item, held.plan, bin.items.bytes()};
}

bool OpenBins::Fits(const BinView& bin, size_t bytes) {
  return bytes <= sizeof(Slot::bytes) &&
         (bin.load >> 32 | bin.count >> 8 | bin.last_item >> 48) == 0;
}

void OpenBins::Describe(const BinView& bin, size_t bytes, Slot& slot) {
  slot.load = static_cast<std::uint32_t>(bin.load);
  slot.plan = bin.plan;
  slot.fields = static_cast<std::uint64_t>(bin.last_item) << 16 | bin.count << 8 | bytes;
}

void OpenBins::Add(BinSlot slot, const StoredItem& item, PlanCode plan) {
  Slot& held = slots_[slot];
  const std::int64_t last_item = held.last_item();
  const BinView after{held.load + limits_.Taken(item.size), held.count() + 1, item.item, plan};
  const size_t used = held.used() + ItemBytes(item, last_item);
  // One path for a new bin and an old, since no processor can tell which comes next.
  if (Fits(after, used)) {
    // The slack is in the other fields.
    PutItem(item, last_item, reinterpret_cast<char*>(&held) + held.used());
    return Describe(after, used, held);
  }
  held.plan = plan;
  Append(held.used() == kSpilled ? *ValueIn<Spilled>(held.bytes).bin : Spill(held, View(slot)),
         item);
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
  if (bin.items.empty() || !Fits(bin, bin.items.size())) {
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
