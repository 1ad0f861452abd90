// The open bins of a LivePacker, and the limits on them. A subclass adds the algorithm, to which a
// bin's slot is its handle.
#pragma once

#include <set>
#include <tuple>

#include "ahpack/core/base/column.h"
#include "ahpack/core/packing/engine.h"
#include "ahpack/core/packing/live_packer.h"
#include "ahpack/core/packing/size_sums.h"
#include "ahpack/core/rules/rule.h"

namespace ahpack {

// The public methods are as in LivePacker.
class LiveEngine : protected SavedBins {
 public:
  explicit LiveEngine(const PackerOptions& options);

  absl::Status Pack(std::span<const Size> sizes, Steps& steps);
  void SealBins(std::span<const std::int64_t> bins, std::int64_t before, SealReason reason,
                Steps& steps);
  Totals totals() const;
  std::int64_t OldestOpenBin() const;
  void Save(ByteWriter& out) const;
  void Load(ByteReader& in);
  size_t MemoryUsage() const;

  const PackerOptions& options() const { return options_; }
  const SealCounts& seal_counts() const { return seal_counts_; }
  ProvedParts parts() const { return {ah(), credits()}; }

 protected:
  // The loop of Pack, for what the items take. `steps` has room for all that they can do.
  template <class T>
  AHPACK_FLATTEN void PlaceAll(T& algorithm, std::span<const Size> sizes, size_t first,
                               Steps& steps);

  virtual void Place(std::span<const Size> sizes, size_t first, Steps& steps) = 0;
  // For bins that are not AH's.
  virtual void Remove(std::span<const KeyedBin> bins) = 0;
  virtual void FinishAlgorithm() = 0;
  virtual void SaveAlgorithm(ByteWriter& out) const = 0;
  virtual void LoadAlgorithm(ByteReader& in, SavedBins& saved) = 0;
  virtual size_t AlgorithmMemory() const = 0;
  virtual bool picks_victims() const = 0;
  virtual AdvancedHarmonic* ah() const = 0;
  virtual Credits* credits() const = 0;

 private:
  // A ghost has been cut, and stays in AH's plan.
  enum class State : std::uint8_t { kFree, kOpen, kGhost };
  struct Entry {
    std::int64_t bin;  // For a free slot, the next free one.
    Size load;
    std::uint32_t items;  // It can wrap only where no limit reads it.
    State state;
    bool planned;  // By AH.
    bool ranked;
    bool unclaimed;  // During Load.
  };
  // The fullest first, and then the oldest.
  using Rank = std::tuple<Size, std::int64_t, BinSlot>;

  [[gnu::noinline]] void AddSlots();
  BinSlot FreeSlot() {
    if (free_ == kNoBin) [[unlikely]]
      AddSlots();
    return free_;
  }
  void Release(BinSlot slot) { table_[slot] = {.bin = std::exchange(free_, slot)}; }
  void Claim(BinSlot slot) { free_ = static_cast<BinSlot>(table_[slot].bin); }
  void Record(BinSlot slot, size_t after, SealReason reason, Seal*& next) {
    *next++ = {table_[slot].bin, slot, static_cast<std::uint32_t>(after), reason};
    ++seal_counts_[static_cast<size_t>(reason)];
    --open_;
  }
  // After Record: the slot is released, or becomes a ghost.
  void Leave(BinSlot slot, bool cut) {
    const Entry& entry = table_[slot];
    entry.ranked || entry.planned ? LeaveSlowly(slot, cut) : Release(slot);
  }
  [[gnu::noinline]] void LeaveSlowly(BinSlot slot, bool cut);
  [[gnu::noinline]] void Refill(BinSlot slot);
  [[gnu::noinline]] void Rerank(BinSlot slot, Size old_load);
  // The fuller of `rules` and the fullest ranked bin but `spared`.
  [[gnu::noinline]] KeyedBin Fullest(KeyedBin rules, BinSlot spared) const;
  [[gnu::noinline]] void CompactPlan();
  KeyedBin Claim(ByteReader& in) override;

  // With more ghosts than this, AH's plan is compacted. It decides bins, so it is permanent.
  static constexpr std::int64_t kMostGhosts = 1 << 16;

  const PackerOptions options_;
  SizeSums sums_;
  std::int64_t bins_ = 0;
  std::int64_t open_ = 0;
  std::int64_t ghosts_ = 0;
  std::int64_t refills_ = 0;
  SealCounts seal_counts_{};
  bool finished_ = false;
  Column<Entry> table_;
  BinSlot free_ = kNoBin;
  // Under a limit on open bins: those that no rule would pick as its victim.
  std::set<Rank> ranking_;
  std::vector<Size> taken_;
  Column<Seal> seals_;
  size_t seal_count_ = 0;  // Of `seals_`.
};

}  // namespace ahpack
