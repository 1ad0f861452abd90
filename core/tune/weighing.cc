#include "ahpack/core/tune/weighing.h"

#include <algorithm>

#include "ahpack/core/analysis/knapsack.h"
#include "ahpack/core/base/status.h"

namespace ahpack::tune {

double ItemWeight(const Draft& draft, const Case& c, int kind) {
  if (kind < 0) return kind == Bin::kLargerItem ? c.v : c.w;
  if (kind == c.large_class) return c.u;
  double weight = 0;
  for (const Type& type : draft.classes[kind].types) {
    weight += type.portion / type.contents * RequiredWeight(type, c).weight;
  }
  return weight;
}

double BinWeight(const Draft& draft, const Case& c, const Bin& bin) {
  const int tiny = static_cast<int>(draft.classes.size()) - 1;
  double weight = (bin.with_huge_item ? 1 : 0) + draft.Sand(c, bin) * ItemWeight(draft, c, tiny);
  for (const auto& [kind, count] : bin.items) weight += count * ItemWeight(draft, c, kind);
  return weight;
}

absl::StatusOr<std::vector<Bin>> HeaviestBins(const Draft& draft, const Case& c, double to_beat) {
  const int tiny = static_cast<int>(draft.classes.size()) - 1;
  const double density = ItemWeight(draft, c, tiny);
  std::vector<int> kinds;
  std::vector<KnapsackItem<double>> items;
  size_t beside_huge_item = 0;
  const auto add = [&](int kind) {
    const double size = draft.ItemSize(c, kind);
    items.push_back({size, ItemWeight(draft, c, kind) - density * size, kinds.size()});
    kinds.push_back(kind);
  };
  for (int kind = tiny; kind-- > 0;) {
    add(kind);
    if (draft.classes[kind].size < c.y) beside_huge_item = items.size();
    if (kind == c.large_class) add(Bin::kLargerItem);
  }
  add(Bin::kMatchedHugeItem);

  std::vector<Bin> bins;
  Effort effort;
  for (const bool with_huge_item : {true, false}) {
    const auto usable = std::span(items).first(with_huge_item ? beside_huge_item : items.size());
    const double room = with_huge_item ? c.y : 1;
    const double lack = to_beat - (with_huge_item ? 1 : 0) - density * room;
    AHPACK_ASSIGN(const auto solution, SolveKnapsack<double>(usable, room, effort, lack));
    if (solution.gain <= lack) continue;
    Bin& bin = bins.emplace_back(Bin{with_huge_item});
    for (const auto& [id, count] : solution.choices) bin.items.emplace_back(kinds[id], count);
    std::ranges::sort(bin.items);
  }
  return bins;
}

std::array<double, 2> ContainersPerItem(const Class& large) {
  const double in_pairs = large.types.back().portion;
  return {1 - in_pairs, in_pairs / 2};
}

void RepairWitnesses(Draft& draft) {
  for (Case& c : draft.cases) {
    if (c.large_class < 0) continue;
    const auto [singles, pairs] = ContainersPerItem(draft.classes[c.large_class]);
    c.u = std::max({c.u, singles * (1 - c.w) + pairs, c.w / 2});
    c.v = std::max({c.v, c.u, 1 - c.u * pairs / (singles + pairs)});
    if (singles > 0) c.v = std::max(c.v, 1 - (2 * c.u - c.w) * pairs / singles);
  }
}

}  // namespace ahpack::tune
