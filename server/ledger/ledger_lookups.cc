// The parts of Ledger that only read.
#include <algorithm>

#include "ahpack/server/ledger/checksum.h"
#include "ahpack/server/ledger/ledger.h"

namespace ahpack {

Ledger::Extent Ledger::extent() {
  const Current current(*this);
  return extent_;
}

BlobPtr Ledger::Recent(const BlobRange& range) {
  const Current current(*this);
  const auto within = [&](std::int64_t kind, std::int64_t key) {
    return kind == range.kind && key >= range.first && key < range.end;
  };
  if (within(kSegmentKind, segment_.first())) return MakeBlob(uid_, segment_.Current());
  // Only pages are out of order, and they are asked for one by one.
  const auto found =
      std::find_if(unarchived_.rbegin(), unarchived_.rend(),
                   [&](const BlobPtr& blob) { return within(blob->kind, blob->key); });
  return found == unarchived_.rend() ? nullptr : *found;
}

bool Ledger::ReadResident(std::int64_t first, std::int64_t end, std::vector<BinSummary>& bins) {
  const Current current(*this);
  const auto found = directory_.pages().find(first / kBinsPerPage);
  if (found == directory_.pages().end()) return false;
  const Directory::Page& page = found->second;
  ReadPage(found->first, page.seals.bytes(), bins);
  for (std::int64_t bin = first; bin < end; ++bin) {
    if (page.slots[bin % kBinsPerPage] == kNoBin) continue;
    const BinView contents = open_.View(page.slots[bin % kBinsPerPage]);
    bins.push_back({bin, -1, contents.load, contents.count});
  }
  return true;
}

std::int64_t Ledger::NextResidentPage(std::int64_t number, bool with_open_bins) {
  const Current current(*this);
  const auto page = directory_.pages().lower_bound(number);
  std::int64_t next = page == directory_.pages().end() ? INT64_MAX : page->first;
  for (const BlobPtr& blob : unarchived_) {
    if (!with_open_bins && blob->kind == kPageKind && blob->key >= number)
      next = std::min(next, blob->key);
  }
  return next;
}

std::optional<BinContents> Ledger::OpenBin(std::int64_t bin, std::int64_t skip, std::int64_t most) {
  const Current current(*this);
  const auto page = directory_.pages().find(bin / kBinsPerPage);
  if (page == directory_.pages().end() || page->second.slots[bin % kBinsPerPage] == kNoBin)
    return std::nullopt;
  const BinView whole = open_.View(page->second.slots[bin % kBinsPerPage]);
  BinContents part{.load = whole.load, .plan = whole.plan};
  ItemReader reader(whole.items);
  for (StoredItem item; part.count < most && reader.Next(item);) {
    if (skip-- <= 0) AddItem(item, part);
  }
  part.count = whole.count;
  return part;
}

std::optional<std::int64_t> Ledger::RecentPosition(std::optional<std::int64_t> producer,
                                                   std::int64_t key) {
  const Current current(*this);
  if (!producer) return by_item_.Find(key);
  const auto index = by_producer_.find(*producer);
  return index == by_producer_.end() ? std::nullopt : index->second.Find(key);
}

Ledger::OpenItems Ledger::CopyOpenItems(ItemFilter filter, std::int64_t first_page) {
  constexpr std::int64_t kMostWork = 1 << 14;
  const Current current(*this);
  OpenItems copy{.sealed = extent_.sealed};
  auto page = directory_.pages().lower_bound(first_page);
  for (std::int64_t work = 0; page != directory_.pages().end() && work < kMostWork; ++page) {
    work += kBinsPerPage;
    for (const BinSlot slot : page->second.slots) {
      if (slot == kNoBin) continue;
      const BinView bin = open_.View(slot);
      if (filter.planned_only && bin.plan == 0) continue;
      work += bin.count;
      ItemReader reader(bin.items);
      for (StoredItem item; reader.Next(item) && item.item < filter.before_item;)
        copy.sizes.push_back(item.size);
    }
  }
  copy.next_page = page == directory_.pages().end() ? INT64_MAX : page->first;
  return copy;
}

std::optional<ItemTally> Ledger::Tally() {
  const Current current(*this);
  return tally_;
}

}  // namespace ahpack
