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
  // Makes room for the slots below `end`.
  void Reserve(size_t end) { slots_.Extend(end); }
  // For a slot that has room. An old bin is far away in memory.
  void Prefetch(BinSlot slot) const { __builtin_prefetch(&slots_[slot], 1); }

  // These two open the bin if it is not open. Add needs room for the slot.
  void Add(BinSlot slot, const StoredItem& item, PlanCode plan);
  void Restore(BinSlot slot, const BinView& bin);
  // For an open bin. The view lasts until the next call.
  BinView View(BinSlot slot);
  void Close(BinSlot slot);

  size_t MemoryUsage() const {
    return slots_.MemoryUsage() + spilled_.size() * sizeof(BinContents) + HeapBytes(spare_) +
           item_bytes_;
  }

 private:
  // Values of `used`, which otherwise counts the bytes of encoded items. Most bins of a session
  // without limits stay at one item, so that is not encoded until it has to be.
  static constexpr std::uint8_t kSingle = 254;   // The bytes are a Single.
  static constexpr std::uint8_t kSpilled = 255;  // The bytes are a Spilled.
  struct Slot {
    std::array<char, 19> bytes;
    std::uint8_t used;
    PlanCode plan;
  };
  // With no label.
  struct Single {
    std::int64_t item;
    Size size;
  };
  // One of `spilled_`.
  struct Spilled {
    BinContents* bin;
  };

  BinContents& Spill(Slot& slot, const BinView& bin);
  void Append(BinContents& bin, const StoredItem& item);

  BinLimits limits_;
  Column<Slot> slots_;
  std::deque<BinContents> spilled_;
  std::vector<Spilled> spare_;
  size_t item_bytes_ = 0;                      // Reserved by `spilled_`.
  std::array<char, kItemHeadBytes> single_{};  // For a view.
};

}  // namespace ahpack
