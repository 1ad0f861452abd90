#include "ahpack/core/rules/first_fit.h"

#include <algorithm>

namespace ahpack {

Placement FirstFit::Place(Size size, BinId& next_bin) {
  if (bins_.empty() || levels_.back()[0] < size) return Open(size, next_bin++);
  size_t position = 0;
  for (size_t level = levels_.size() - 1; level-- > 0;) {
    position *= kFanOut;
    while (levels_[level][position] < size) ++position;
  }
  const Size room = levels_[0][position];
  SetRoom(position, room == size ? kSealed : room - size);
  sealed_ += room == size ? 1 : 0;
  return {.bin = bins_[position], .sealed = room == size};
}

Placement FirstFit::Open(Size load, BinId bin) {
  if (load == capacity_) return {.bin = bin, .sealed = true};
  if (sealed_ > bins_.size() / 4 * 3 + kFanOut) DropSealed();
  AddBin(bin);
  SetRoom(bins_.size() - 1, capacity_ - load);
  return {.bin = bin};
}

void FirstFit::Remove(std::span<const KeyedBin> bins) {
  for (const KeyedBin& bin : bins) SetRoom(positions_[bin.bin], kSealed);
  sealed_ += bins.size();
}

void FirstFit::List(std::vector<KeyedBin>& bins) const {
  for (size_t i = 0; i < bins_.size(); ++i) {
    if (levels_[0][i] != kSealed) bins.push_back({capacity_ - levels_[0][i], bins_[i]});
  }
}

void FirstFit::DropSealed() {
  std::vector<KeyedBin> open;
  List(open);
  bins_.clear();
  levels_.assign(1, {});
  sealed_ = 0;
  for (const KeyedBin& bin : open) Open(bin.key, bin.bin);
}

void FirstFit::AddBin(BinId bin) {
  size_t position = bins_.size();
  bins_.push_back(bin);
  if (positions_.size() <= bin) positions_.resize(2 * size_t{bin} + 1);
  positions_[bin] = static_cast<std::uint32_t>(position);
  for (std::vector<Size>& level : levels_) {
    if (position == level.size()) level.push_back(kSealed);
    position /= kFanOut;
  }
  if (levels_.back().size() > 1) levels_.push_back({levels_.back()[0]});
}

void FirstFit::SetRoom(size_t position, Size room) {
  for (std::vector<Size>& level : levels_) {
    if (level[position] == room) return;
    level[position] = room;
    position /= kFanOut;
    const size_t end = std::min(level.size(), (position + 1) * kFanOut);
    for (size_t i = position * kFanOut; i < end; ++i) room = std::max(room, level[i]);
  }
}

size_t FirstFit::MemoryUsage() const {
  size_t bytes = HeapBytes(bins_) + HeapBytes(positions_);
  for (const std::vector<Size>& level : levels_) bytes += HeapBytes(level);
  return bytes;
}

}  // namespace ahpack
