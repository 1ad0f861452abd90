// First Fit: the lowest-numbered bin that fits, in O(log n) through a tree of maxima.
#pragma once

#include <vector>

#include "ahpack/core/rules/by_load.h"

namespace ahpack {

class FirstFit {
 public:
  explicit FirstFit(const RuleOptions& options) : capacity_(options.capacity), levels_(1) {}

  Placement Place(Size size, BinId& next_bin);
  // Puts the bin after all the others.
  Placement Open(Size load, BinId bin);
  void Remove(std::span<const KeyedBin> bins);
  // Appends the open bins in order, with their loads.
  void List(std::vector<KeyedBin>& bins) const;
  void Save(ByteWriter& out) const { SaveByLoad(*this, out); }
  void Load(ByteReader& in, SavedBins& saved) { LoadByLoad(*this, in, saved); }
  size_t MemoryUsage() const;

 private:
  static constexpr size_t kFanOut = 8;
  static constexpr Size kSealed = -1;

  void DropSealed();
  void AddBin(BinId bin);
  void SetRoom(size_t position, Size room);

  Size capacity_;
  std::vector<BinId> bins_;
  std::vector<std::uint32_t> positions_;  // In `bins_`, by bin.
  size_t sealed_ = 0;                     // Of `bins_`.
  // levels_[0] has each bin's room. An entry above is the most room among kFanOut entries below,
  // and the top level has at most one.
  std::vector<std::vector<Size>> levels_;
};

}  // namespace ahpack
