// A session's items and bins, laid out so that a query costs no more in a large session.
#pragma once

#include <optional>

#include "ahpack/server/session/narrow_column.h"
#include "ahpack/server/session/types.h"

namespace ahpack {

// Takes 12 bytes an item and 16 a bin, plus the labels.
class Ledger {
 public:
  struct Bin {
    Size load = 0;
    std::uint32_t last_item = 0;
    std::uint32_t item_count : 31 = 0;
    std::uint32_t sealed : 1 = 0;
  };

  // `labels` is empty, or as long as `sizes`. `bin_total` counts the bins after these items.
  void Append(std::span<const Size> sizes, std::span<const Placement> placements,
              std::span<const std::string_view> labels, std::int64_t bin_total);

  std::int64_t item_count() const { return std::ssize(links_); }
  Size size(std::int64_t item) const { return sizes_[item]; }
  BinId bin_of(std::int64_t item) const { return links_[item].bin; }
  Placement placement(std::int64_t item) const;
  bool has_labels() const { return label_text_.size() > 0; }
  std::string label(std::int64_t item) const;

  std::int64_t bin_count() const { return std::ssize(bins_); }
  const Bin& bin(std::int64_t index) const { return bins_[index]; }
  std::int64_t FirstItem(std::int64_t index) const { return links_[bins_[index].last_item].next; }
  // The next item in the same bin, if any.
  std::optional<std::int64_t> NextItem(std::int64_t item) const;
  // The first bin from `index` on that the policy has, or has not, sealed; otherwise bin_count().
  std::int64_t FindBin(std::int64_t index, bool sealed) const;

  size_t MemoryUsage() const;

 private:
  static constexpr std::int64_t kBlock = 1024;
  static constexpr std::uint32_t kLow31Bits = 0x7FFFFFFF;

  struct Link {
    std::uint32_t bin : 31 = 0;
    std::uint32_t sealed_it : 1 = 0;
    // A bin's items form a ring: the last leads to the first.
    std::uint32_t next = 0;
  };

  NarrowColumn sizes_;
  Column<Link> links_;
  // Pairs of an item and the other bin that it sealed, by item.
  std::vector<std::pair<std::uint32_t, BinId>> left_behind_;
  // Covers the items up to the last labelled batch.
  NarrowColumn label_ends_;
  Column<char> label_text_;
  Column<Bin> bins_;
  // The number of sealed bins in each kBlock, so that a filter can skip whole blocks.
  std::vector<std::uint16_t> sealed_in_block_;
};

}  // namespace ahpack
