// The storage of BinTrie: lists of keyed bins in the order appended, in chunks from one array.
// A list grows without a copy, and one that is drained into others hands them its chunks.
#pragma once

#include <array>

#include "ahpack/core/index/bin_queues.h"

namespace ahpack {

class BucketPool {
  using ChunkId = std::uint32_t;
  static constexpr ChunkId kNoChunk = kNoBin;
  static constexpr std::uint8_t kChunkEntries = 10;
  static_assert(kChunkEntries <= 16, "Search keeps an entry's place in 4 bits");

 public:
  // From entry `begin` of the first chunk up to entry `end` of the last.
  struct Bucket {
    ChunkId first = kNoChunk;
    ChunkId last = kNoChunk;
    std::uint32_t chunks = 0;
    std::uint8_t begin = 0;
    std::uint8_t end = kChunkEntries;
    // If not, all its keys are equal, and it is a plain queue.
    bool mixed = false;

    bool empty() const { return chunks == 0; }
    bool searchable() const { return !mixed || chunks == 1; }
  };

  // For a bucket that is not empty.
  Size FirstKey(const Bucket& bucket) const { return chunks_[bucket.first].keys[bucket.begin]; }

  void Append(Bucket& bucket, Size key, BinId bin) {
    if (bucket.end == kChunkEntries) AddChunk(bucket);
    Chunk& chunk = chunks_[bucket.last];
    chunk.keys[bucket.end] = key;
    chunk.bins[bucket.end++] = bin;
    if (!bucket.mixed) bucket.mixed = FirstKey(bucket) != key;
  }

  // The first entry with the largest key up to `limit`, in a searchable bucket that is not empty.
  template <bool kRemove>
  KeyedBin Search(Bucket& bucket, Size limit) {
    const Chunk& chunk = chunks_[bucket.first];
    const int end = bucket.mixed ? bucket.end : bucket.begin + 1;
    // One number ranks an entry by key and then by age, or is -1, so the loop needs no branch.
    Size top = -1;
    for (int i = bucket.begin; i < end; ++i) {
      const Size too_large = (limit - chunk.keys[i]) >> 63;
      top = std::max(top, chunk.keys[i] << 4 | (15 - i) | too_large);
    }
    if (top < 0) return {};
    const auto best = static_cast<int>(15 - (top & 15));
    const KeyedBin found{top >> 4, chunk.bins[best]};
    if constexpr (kRemove) Remove(bucket, best);
    return found;
  }

  // Calls `visit(key, bin)` for each entry in order, and frees them. It may append to other
  // buckets.
  template <class Visit>
  void Drain(Bucket bucket, const Visit& visit) {
    for (; !bucket.empty(); DropFirstChunk(bucket)) {
      // A copy, since an append may move the array.
      const Chunk chunk = chunks_[bucket.first];
      if (bucket.chunks > 1) {
        __builtin_prefetch(&chunks_[chunk.next].keys);
        __builtin_prefetch(&chunks_[chunk.next].next);
      }
      for (int i = bucket.begin; i < EndOfFirstChunk(bucket); ++i)
        visit(chunk.keys[i], chunk.bins[i]);
    }
  }

  void List(Bucket bucket, std::vector<KeyedBin>& bins) const {
    for (; !bucket.empty(); --bucket.chunks, bucket.begin = 0) {
      const Chunk& chunk = chunks_[bucket.first];
      for (int i = bucket.begin; i < EndOfFirstChunk(bucket); ++i)
        bins.push_back({chunk.keys[i], chunk.bins[i]});
      bucket.first = chunk.next;
    }
  }

  size_t MemoryUsage() const { return chunks_.MemoryUsage(); }

 private:
  // Two cache lines.
  struct Chunk {
    std::array<Size, kChunkEntries> keys;
    std::array<BinId, kChunkEntries> bins;
    ChunkId next;
  };

  static int EndOfFirstChunk(const Bucket& bucket) {
    return bucket.chunks == 1 ? bucket.end : kChunkEntries;
  }

  void Remove(Bucket& bucket, int entry) {
    if (!bucket.mixed) {
      if (++bucket.begin == EndOfFirstChunk(bucket)) DropFirstChunk(bucket);
      return;
    }
    Chunk& chunk = chunks_[bucket.first];
    for (const int last = --bucket.end; entry < last; ++entry) {
      chunk.keys[entry] = chunk.keys[entry + 1];
      chunk.bins[entry] = chunk.bins[entry + 1];
    }
    bucket.mixed = bucket.end - bucket.begin > 1;
  }

  void AddChunk(Bucket& bucket) {
    ChunkId id = free_;
    if (id == kNoChunk) {
      id = static_cast<ChunkId>(chunks_.size());
      chunks_.Extend(chunks_.size() + 1);
    } else {
      free_ = chunks_[id].next;
    }
    (bucket.empty() ? bucket.first : chunks_[bucket.last].next) = id;
    ++bucket.chunks;
    bucket.last = id;
    bucket.end = 0;
  }

  void DropFirstChunk(Bucket& bucket) {
    const ChunkId id = bucket.first;
    bucket.first = chunks_[id].next;
    chunks_[id].next = std::exchange(free_, id);
    bucket.begin = 0;
    if (--bucket.chunks == 0) bucket = {};
  }

  Column<Chunk> chunks_;
  ChunkId free_ = kNoChunk;
};

}  // namespace ahpack
