#include "ahpack/server/ledger/open_bins.h"

namespace ahpack {

std::uint32_t OpenBins::PlaceOf(const Slot& slot) {
  std::uint32_t place = 0;
  std::memcpy(&place, slot.bytes.data(), sizeof(place));
  return place;
}

BinView OpenBins::View(BinSlot slot) const {
  const Slot& held = slots_[slot];
  if (held.used == kSpilled) {
    const BinContents& bin = spilled_[PlaceOf(held)];
    return {bin.load, bin.count, bin.last_item, held.plan, bin.items};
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
  slots_.Extend(size_t{slot} + 1);
  Slot& held = slots_[slot];
  held.plan = plan;
  // Two varints of up to 63 bits.
  if (held.used == 0 && item.label.empty()) {
    held.used =
        static_cast<std::uint8_t>(PutItemHead(item, 0, held.bytes.data()) - held.bytes.data());
    return;
  }
  if (held.used != kSpilled) {
    const BinView before = View(slot);
    std::array<char, 30> head;
    char* const end = PutItemHead(item, before.last_item, head.data());
    if (const size_t used = held.used + (end - head.data()) + item.label.size();
        used <= held.bytes.size()) {
      std::ranges::copy(item.label, std::copy(head.data(), end, held.bytes.data() + held.used));
      held.used = static_cast<std::uint8_t>(used);
      return;
    }
    Spill(held, before);
  }
  BinContents& bin = spilled_[PlaceOf(held)];
  item_bytes_ -= bin.items.capacity();
  AddItem(item, bin);
  item_bytes_ += bin.items.capacity();
  bin.load += limits_.Taken(item.size);
}

void OpenBins::Restore(BinSlot slot, const BinView& bin) {
  slots_.Extend(size_t{slot} + 1);
  Slot& held = slots_[slot];
  held.plan = bin.plan;
  if (bin.items.empty() || bin.items.size() > held.bytes.size()) return Spill(held, bin);
  std::ranges::copy(bin.items, held.bytes.data());
  held.used = static_cast<std::uint8_t>(bin.items.size());
}

void OpenBins::Spill(Slot& slot, const BinView& bin) {
  if (spare_.empty()) {
    spare_.push_back(static_cast<std::uint32_t>(spilled_.size()));
    item_bytes_ += spilled_.emplace_back().items.capacity();
  }
  BinContents& contents = spilled_[spare_.back()];
  contents.load = bin.load;
  contents.count = bin.count;
  contents.last_item = bin.last_item;
  item_bytes_ -= contents.items.capacity();
  contents.items = bin.items;
  item_bytes_ += contents.items.capacity();
  std::memcpy(slot.bytes.data(), &spare_.back(), sizeof(std::uint32_t));
  slot.used = kSpilled;
  spare_.pop_back();
}

void OpenBins::Close(BinSlot slot) {
  constexpr size_t kKeptBytes = 4096;
  Slot& held = slots_[slot];
  if (std::exchange(held.used, 0) != kSpilled) return;
  std::string& items = spilled_[spare_.emplace_back(PlaceOf(held))].items;
  if (items.capacity() <= kKeptBytes) return;
  item_bytes_ -= items.capacity();
  std::string().swap(items);
  item_bytes_ += items.capacity();
}

}  // namespace ahpack
