#include "ahpack/server/ledger/position_index.h"

#include <algorithm>

#include "ahpack/server/ledger/checksum.h"

namespace ahpack {

void PositionIndex::Add(Entry entry, std::int64_t kind, size_t window, const BlobSink& sink) {
  constexpr size_t kEntriesPerBlob = 256;
  if (window > 0 && entries_.size() >= window) entries_.erase(entries_.begin());
  if (entries_.size() >= kEntriesPerBlob) {
    ByteWriter out;
    Save(out);
    sink({kind, entries_.front().key, entries_.back().position + 1, PayloadFrom(out.bytes())});
    entries_.clear();
  }
  entries_.push_back(entry);
}

std::optional<std::int64_t> PositionIndex::Find(std::int64_t key) const {
  const auto after = std::ranges::upper_bound(entries_, key, {}, &Entry::key);
  return after == entries_.begin() ? std::nullopt : std::optional(std::prev(after)->position);
}

void PositionIndex::Save(ByteWriter& out) const {
  out.Number(std::ssize(entries_));
  for (Entry last; const Entry& entry : entries_) {
    out.Number(entry.key - last.key);
    out.Number(entry.position - last.position);
    last = entry;
  }
}

void PositionIndex::Load(ByteReader& in) {
  entries_.resize(in.Count());
  for (Entry last; Entry & entry : entries_) {
    last.key += in.Number(INT64_MAX / 2 - last.key);
    last.position += in.Number(INT64_MAX / 2 - last.position);
    entry = last;
  }
}

}  // namespace ahpack
