// The items of a session's open bins, by slot. Without limits there are millions of them, and most
// hold a few short items. Those stay within the slot's own 32 bytes.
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
  // A value of `used`: the bytes are a Spilled, and of the rest only the plan counts.
  static constexpr std::uint8_t kSpilled = 255;
  struct Slot {
    std::array<char, 16> bytes;
    std::uint32_t load;
    PlanCode plan;
    // Not bit fields, which a compiler writes in pieces that are slow to read back.
    std::uint64_t fields;

    std::uint8_t used() const { return static_cast<std::uint8_t>(fields); }
    std::int64_t count() const { return static_cast<std::uint8_t>(fields >> 8); }
    std::int64_t last_item() const { return static_cast<std::int64_t>(fields >> 16); }
  };
  static_assert(sizeof(Slot) >= sizeof(Slot::bytes) + kItemSlack);
  // One of `spilled_`.
  struct Spilled {
    BinContents* bin;
  };

  // For a bin whose items take `bytes`. These two do not look at the items themselves.
  static bool Fits(const BinView& bin, size_t bytes);
  static void Describe(const BinView& bin, size_t bytes, Slot& slot);
  BinContents& Spill(Slot& slot, const BinView& bin);
  void Append(BinContents& bin, const StoredItem& item);

  BinLimits limits_;
  Column<Slot> slots_;
  std::deque<BinContents> spilled_;
  std::vector<Spilled> spare_;
  size_t item_bytes_ = 0;  // Reserved by `spilled_`.
};

}  // namespace ahpack
