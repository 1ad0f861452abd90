// What a session's durable records add up to for its readers: the items of the open bins, and the
// newest part of an archive of all else. The archive is a series of blobs that depends on the log
// alone, so any server may write it, and a replay can make what has not been written.
//
// Records are posted cheaply, and are worked in by whoever next needs them. So this work can run
// beside the packing, on another thread.
#pragma once

#include <atomic>
#include <deque>
#include <set>

#include "ahpack/core/base/mutex.h"
#include "ahpack/core/packing/audit.h"
#include "ahpack/core/packing/settings.h"
#include "ahpack/log/v1/log.pb.h"
#include "ahpack/server/ledger/directory.h"
#include "ahpack/server/ledger/open_bins.h"
#include "ahpack/server/ledger/position_index.h"

namespace ahpack {

// A session that drops bins keeps the answers to this many of each producer's last batches.
inline constexpr size_t kRetryWindowBatches = 64;

// A record, with what the packer did for it.
struct Posting {
  struct Part {
    // The entry of the record, if this is a batch.
    int entry = -1;
    Steps steps;
    // The id of a producer that is retired.
    std::optional<std::int64_t> retired;
  };

  log::v1::Record record;
  std::vector<Part> parts;
  // These hold after the record.
  LogMark end;
  FeedPlace dropped;
  bool finished = false;
  // The start of a snapshot, if the ledger should finish one after the record. Only the server that
  // wrote the record may ask, since two snapshots need not be the same bytes.
  std::string snapshot;
};

struct Snapshot {
  LogMark end;
  // The blobs that it depends on.
  std::int64_t archived = 0;
  // Starts with `end`.
  std::string bytes;
  // For a session that drops bins; and the records that hold the answers within the retry window.
  FeedPlace dropped;
  std::set<std::int64_t> pinned;
};

// Which of a session's items to read.
struct ItemFilter {
  // Only those in AH's bins.
  bool planned_only = false;
  std::int64_t before_item = INT64_MAX;
};

// Thread-safe.
class Ledger {
 public:
  struct Extent {
    std::int64_t records = 0;
    std::int64_t items = 0;
    std::int64_t bins = 0;
    std::int64_t sealed = 0;
    // The bins before it have gone, or may go at any time.
    FeedPlace dropped;
    bool finished = false;
    bool has_labels = false;
  };
  struct OpenItems {
    std::vector<Size> sizes;
    // Where to go on, or INT64_MAX; and the length of the feed when they were read.
    std::int64_t next_page = 0;
    std::int64_t sealed = 0;
  };
  struct Unarchived {
    LogMark end;
    // The place of the first blob in the series.
    std::int64_t first = 0;
    std::vector<BlobPtr> blobs;
  };

  Ledger(Uid uid, const SessionSettings& settings);
  Ledger(const Ledger&) = delete;
  Ledger& operator=(const Ledger&) = delete;

  // For each record in turn. It first works in the earlier ones, if many wait. Returns the bytes
  // that now wait.
  size_t Post(Posting posting);
  void WorkIn() { const Current current(*this); }

  // All of these first work in what has been posted.
  Extent extent();
  // The blob of the range with the highest key, if that is still in memory.
  BlobPtr Recent(const BlobRange& range);
  // For a range within one page: adds its open bins, and the sealed bins of the whole page, in no
  // order. False if the page is not in memory.
  bool ReadResident(std::int64_t first, std::int64_t end, std::vector<BinSummary>& bins);
  // The first page in memory from `number` on, or INT64_MAX.
  std::int64_t NextResidentPage(std::int64_t number, bool with_open_bins);
  // A copy that holds only `most` of its items, after the first `skip`. Absent once it is sealed.
  std::optional<BinContents> OpenBin(std::int64_t bin, std::int64_t skip, std::int64_t most);
  // The record of a producer's offset or, with no producer, of an item; absent if it is too old.
  std::optional<std::int64_t> RecentPosition(std::optional<std::int64_t> producer,
                                             std::int64_t key);
  // Those of a few pages, so that the ledger is not held for long.
  OpenItems CopyOpenItems(ItemFilter filter, std::int64_t first_page);
  // For a session that drops bins: all that AH has packed, if anything.
  std::optional<ItemTally> Tally();
  // The ledger's saved form after `start`.
  Snapshot Save(std::string_view start);

  // The oldest blobs that the store may lack, up to about `most_bytes`.
  Unarchived NextUnarchived(std::int64_t most_bytes);
  // The store has the first `count` blobs of the series.
  void MarkArchived(std::int64_t count);
  std::int64_t archived() const { return archived_; }
  std::int64_t unarchived_bytes() const { return unarchived_bytes_; }

  // The latest that a posting has asked for, once.
  std::optional<Snapshot> TakeSnapshot();
  // For a new ledger. No slot may be above `most_slots`.
  void Load(ByteReader& in, LogMark end, size_t most_slots);

  Uid uid() const { return uid_; }
  const SessionSettings& settings() const { return settings_; }
  // About the cost of Save, in items. Like the memory, it may lag behind the postings.
  std::int64_t weight() const { return weight_; }
  size_t MemoryUsage() const { return bytes_ + unarchived_bytes_ + posted_bytes_; }

 private:
  class ABSL_SCOPED_LOCKABLE Current {
   public:
    explicit Current(Ledger& ledger) ABSL_EXCLUSIVE_LOCK_FUNCTION(ledger.mutex_)
        : lock_(ledger.mutex_) {
      ledger.CatchUp();
    }
    // NOLINTNEXTLINE(modernize-use-equals-default): an annotation needs a body.
    ~Current() ABSL_UNLOCK_FUNCTION() {}

   private:
    MutexLock lock_;
  };

  void CatchUp() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  void Apply(const Posting& posting) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  void AddBatch(const log::v1::Batch& batch, const Steps& steps)
      ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  void OpenNewBins(std::span<const Move> moves) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  void SealBin(const Seal& seal) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  [[gnu::noinline]] void Emit(Blob blob) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  Snapshot MakeSnapshot(std::string_view start) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  void Measure() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);

  const Uid uid_;
  const SessionSettings settings_;
  const BlobSink sink_;

  Mutex posted_mutex_;
  std::vector<Posting> posted_ ABSL_GUARDED_BY(posted_mutex_);
  std::atomic<size_t> posted_bytes_ = 0;

  Mutex mutex_ ABSL_ACQUIRED_BEFORE(posted_mutex_);
  LogMark end_ ABSL_GUARDED_BY(mutex_);
  Extent extent_ ABSL_GUARDED_BY(mutex_);
  OpenBins open_ ABSL_GUARDED_BY(mutex_);
  std::int64_t open_items_ ABSL_GUARDED_BY(mutex_) = 0;
  Directory directory_ ABSL_GUARDED_BY(mutex_);
  SegmentWriter segment_ ABSL_GUARDED_BY(mutex_);
  PositionIndex by_item_ ABSL_GUARDED_BY(mutex_);
  std::map<std::int64_t, PositionIndex> by_producer_ ABSL_GUARDED_BY(mutex_);
  size_t producer_bytes_ ABSL_GUARDED_BY(mutex_) = 0;
  std::optional<ItemTally> tally_ ABSL_GUARDED_BY(mutex_);
  std::optional<Snapshot> snapshot_ ABSL_GUARDED_BY(mutex_);
  // The last of the `emitted_` blobs.
  std::deque<BlobPtr> unarchived_ ABSL_GUARDED_BY(mutex_);
  std::int64_t emitted_ ABSL_GUARDED_BY(mutex_) = 0;

  std::atomic<std::int64_t> archived_ = 0;
  std::atomic<std::int64_t> unarchived_bytes_ = 0;
  std::atomic<std::int64_t> weight_ = 0;
  std::atomic<size_t> bytes_ = sizeof(Ledger);
};

}  // namespace ahpack
