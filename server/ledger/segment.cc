#include "ahpack/server/ledger/segment.h"

#include "ahpack/server/ledger/checksum.h"

namespace ahpack {
namespace {

constexpr size_t kSegmentBytes = 16 << 10;
// A bin with more than this overflows, in parts of about this size.
constexpr size_t kOverflowBytes = 64 << 10;

// Beside the reason.
constexpr int kHasPlan = 16;
constexpr int kOverflows = 32;

}  // namespace

void AddItem(const StoredItem& item, BinContents& bin) {
  const std::int64_t last_item = std::exchange(bin.last_item, item.item);
  bin.items.Write(ItemBytes(item, last_item) + kItemSlack,
                  [&](char* next) { return PutItem(item, last_item, next); });
  ++bin.count;
}

void FeedPlace::Save(ByteWriter& out) const {
  for (const std::int64_t number : {sequence, items, position}) out.Number(number);
}

void FeedPlace::Load(ByteReader& in) {
  for (std::int64_t* number : {&sequence, &items, &position}) *number = in.Number();
}

void SegmentWriter::Start(std::int64_t position) {
  first_ = end_.sequence;
  end_.position = position;
  last_bin_ = 0;
  out_.Clear();
  end_.Save(out_);
  out_.Number(digest_);
  header_bytes_ = out_.size();
}

[[gnu::flatten]] void SegmentWriter::Add(std::int64_t bin, SealReason reason,
                                         const BinView& contents, std::int64_t position,
                                         const BlobSink& sink) {
  const bool overflows = contents.items.size() > kOverflowBytes;
  const std::int64_t step = bin - std::exchange(last_bin_, bin);
  const std::string_view items = overflows ? std::string_view() : contents.items;
  // So that the feed's digest covers the items of a large bin.
  const std::int64_t length = overflows ? Digest(contents.items, 0) : std::ssize(items);
  out_.Write(6 * kLongestVarint + items.size(), [&](char* next) {
    *next++ = static_cast<char>(static_cast<int>(reason) + (contents.plan != 0 ? kHasPlan : 0) +
                                (overflows ? kOverflows : 0));
    next = PutVarint(contents.count, PutVarint(contents.load, PutUnevenVarint(ZigZag(step), next)));
    if (contents.plan != 0) next = PutUnevenVarint(contents.plan, next);
    return PutBytes(items, PutVarint(length, next));
  });
  if (overflows) Overflow(contents, sink);
  ++end_.sequence;
  end_.items += contents.count;
  if (out_.size() >= kSegmentBytes || overflows) Cut(position, sink);
}

void SegmentWriter::Cut(std::int64_t position, const BlobSink& sink) {
  sink(Current());
  digest_ = Digest(out_.bytes().substr(header_bytes_), digest_);
  Start(position);
}

Blob SegmentWriter::Current() const {
  return {kSegmentKind, first_, end_.sequence, PayloadFrom(out_.bytes())};
}

void SegmentWriter::Overflow(const BinView& contents, const BlobSink& sink) const {
  ItemReader reader(contents.items);
  StoredItem item;
  for (std::int64_t key = end_.items; !reader.rest().empty();) {
    const std::string_view start = reader.rest();
    const std::int64_t first = key;
    ByteWriter part;
    part.Number(item.item);
    while (start.size() - reader.rest().size() < kOverflowBytes && reader.Next(item)) ++key;
    part.Raw(start.substr(0, start.size() - reader.rest().size()));
    sink({kOverflowKind, first, end_.sequence + 1, PayloadFrom(part.bytes())});
  }
}

void SegmentWriter::Load(ByteReader& in) {
  const std::string_view bytes = in.Text();
  SegmentReader reader(bytes);
  first_ = reader.place().sequence;
  digest_ = reader.first_digest_;
  header_bytes_ = bytes.size() - reader.entries_.size();
  for (SealedBin bin; reader.Next(bin);) {
  }
  in.Require(reader.in_.ok());
  end_ = reader.place();
  last_bin_ = reader.last_bin_;
  out_.Clear();
  out_.Raw(bytes);
}

SegmentReader::SegmentReader(std::string_view payload) : in_(payload) {
  place_.Load(in_);
  first_digest_ = in_.Bits();
  entries_ = in_.rest();
}

bool SegmentReader::Next(SealedBin& bin) {
  if (in_.rest().empty()) return false;
  const std::int64_t flags = in_.Number(2 * kOverflows - 1);
  const std::int64_t step = in_.Signed();
  if (!in_.Require(step >= -last_bin_ && step < INT64_MAX / 4 - last_bin_)) return false;
  bin.sequence = place_.sequence;
  bin.items_before = place_.items;
  bin.reason = static_cast<SealReason>(flags % kHasPlan);
  bin.bin = last_bin_ += step;
  bin.load = in_.Number(INT64_MAX);
  bin.count = in_.Number(INT64_MAX / 4 - place_.items);
  bin.plan = (flags & kHasPlan) != 0 ? static_cast<PlanCode>(in_.Number(UINT32_MAX)) : 0;
  if ((flags & kOverflows) != 0) in_.Bits();
  bin.items = (flags & kOverflows) != 0 ? std::string_view() : in_.Text();
  if (!in_.ok()) return false;
  ++place_.sequence;
  place_.items += bin.count;
  return true;
}

[[gnu::flatten]] bool SegmentReader::SkipTo(std::int64_t sequence) {
  // A copy stays in registers.
  SegmentReader copy = *this;
  for (SealedBin bin; copy.place_.sequence < sequence && copy.Next(bin);) {
  }
  *this = copy;
  return in_.ok() && place_.sequence == sequence;
}

std::int64_t SegmentReader::digest() const {
  const size_t read = entries_.size() - in_.rest().size();
  return read == 0 ? first_digest_ : Digest(entries_.substr(0, read), first_digest_);
}

}  // namespace ahpack
