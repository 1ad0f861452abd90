// From a count that only grows, such as a producer's offset, to the record that holds it. The
// latest entries are in memory, and the others in blobs.
#pragma once

#include "ahpack/server/ledger/segment.h"

namespace ahpack {

class PositionIndex {
 public:
  struct Entry {
    std::int64_t key = 0;
    std::int64_t position = 0;
  };

  // From `key` on, things are in the record at `position`. With a `window`, that many entries are
  // kept and no blob is made.
  void Add(Entry entry, std::int64_t kind, size_t window, const BlobSink& sink);
  // Absent if `key` is before the entries in memory.
  std::optional<std::int64_t> Find(std::int64_t key) const;
  const std::vector<Entry>& entries() const { return entries_; }

  // The form of the blobs too.
  void Save(ByteWriter& out) const;
  void Load(ByteReader& in);
  size_t MemoryUsage() const { return HeapBytes(entries_); }

 private:
  std::vector<Entry> entries_;
};

}  // namespace ahpack
