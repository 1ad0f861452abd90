#include "ahpack/server/session/ledger.h"

#include <algorithm>

#include "ahpack/core/packing/engine.h"

namespace ahpack {

void Ledger::Append(std::span<const Size> sizes, std::span<const Placement> placements,
                    std::span<const std::string_view> labels) {
  while (!labels.empty() && label_ends_.size() < links_.size())
    label_ends_.Append(std::ssize(label_text_));
  for (const std::string_view label : labels) {
    for (const char c : label) label_text_.Append(c);
    label_ends_.Append(std::ssize(label_text_));
  }

  auto item = static_cast<std::uint32_t>(links_.size());
  BinId last_bin = 0;
  for (const Placement& placement : placements) last_bin = std::max(last_bin, placement.bin);
  links_.Extend(links_.size() + sizes.size());
  bins_.Extend(last_bin + 1);
  sealed_in_block_.resize(bins_.size() / kBlock + 1);
  for (size_t i = 0; i < sizes.size(); ++i, ++item) {
    const Placement& placement = placements[i];
    sizes_.Append(sizes[i]);
    Bin& bin = bins_[placement.bin];
    Link& link = links_[item];
    link = {placement.bin & 0x7FFFFFFFU, placement.sealed, item};
    // No branch: whether a bin is new is hard to predict. A new bin's ring is the item alone.
    std::swap(link.next, links_[bin.item_count == 0 ? item : bin.last_item].next);
    bin.load += sizes[i];
    bin.last_item = item;
    ++bin.item_count;
    bin.sealed = placement.sealed;
    sealed_in_block_[placement.bin / kBlock] += static_cast<std::uint16_t>(placement.sealed);
    if (placement.left_behind != kNoBin) {
      left_behind_.emplace_back(item, placement.left_behind);
      bins_[placement.left_behind].sealed = 1;
      ++sealed_in_block_[placement.left_behind / kBlock];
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
  std::string text;
  if (item >= std::ssize(label_ends_)) return text;
  const std::int64_t end = label_ends_[item];
  for (std::int64_t i = item == 0 ? 0 : label_ends_[item - 1]; i < end; ++i) text += label_text_[i];
  return text;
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
