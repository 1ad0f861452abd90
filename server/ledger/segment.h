// The stored form of the feed: sealed bins in order, about 16 KiB of them to a segment. Every
// server must cut the same segments from the same log, so all of this is permanent.
#pragma once

#include <functional>

#include "ahpack/core/ah/containers.h"
#include "ahpack/core/base/bytes.h"
#include "ahpack/core/base/limits.h"
#include "ahpack/server/store/store.h"

namespace ahpack {

// Takes a blob whose bytes have no checksum yet.
using BlobSink = std::function<void(Blob)>;

struct StoredItem {
  std::int64_t item = 0;
  Size size = 0;
  std::string_view label;
};

// A bin with its items, which are encoded as they arrive so that sealing only copies them.
template <class Text>
struct BinWith {
  Size load = 0;
  std::int64_t count = 0;
  std::int64_t last_item = 0;
  PlanCode plan = 0;
  Text items;
};
using BinContents = BinWith<ByteWriter>;
using BinView = BinWith<std::string_view>;

// What PutItem may spoil after its end.
inline constexpr size_t kItemSlack = 7;

inline size_t ItemBytes(const StoredItem& item, std::int64_t last_item) {
  return VarintBytes(2 * (item.item - last_item) + (item.label.empty() ? 0 : 1)) +
         VarintBytes(item.size) +
         (item.label.empty() ? 0 : VarintBytes(std::ssize(item.label)) + item.label.size());
}

// Returns the end.
inline char* PutItem(const StoredItem& item, std::int64_t last_item, char* next) {
  next = PutUnevenVarint(2 * (item.item - last_item) + (item.label.empty() ? 0 : 1), next);
  next = PutVarint(item.size, next);
  return item.label.empty() ? next : PutBytes(item.label, PutVarint(std::ssize(item.label), next));
}

// Leaves the load and the plan to the caller.
void AddItem(const StoredItem& item, BinContents& bin);

class ItemReader {
 public:
  // `last_item` is the one before `items`, or 0.
  explicit ItemReader(std::string_view items, std::int64_t last_item = 0)
      : in_(items), last_item_(last_item) {}

  // False at the end, or at a fault.
  bool Next(StoredItem& item) {
    if (in_.rest().empty()) return false;
    const std::int64_t head = in_.Number(INT64_MAX / 2 - last_item_);
    item.item = last_item_ += head / 2;
    item.size = in_.Number(INT64_MAX);
    item.label = head % 2 != 0 ? in_.Text() : std::string_view();
    return in_.ok();
  }
  std::string_view rest() const { return in_.rest(); }

 private:
  ByteReader in_;
  std::int64_t last_item_;
};

// A place between two bins of the feed.
struct FeedPlace {
  std::int64_t sequence = 0;
  // In the bins before it.
  std::int64_t items = 0;
  // No later bin was sealed by a record before this one.
  std::int64_t position = 0;

  void Save(ByteWriter& out) const;
  void Load(ByteReader& in);
};

struct SealedBin {
  std::int64_t sequence = 0;
  std::int64_t bin = 0;
  Size load = 0;
  std::int64_t count = 0;
  SealReason reason = SealReason::kNone;
  PlanCode plan = 0;
  std::int64_t items_before = 0;
  // Empty for a large bin. Its items are in blobs of kOverflowKind, keyed by the number of items
  // before them in the feed, each of which starts with the `last_item` for an ItemReader.
  std::string_view items;
};

class SegmentWriter {
 public:
  // The feed's digest starts from `seed`.
  explicit SegmentWriter(std::int64_t seed) : digest_(seed) { Start(0); }

  // `position` is that of the record that seals the bin.
  void Add(std::int64_t bin, SealReason reason, const BinView& contents, std::int64_t position,
           const BlobSink& sink);
  std::int64_t sealed() const { return end_.sequence; }
  // The segment so far, which may have no bins.
  Blob Current() const;
  std::int64_t first() const { return first_; }

  void Save(ByteWriter& out) const { out.Text(out_.bytes()); }
  void Load(ByteReader& in);
  size_t MemoryUsage() const { return out_.MemoryUsage(); }

 private:
  void Start(std::int64_t position);
  [[gnu::noinline]] void Cut(std::int64_t position, const BlobSink& sink);
  [[gnu::noinline]] void Overflow(const BinView& contents, const BlobSink& sink) const;

  ByteWriter out_;
  size_t header_bytes_ = 0;
  std::int64_t first_ = 0;
  std::int64_t digest_;  // Of the feed before `first_`.
  FeedPlace end_;
  std::int64_t last_bin_ = 0;
};

// Reads a segment from its start, and only forwards.
class SegmentReader {
 public:
  // `payload` must outlive the reader.
  explicit SegmentReader(std::string_view payload);

  // False at the end, or at a fault.
  bool Next(SealedBin& bin);
  // False if the segment does not reach `sequence`, or has been read beyond it.
  bool SkipTo(std::int64_t sequence);

  const FeedPlace& place() const { return place_; }
  // Of the whole feed before place().
  std::int64_t digest() const;

 private:
  friend class SegmentWriter;
  ByteReader in_;
  FeedPlace place_;
  std::int64_t first_digest_ = 0;
  std::string_view entries_;
  std::int64_t last_bin_ = 0;
};

}  // namespace ahpack
