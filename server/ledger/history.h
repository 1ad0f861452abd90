// Reads a session's bins and items, from its ledger and its store. It takes no lock that packing
// needs, and what a read costs does not depend on the size of the session.
#pragma once

#include "ahpack/server/ledger/ledger.h"

namespace ahpack {

// A place in the feed, and what the feed held before it.
struct FeedCursor {
  std::int64_t sequence = 0;
  std::int64_t digest = 0;

  std::string ToString() const;
  static absl::StatusOr<FeedCursor> Parse(std::string_view text);
};

// Where a History comes from. `blobs` may read the store through a transaction.
struct Past {
  std::shared_ptr<Ledger> ledger;
  Store& store;
  BlobSource& blobs;
};

// For one thread, and one request: it shows at least what was durable when it was made.
class History {
 public:
  // These visitors return false to stop.
  using ItemVisitor = absl::FunctionRef<bool(const StoredItem&)>;
  using Poll = absl::FunctionRef<absl::Status()>;

  // The store and the source of blobs must outlive it.
  explicit History(const Past& past)
      : ledger_(past.ledger),
        store_(&past.store),
        blobs_(&past.blobs),
        extent_(ledger_->extent()) {}

  const Ledger::Extent& extent() const { return extent_; }
  const std::shared_ptr<Ledger>& ledger() const { return ledger_; }

  // Of up to `most` bins from `first` on, within one page: those that have not been dropped, in
  // order, and the next number at which there may be more. `open_only` lets it pass over pages
  // without open bins.
  struct Bins {
    std::vector<BinSummary> bins;
    std::int64_t next = 0;
  };
  absl::StatusOr<Bins> ListBins(std::int64_t first, bool open_only,
                                std::int64_t most = kBinsPerPage);
  // BIN_NOT_FOUND or BINS_DROPPED if there is none.
  absl::StatusOr<BinSummary> FindBin(std::int64_t bin);
  // Visits up to `most` items after the first `skip`, and returns the bin's plan. Brings `bin` up
  // to date, since an open one may have changed.
  absl::StatusOr<PlanCode> ReadBin(BinSummary& bin, std::int64_t skip, std::int64_t most,
                                   ItemVisitor visit);

  // The feed from `sequence` on, as far as one segment goes. Valid until this is called again.
  // BINS_DROPPED or SEQUENCE_AHEAD if there is no such place.
  absl::StatusOr<SegmentReader> ReadFeed(std::int64_t sequence);
  absl::Status ReadItems(const SealedBin& bin, std::int64_t skip, ItemVisitor visit);
  // FEED_REWOUND unless the feed still starts as it did. OK where that part has been dropped.
  absl::Status Check(const FeedCursor& cursor);
  // Visits the size of each item that is kept, and returns the extent that they make up.
  absl::StatusOr<Ledger::Extent> ReadSizes(ItemFilter filter, Poll poll,
                                           absl::FunctionRef<void(Size)> visit);

  // The record that holds a producer's offset or, with no producer, an item. Absent if it was
  // dropped.
  absl::StatusOr<std::optional<log::v1::Record>> FindRecord(std::optional<std::int64_t> producer,
                                                            std::int64_t key);
  // Visits the items from `first` on, each with its bin. ITEMS_DROPPED at one that has gone.
  absl::Status ReadAssignments(std::int64_t first,
                               absl::FunctionRef<bool(const StoredItem&, std::int64_t bin)> visit);

 private:
  struct Loaded {
    BlobPtr blob;
    std::string_view payload;
  };

  struct Segment {
    Loaded loaded;
    // Readers at every few bins, as far as any has come. Bins are not sealed in order of number.
    std::vector<SegmentReader> marks;
  };

  // With no blob if there is none.
  absl::StatusOr<Loaded> Load(const BlobRange& range);
  // For a blob of the feed that is missing: it may have been dropped since this object was made.
  absl::Status Missing(std::int64_t sequence);
  // Visits the bins from `first` up to `end`.
  absl::Status ForEachSealed(std::int64_t first, std::int64_t end, Poll poll,
                             absl::FunctionRef<absl::Status(const SealedBin&)> visit);
  bool drops() const { return ledger_->settings().drop_shipped != 0; }

  std::shared_ptr<Ledger> ledger_;
  Store* store_;
  BlobSource* blobs_;
  Ledger::Extent extent_;
  // Those read lately, by first sequence.
  std::map<std::int64_t, Segment> segments_;
};

absl::Status NoSuchBin(std::int64_t bin, std::int64_t bins);

}  // namespace ahpack
