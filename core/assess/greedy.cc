#include "ahpack/core/assess/greedy.h"

#include <algorithm>
#include <map>
#include <utility>

namespace ahpack::assess {
namespace {

class BestFitOfMany {
 public:
  BestFitOfMany(const Instance& instance, const Packing& start) : instance_(instance) {
    for (const Layer& layer : start) Push(layer);
  }

  void Place(Size size, std::int64_t count) {
    while (count > 0) {
      const auto best = by_room_.lower_bound(size);
      const std::int64_t below = best == by_room_.end() ? Layer::kEmpty : best->second;
      // The best bin stays the best until it has no room for another.
      const Space space = SpaceAbove(below);
      const std::int64_t each =
          std::min({count, space.items, size == 0 ? count : space.room / size});
      std::int64_t bins = count / each;
      if (below != Layer::kEmpty) {
        bins = std::min(bins, packing_[below].bins);
        packing_[below].bins -= bins;
        if (packing_[below].bins == 0) by_room_.erase(best);
      }
      Push({below, size, each, bins});
      count -= bins * each;
    }
  }

  Packing Finish() && { return std::move(packing_); }

 private:
  struct Space {
    Size room;
    std::int64_t items;
  };

  Space SpaceAbove(std::int64_t layer) const {
    return layer == Layer::kEmpty ? Space{instance_.capacity, instance_.max_items} : spaces_[layer];
  }

  void Push(const Layer& layer) {
    Space space = SpaceAbove(layer.below);
    space.room -= layer.slot_size * layer.slots;
    space.items -= layer.slots;
    if (layer.bins > 0 && space.items > 0) by_room_.emplace(space.room, std::ssize(packing_));
    packing_.push_back(layer);
    spaces_.push_back(space);
  }

  const Instance& instance_;
  Packing packing_;
  std::vector<Space> spaces_;
  std::multimap<Size, std::int64_t> by_room_;  // The layers whose bins can take an item.
};

}  // namespace

Packing BestFitDecreasing(const Instance& instance, const Packing& start) {
  const std::vector<std::int64_t> unplaced = Unplaced(instance, start);
  BestFitOfMany packer(instance, start);
  for (size_t g = unplaced.size(); g-- > 0;) packer.Place(instance.groups[g].largest, unplaced[g]);
  return std::move(packer).Finish();
}

std::optional<Packing> DealSmallest(const Instance& instance, std::int64_t bins,
                                    std::int64_t each) {
  Packing packing;
  absl::int128 load = 0;
  std::int64_t items = 0;
  std::int64_t rounds = 0;
  for (const SizeGroup& group : instance.groups) {
    // Every bin gets a slot for the largest item of each round.
    items += group.count;
    const std::int64_t slots = std::min(items / bins, each) - rounds;
    if (slots == 0) continue;
    packing.push_back({std::ssize(packing) - 1, group.largest, slots, 0});
    load += absl::int128(group.largest) * slots;
    rounds += slots;
  }
  if (packing.empty() || load > instance.capacity || each > instance.max_items) return std::nullopt;
  packing.back().bins = bins;
  return packing;
}

}  // namespace ahpack::assess
