#include "ahpack/tests/reference/rules.h"

#include <algorithm>

namespace ahpack::reference {

std::vector<int> Bins::Fitting(Size size) const {
  std::vector<int> fitting;
  for (int i = 0; i < std::ssize(bins_); ++i) {
    if (bins_[i].load < capacity_ && bins_[i].load + size <= capacity_) fitting.push_back(i);
  }
  std::ranges::sort(fitting, {},
                    [&](int i) { return std::pair(-bins_[i].load, bins_[i].reached_at); });
  return fitting;
}

int Bins::BestFit(Size size) const {
  const std::vector<int> fitting = Fitting(size);
  return fitting.empty() ? kNew : fitting[0];
}

int Bins::FirstFit(Size size) const {
  const std::vector<int> fitting = Fitting(size);
  return fitting.empty() ? kNew : std::ranges::min(fitting);
}

int Bins::SumOfSquares(Size size) const {
  std::map<Size, std::int64_t> counts;
  for (const Bin& bin : bins_) ++counts[bin.load];
  const auto sum_after = [&](int index) {
    const Size from = index == kNew ? 0 : bins_[index].load;
    --counts[from];
    ++counts[from + size];
    std::int64_t sum = 0;
    for (const auto& [load, count] : counts)
      sum += load > 0 && load < capacity_ ? count * count : 0;
    ++counts[from];
    --counts[from + size];
    return sum;
  };
  std::vector<int> choices = Fitting(size);
  choices.push_back(kNew);
  return *std::ranges::min_element(choices, {}, sum_after);
}

Placement Bins::Put(int index, Size size, BinId& next_bin) {
  Bin& bin = index == kNew ? bins_.emplace_back(Bin{next_bin++, 0, ++clock_}) : bins_[index];
  bin.load += size;
  if (size > 0) bin.reached_at = ++clock_;
  return {.bin = bin.id, .sealed = bin.load == capacity_};
}

std::vector<Placement> Harmonic(Size capacity, int classes, const std::vector<Size>& sizes) {
  struct Current {
    BinId bin;
    Size load = 0;
    int items = 0;
  };
  std::map<int, Current> current;
  std::vector<Placement> placements;
  BinId next_bin = 0;
  for (const Size size : sizes) {
    int j = 1;
    while (j < classes && size * (j + 1) <= capacity) ++j;
    Placement& placement = placements.emplace_back();
    if (current.contains(j) && current[j].load + size > capacity) {
      placement.left_behind = current[j].bin;
      current.erase(j);
    }
    if (!current.contains(j)) current[j] = {next_bin++};
    Current& open = current[j];
    open.load += size;
    ++open.items;
    placement.bin = open.bin;
    placement.sealed = open.load == capacity || (j < classes && open.items == j);
    if (placement.sealed) current.erase(j);
  }
  return placements;
}

}  // namespace ahpack::reference
