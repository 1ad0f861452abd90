// From a bin's number to where it is: a slot while it is open, and then a sequence in the feed.
// Bins are in pages by number. A page stays in memory until all its bins are sealed, and is then a
// blob.
#pragma once

#include <map>

#include "ahpack/core/packing/live_packer.h"
#include "ahpack/server/ledger/segment.h"

namespace ahpack {

inline constexpr std::int64_t kBinsPerPage = 512;

// Enough to list a bin without reading its segment.
struct BinSummary {
  std::int64_t bin = 0;
  // -1 for an open bin.
  std::int64_t sequence = -1;
  Size load = 0;
  std::int64_t count = 0;
  SealReason reason = SealReason::kNone;
};

class Directory {
 public:
  struct Page {
    Page() { slots.fill(kNoBin); }

    // Its sealed bins in order of sequence, for ReadPage.
    ByteWriter seals;
    std::int64_t sealed = 0;
    std::int64_t last_sequence = 0;
    // Of its open bins.
    std::array<BinSlot, kBinsPerPage> slots;
  };

  // The bins from `first` on.
  void Open(std::int64_t first, std::span<const BinSlot> slots);
  void Seal(const BinSummary& bin, const BlobSink& sink);
  // For two bins that will be sealed, one soon and one later. An old page is far away in memory.
  void Prefetch(std::int64_t soon, std::int64_t later) const;

  // By number.
  const std::map<std::int64_t, Page>& pages() const { return pages_; }

  // Leaves the open bins to the caller, who opens them again after Load.
  void Save(ByteWriter& out) const;
  void Load(ByteReader& in);
  size_t MemoryUsage() const {
    return pages_.size() * sizeof(Page) + HeapBytes(index_) + seal_bytes_;
  }

 private:
  size_t PlaceOf(std::int64_t number) const { return number & (index_.size() - 1); }
  Page& PageOf(std::int64_t bin);
  [[gnu::noinline]] Page& FindPage(std::int64_t number);

  std::map<std::int64_t, Page> pages_;
  // The tree alone is too slow for each bin. These are the last pages used, by their numbers' low
  // bits.
  std::vector<std::pair<std::int64_t, Page*>> index_ = {{-1, nullptr}};
  size_t seal_bytes_ = 0;
};

// Appends the sealed bins of a page. False if they are malformed.
bool ReadPage(std::int64_t number, std::string_view seals, std::vector<BinSummary>& bins);

}  // namespace ahpack
