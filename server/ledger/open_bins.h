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

  bool is_open(BinSlot slot) const { return slot < slots_.size() && slots_[slot].used() != 0; }
  // Makes room for the slots below `end`.
  void Reserve(size_t end) { slots_.Extend(end); }
  // For a slot that has room. An old bin is far away in memory.
  void Prefetch(BinSlot slot) const { __builtin_prefetch(&slots_[slot], 1); }

  // These two open the bin if it is not open. Add needs room for the slot.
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
  // A value of `used`: the bytes are a Spilled.
  static constexpr size_t kSpilled = 15;
  struct Slot {
    std::array<char, 12> bytes;
    PlanCode plan;
    // From the low bits up: 4 for the bytes used, 3 for the count, 30 for the load and 27 for the
    // last item. With a larger load or item the last three are 0, and the bytes tell. Not bit
    // fields, which a compiler writes in pieces that are slow to read back.
    std::uint64_t fields;

    size_t used() const { return fields & 15; }
  };
  static_assert(sizeof(Slot) >= sizeof(Slot::bytes) + kItemSlack);
  // One of `spilled_`.
  struct Spilled {
    BinContents* bin;
  };

  // For a bin whose items take `bytes` in the slot.
  static void Describe(const BinView& bin, size_t bytes, Slot& slot);
  BinView Inside(const Slot& slot) const;
  [[gnu::noinline]] BinView Recount(const Slot& slot) const;
  BinContents& Spill(Slot& slot, const BinView& bin);
  void Append(BinContents& bin, const StoredItem& item);

  BinLimits limits_;
  Column<Slot> slots_;
  std::deque<BinContents> spilled_;
  std::vector<Spilled> spare_;
  size_t item_bytes_ = 0;  // Reserved by `spilled_`.
};

}  // namespace ahpack
