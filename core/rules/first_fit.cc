#include "ahpack/core/rules/first_fit.h"

#include <algorithm>

namespace ahpack {

Placement FirstFit::Place(Size size, BinId& next_bin) {
  size_t position = 0;
  Size room = capacity_;
  if (bins_.empty() || levels_.back()[0] < size) {
    position = bins_.size();
    AddBin(next_bin++);
  } else {
    for (size_t level = levels_.size() - 1; level-- > 0;) {
      position *= kFanOut;
      while (levels_[level][position] < size) ++position;
    }
    room = levels_[0][position];
  }
  SetRoom(position, room == size ? kSealed : room - size);
  return {.bin = bins_[position], .sealed = room == size};
}

void FirstFit::AddBin(BinId bin) {
  size_t position = bins_.size();
  bins_.push_back(bin);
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
  size_t bytes = HeapBytes(bins_);
  for (const std::vector<Size>& level : levels_) bytes += HeapBytes(level);
  return bytes;
}

}  // namespace ahpack
