// The items of a session's open bins, by slot. Without limits there are millions of them, and most
// hold a few short items. Those stay within the slot's own 24 bytes.
#pragma once

#include <deque>

#include "ahpack/core/base/column.h"
#include "ahpack/core/packing/live_packer.h"
#include "ahpack/server/ledger/segment.h"

namespace ahpack {

class OpenBins {
 public:
  explicit OpenBins(const BinLimits& limits) : limits_(limits) {}

  bool is_open(BinSlot slot) const { return slot < slots_.size() && slots_[slot].used != 0; }
  // An old bin is far away in memory.
  void Prefetch(BinSlot slot) const {
    if (slot < slots_.size()) __builtin_prefetch(&slots_[slot]);
  }

  // These two open the bin if it is not open.
  void Add(BinSlot slot, const StoredItem& item, PlanCode plan);
  void Restore(BinSlot slot, const BinView& bin);
  // For an open bin. The view lasts until the next change.
  BinView View(BinSlot slot) const;
  void Close(BinSlot slot);

  size_t MemoryUsage() const {
    return slots_.MemoryUsage() + spilled_.size() * sizeof(BinContents) + HeapBytes(spare_) +
           item_bytes_;
  }

 private:
  static constexpr std::uint8_t kSpilled = 255;
  struct Slot {
    // The items; or, once they have spilled, their place in `spilled_`.
    std::array<char, 19> bytes;
    std::uint8_t used;
    PlanCode plan;
  };

  static std::uint32_t PlaceOf(const Slot& slot);
  [[gnu::noinline]] void Spill(Slot& slot, const BinView& bin);

  BinLimits limits_;
  Column<Slot> slots_;
  std::deque<BinContents> spilled_;
  std::vector<std::uint32_t> spare_;  // Places in `spilled_`.
  size_t item_bytes_ = 0;             // Reserved by its strings.
};

}  // namespace ahpack
