#include "ahpack/server/ledger/history.h"

#include <algorithm>
#include <charconv>

#include "ahpack/core/base/status.h"
#include "ahpack/core/base/text.h"
#include "ahpack/server/ledger/checksum.h"
#include "ahpack/server/ledger/records.h"

namespace ahpack {
namespace {

absl::Status BinsDropped(std::int64_t first_kept) {
  return Error(absl::StatusCode::kOutOfRange, "BINS_DROPPED",
               "that bin has been shipped and dropped; the session keeps those from sequence {} on",
               first_kept);
}

}  // namespace

std::string FeedCursor::ToString() const {
  return fmt::format("{}.{:x}", sequence, static_cast<std::uint64_t>(digest));
}

absl::StatusOr<FeedCursor> FeedCursor::Parse(std::string_view text) {
  FeedCursor cursor;
  std::uint64_t digest = 0;
  const char* end = std::to_address(text.end());
  const char* point = std::from_chars(std::to_address(text.begin()), end, cursor.sequence).ptr;
  if (point != end) std::from_chars(point + 1, end, digest, 16);
  cursor.digest = static_cast<std::int64_t>(digest);
  if (cursor.sequence < 0 || cursor.ToString() != text)
    return Invalid("the cursor {} is not one that WatchBins gave", Quote(text));
  return cursor;
}

absl::StatusOr<History::Loaded> History::Load(const BlobRange& range) {
  Loaded loaded{ledger_->Recent(range)};
  if (!loaded.blob) {
    AHPACK_ASSIGN(loaded.blob, blobs_->Last(ledger_->uid(), range));
  }
  if (loaded.blob) {
    AHPACK_ASSIGN(loaded.payload, PayloadOf(ledger_->uid(), loaded.blob));
  }
  return loaded;
}

absl::Status History::Missing(std::int64_t sequence) {
  const std::int64_t archived = ledger_->archived();
  AHPACK_ASSIGN(const LogHead head, store_->Head(ledger_->uid()));
  const Ledger::Extent now = ledger_->extent();
  if (sequence < now.dropped.sequence) return BinsDropped(now.dropped.sequence);
  // Another server has dropped more than this one knows of, or the store has gone back.
  const bool outdated = (drops() && head.snapshot > now.records) || head.archived < archived;
  return outdated ? PositionMismatch() : DamagedArchive();
}

absl::StatusOr<History::Bins> History::ListBins(std::int64_t first, bool open_only,
                                                std::int64_t most) {
  const std::int64_t number = first / kBinsPerPage;
  const std::int64_t end = first + std::min(most, kBinsPerPage - first % kBinsPerPage);
  std::vector<BinSummary> bins;
  const bool resident = ledger_->ReadResident(first, end, bins);
  std::int64_t next = number + 1;
  if (open_only) {
    next = ledger_->NextResidentPage(next, true);
  } else if (!resident) {
    AHPACK_ASSIGN(const Loaded page, Load({kPageKind, number, number + 1}));
    if (page.blob ? !ReadPage(number, page.payload, bins) : !drops()) return Missing(INT64_MAX);
    if (!page.blob) {
      // In this order, since pages move from memory to the store.
      next = ledger_->NextResidentPage(next, false);
      AHPACK_ASSIGN(const std::vector<BlobInfo> stored,
                    store_->Keys(ledger_->uid(), {kPageKind, number + 1}, 1));
      if (!stored.empty()) next = std::min(next, stored[0].key);
    }
  }
  std::array<const BinSummary*, kBinsPerPage> by_number{};
  for (const BinSummary& bin : bins) by_number[bin.bin % kBinsPerPage] = &bin;
  Bins result{.next = next > extent_.bins / kBinsPerPage ? INT64_MAX : next * kBinsPerPage};
  if ((resident || !bins.empty()) && end % kBinsPerPage != 0) result.next = end;
  result.bins.reserve(end - first);
  for (const BinSummary* bin : std::span(by_number).subspan(first % kBinsPerPage, end - first)) {
    if (bin != nullptr && (bin->sequence < 0 || bin->sequence >= extent_.dropped.sequence))
      result.bins.push_back(*bin);
  }
  return result;
}

absl::StatusOr<BinSummary> History::FindBin(std::int64_t bin) {
  if (bin < 0 || bin >= extent_.bins) return NoSuchBin(bin, extent_.bins);
  AHPACK_ASSIGN(const Bins page, ListBins(bin, false, 1));
  if (!page.bins.empty() && page.bins[0].bin == bin) return page.bins[0];
  return drops() ? BinsDropped(extent_.dropped.sequence) : DamagedArchive();
}

absl::StatusOr<PlanCode> History::ReadBin(BinSummary& bin, std::int64_t skip, std::int64_t most,
                                          ItemVisitor visit) {
  if (bin.sequence < 0) {
    if (const std::optional<BinContents> open = ledger_->OpenBin(bin.bin, skip, most)) {
      bin.load = open->load;
      bin.count = open->count;
      ItemReader reader(open->items.bytes());
      for (StoredItem item; reader.Next(item) && visit(item);) {
      }
      return open->plan;
    }
    AHPACK_ASSIGN(bin, FindBin(bin.bin));
  }
  if (bin.sequence >= extent_.sealed) extent_ = ledger_->extent();
  AHPACK_ASSIGN(SegmentReader reader, ReadFeed(bin.sequence));
  SealedBin sealed;
  if (!reader.Next(sealed) || sealed.bin != bin.bin) return DamagedArchive();
  AHPACK_TRY(
      ReadItems(sealed, skip, [&](const StoredItem& item) { return visit(item) && --most > 0; }));
  return sealed.plan;
}

absl::StatusOr<SegmentReader> History::ReadFeed(std::int64_t sequence) {
  constexpr size_t kKeptSegments = 64;
  constexpr std::int64_t kBinsPerMark = 16;
  if (sequence < extent_.dropped.sequence) return BinsDropped(extent_.dropped.sequence);
  if (sequence > extent_.sealed) {
    return Error(absl::StatusCode::kOutOfRange, "SEQUENCE_AHEAD",
                 "the sequence {} is beyond the feed, which has {} bins", sequence, extent_.sealed);
  }
  auto kept = segments_.upper_bound(sequence);
  kept = kept == segments_.begin() ? segments_.end() : std::prev(kept);
  if (kept == segments_.end() || sequence >= kept->second.loaded.blob->needed_until) {
    if (segments_.size() >= kKeptSegments) segments_.clear();
    AHPACK_ASSIGN(const Loaded loaded, Load({kSegmentKind, 0, sequence + 1}));
    // Only the last segment may end at the place itself.
    if (!loaded.blob || loaded.blob->needed_until < std::min(sequence + 1, extent_.sealed))
      return Missing(sequence);
    kept = segments_
               .insert_or_assign(loaded.blob->key, Segment{loaded, {SegmentReader(loaded.payload)}})
               .first;
  }
  std::vector<SegmentReader>& marks = kept->second.marks;
  const std::int64_t mark = (sequence - kept->first) / kBinsPerMark;
  while (std::ssize(marks) <= mark) {
    SegmentReader next = marks.back();
    if (!next.SkipTo(next.place().sequence + kBinsPerMark)) return DamagedArchive();
    marks.push_back(next);
  }
  SegmentReader reader = marks[mark];
  if (!reader.SkipTo(sequence)) return DamagedArchive();
  return reader;
}

absl::Status History::ReadItems(const SealedBin& bin, std::int64_t skip, ItemVisitor visit) {
  for (std::int64_t index = 0; skip < bin.count;) {
    Loaded part;
    ItemReader reader(bin.items);
    if (bin.items.empty()) {
      AHPACK_ASSIGN(part, Load({kOverflowKind, bin.items_before, bin.items_before + skip + 1}));
      if (!part.blob) return Missing(bin.sequence);
      ByteReader in(part.payload);
      const std::int64_t last_item = in.Number();
      reader = ItemReader(in.rest(), last_item);
      index = part.blob->key - bin.items_before;
    }
    for (StoredItem item; reader.Next(item);) {
      if (index++ >= skip && !visit(item)) return absl::OkStatus();
    }
    if (index <= skip || (!part.blob && index != bin.count)) return DamagedArchive();
    skip = index;
  }
  return absl::OkStatus();
}

absl::Status History::Check(const FeedCursor& cursor) {
  if (cursor.sequence < extent_.dropped.sequence) return absl::OkStatus();
  if (cursor.sequence <= extent_.sealed) {
    AHPACK_ASSIGN(const SegmentReader reader, ReadFeed(cursor.sequence));
    if (reader.digest() == cursor.digest) return absl::OkStatus();
  }
  return Error(absl::StatusCode::kFailedPrecondition, "FEED_REWOUND",
               "the store has lost bins before sequence {} that were sent earlier, in a failover "
               "or a restore; "
               "other bins may have their numbers. Start a new watch, with no cursor",
               cursor.sequence);
}

absl::Status History::ForEachSealed(std::int64_t first, std::int64_t end, Poll poll,
                                    absl::FunctionRef<absl::Status(const SealedBin&)> visit) {
  while (first < end) {
    AHPACK_TRY(poll());
    AHPACK_ASSIGN(SegmentReader reader, ReadFeed(first));
    for (SealedBin bin; reader.place().sequence < end && reader.Next(bin);) AHPACK_TRY(visit(bin));
    if (reader.place().sequence == first) return DamagedArchive();
    first = reader.place().sequence;
  }
  return absl::OkStatus();
}

absl::StatusOr<Ledger::Extent> History::ReadSizes(ItemFilter filter, Poll poll,
                                                  absl::FunctionRef<void(Size)> visit) {
  const Ledger::Extent covered = extent_;
  filter.before_item = std::min(filter.before_item, covered.items);
  // Packing goes on meanwhile. By page, the length of the feed when its open bins were read: those
  // that were sealed later have been counted.
  std::map<std::int64_t, std::int64_t> read_at;
  for (std::int64_t page = 0; page != INT64_MAX;) {
    AHPACK_TRY(poll());
    const Ledger::OpenItems open = ledger_->CopyOpenItems(filter, page);
    std::ranges::for_each(open.sizes, visit);
    read_at[page] = extent_.sealed = open.sealed;
    page = open.next_page <= covered.bins / kBinsPerPage ? open.next_page : INT64_MAX;
  }
  AHPACK_TRY(
      ForEachSealed(covered.dropped.sequence, extent_.sealed, poll, [&](const SealedBin& bin) {
        if ((filter.planned_only && bin.plan == 0) ||
            (bin.sequence >= covered.sealed &&
             bin.sequence >= std::prev(read_at.upper_bound(bin.bin / kBinsPerPage))->second))
          return absl::OkStatus();
        return ReadItems(bin, 0, [&](const StoredItem& item) {
          if (item.item < filter.before_item) visit(item.size);
          return true;
        });
      }));
  return covered;
}

absl::StatusOr<std::optional<log::v1::Record>> History::FindRecord(
    std::optional<std::int64_t> producer, std::int64_t key) {
  const auto missing = [&]() -> absl::StatusOr<std::optional<log::v1::Record>> {
    if (drops()) return std::nullopt;
    return DamagedArchive();
  };
  std::optional<std::int64_t> position = ledger_->RecentPosition(producer, key);
  if (!position) {
    AHPACK_ASSIGN(const Loaded older,
                  Load({producer ? kProducerIndexKind + *producer : kItemIndexKind, 0, key + 1}));
    ByteReader in(older.payload);
    PositionIndex index;
    index.Load(in);
    position = index.Find(key);
    if (!position || !in.ok()) return missing();
  }
  AHPACK_ASSIGN(const BlobPtr stored,
                blobs_->Last(ledger_->uid(), {kLogKind, *position, *position + 1}));
  if (!stored) return missing();
  AHPACK_ASSIGN(log::v1::Record record, DecodeRecord(ledger_->uid(), *position, stored->bytes));
  if (!IsFormatOne(record)) return record;
  AHPACK_ASSIGN(const Loaded added, Load({kAddendumKind, *position, *position + 1}));
  log::v1::Record addendum;
  if (!added.blob ||
      !addendum.ParseFromArray(added.payload.data(), static_cast<int>(added.payload.size())) ||
      !ApplyAddendum(addendum, record))
    return DamagedArchive();
  return record;
}

absl::Status History::ReadAssignments(
    std::int64_t first, absl::FunctionRef<bool(const StoredItem&, std::int64_t bin)> visit) {
  while (first < extent_.items) {
    AHPACK_ASSIGN(const std::optional<log::v1::Record> record, FindRecord(std::nullopt, first));
    if (!record) {
      return Error(absl::StatusCode::kOutOfRange, "ITEMS_DROPPED",
                   "item {} has been dropped from the list, with the bins that were shipped since",
                   first);
    }
    const std::int64_t wanted = first;
    std::int64_t start = std::clamp<std::int64_t>(record->first_item(), 0, first);
    for (const log::v1::Entry& entry : record->entries()) {
      const std::int64_t end = start + entry.batch().count();
      if (first < end) {
        AHPACK_ASSIGN(const LoggedItems items, LoggedItems::Read(entry.batch()));
        for (; first < end; ++first) {
          const size_t i = first - start;
          if (!visit({first, items.sizes[i], items.label(i)}, items.bins[i]))
            return absl::OkStatus();
        }
      }
      start = end;
    }
    if (first == wanted) return DamagedArchive();
  }
  return absl::OkStatus();
}

absl::Status NoSuchBin(std::int64_t bin, std::int64_t bins) {
  return Error(absl::StatusCode::kNotFound, "BIN_NOT_FOUND",
               "there is no bin {}: the session has {} bins, numbered from 0", bin, bins);
}

}  // namespace ahpack
