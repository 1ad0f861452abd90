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

BinView OpenBins::View(BinSlot slot) {
  const Slot& held = slots_[slot];
  if (held.used == kSpilled) {
    const BinContents& bin = *ValueIn<Spilled>(held.bytes).bin;
    return {bin.load, bin.count, bin.last_item, held.plan, bin.items.bytes()};
  }
  if (held.used == kSingle) {
    const auto [item, size] = ValueIn<Single>(held.bytes);
    return {limits_.Taken(size),
            1,
            item,
            held.plan,
            {single_.data(), PutItemHead({item, size}, 0, single_.data())}};
  }
  BinView bin{.plan = held.plan, .items = {held.bytes.data(), held.used}};
  ItemReader reader(bin.items);
  for (StoredItem item; reader.Next(item); ++bin.count) {
    bin.load += limits_.Taken(item.size);
    bin.last_item = item.item;
  }
  return bin;
}

void OpenBins::Add(BinSlot slot, const StoredItem& item, PlanCode plan) {
  Slot& held = slots_[slot];
  held.plan = plan;
  if (held.used == 0 && item.label.empty()) {
    const Single single{item.item, item.size};
    std::memcpy(held.bytes.data(), &single, sizeof(single));
    held.used = kSingle;
    return;
  }
  if (held.used == kSpilled) return Append(*ValueIn<Spilled>(held.bytes).bin, item);
  const BinView before = View(slot);
  std::array<char, kItemHeadBytes> head;
  const std::string_view added(head.data(), PutItemHead(item, before.last_item, head.data()));
  const size_t used = before.items.size() + added.size() + item.label.size();
  if (used > held.bytes.size()) return Append(Spill(held, before), item);
  // Whatever their length, which is quicker.
  if (held.used == kSingle) std::memcpy(held.bytes.data(), single_.data(), held.bytes.size());
  char* const end = PutBytes(added, held.bytes.data() + before.items.size());
  if (!item.label.empty()) PutBytes(item.label, end);
  held.used = static_cast<std::uint8_t>(used);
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
    held.used = static_cast<std::uint8_t>(bin.items.size());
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
  slot.used = kSpilled;
  return *contents;
}

void OpenBins::Close(BinSlot slot) {
  constexpr size_t kKeptBytes = 4096;
  Slot& held = slots_[slot];
  if (std::exchange(held.used, 0) != kSpilled) return;
  ByteWriter& items = spare_.emplace_back(ValueIn<Spilled>(held.bytes)).bin->items;
  items.Clear();
  if (items.MemoryUsage() <= kKeptBytes) return;
  item_bytes_ -= items.MemoryUsage();
  items.Release();
  item_bytes_ += items.MemoryUsage();
}

}  // namespace ahpack
