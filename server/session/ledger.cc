#include "ahpack/server/session/ledger.h"

#include <algorithm>

#include "ahpack/core/base/memory.h"

namespace ahpack {

void Ledger::Append(std::span<const Size> sizes, std::span<const Placement> placements,
                    std::span<const std::string_view> labels, std::int64_t bin_total) {
  while (!labels.empty() && label_ends_.size() < links_.size())
    label_ends_.Append(std::ssize(label_text_));
  for (const std::string_view label : labels) {
    label_text_.Extend(label_text_.size() + label.size());
    std::ranges::copy(label, label_text_.values().last(label.size()).begin());
    label_ends_.Append(std::ssize(label_text_));
  }

  sizes_.Append(sizes);
  auto item = static_cast<std::uint32_t>(links_.size());
  links_.Extend(links_.size() + sizes.size());
  bins_.Extend(bin_total);
  sealed_in_block_.resize(bins_.size() / kBlock + 1);
  const std::span<Bin> bins = bins_.values();
  const std::span<Link> links = links_.values();
  const std::span<std::uint16_t> sealed = sealed_in_block_;
  for (size_t i = 0; i < sizes.size(); ++i, ++item) {
    // An old bin and its last item are far away in memory.
    constexpr size_t kAhead = 48;
    if (i + 2 * kAhead < sizes.size()) {
      __builtin_prefetch(&bins[placements[i + 2 * kAhead].bin]);
      __builtin_prefetch(&links[bins[placements[i + kAhead].bin].last_item]);
    }
    const Placement placement = placements[i];
    Bin& bin = bins[placement.bin];
    links[item] = {placement.bin & kLow31Bits, placement.sealed, item};
    // No branch: whether a bin is new is hard to predict. A new bin's ring is the item alone.
    std::swap(links[item].next,
              links[bin.last_item + item * std::uint32_t{bin.item_count == 0}].next);
    bin = {bin.load + sizes[i], item, (bin.item_count + 1U) & kLow31Bits, placement.sealed};
    sealed[placement.bin / kBlock] += static_cast<std::uint16_t>(placement.sealed);
    if (placement.left_behind != kNoBin) [[unlikely]] {
      left_behind_.emplace_back(item, placement.left_behind);
      bins_[placement.left_behind].sealed = 1;
      ++sealed[placement.left_behind / kBlock];
    }
  }
}

Placement Ledger::placement(std::int64_t item) const {
  const auto other = std::ranges::lower_bound(
      left_behind_, item, {}, [](const auto& pair) { return std::int64_t{pair.first}; });
  return {
      .bin = links_[item].bin,
      .left_behind = other != left_behind_.end() && other->first == item ? other->second : kNoBin,
      .sealed = links_[item].sealed_it != 0};
}

std::string Ledger::label(std::int64_t item) const {
  if (item >= std::ssize(label_ends_)) return "";
  const char* text = label_text_.values().data();
  return {text + (item == 0 ? 0 : label_ends_[item - 1]), text + label_ends_[item]};
}

std::optional<std::int64_t> Ledger::NextItem(std::int64_t item) const {
  const std::int64_t next = links_[item].next;
  return next > item ? std::optional(next) : std::nullopt;
}

std::int64_t Ledger::FindBin(std::int64_t index, bool sealed) const {
  const std::int64_t no_match = sealed ? 0 : kBlock;
  while (index < bin_count()) {
    if (sealed_in_block_[index / kBlock] == no_match) {
      index += kBlock - index % kBlock;
    } else if ((bins_[index].sealed != 0) == sealed) {
      return index;
    } else {
      ++index;
    }
  }
  return bin_count();
}

size_t Ledger::MemoryUsage() const {
  return sizes_.MemoryUsage() + links_.MemoryUsage() + HeapBytes(left_behind_) +
         label_ends_.MemoryUsage() + label_text_.MemoryUsage() + bins_.MemoryUsage() +
         HeapBytes(sealed_in_block_);
}

}  // namespace ahpack
