// Arrays that grow without copying, so a large session never needs twice its memory.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace ahpack {

template <class T>
class Column {
 public:
  size_t size() const { return size_; }
  T& operator[](size_t i) { return chunks_[i / kChunk][i % kChunk]; }
  const T& operator[](size_t i) const { return chunks_[i / kChunk][i % kChunk]; }

  // Grows to `size` with zeros.
  void Extend(size_t size) {
    while (size > capacity_) Grow();
    size_ = std::max(size_, size);
  }
  void Append(const T& value) {
    Extend(size_ + 1);
    (*this)[size_ - 1] = value;
  }

  size_t MemoryUsage() const { return capacity_ * sizeof(T); }

 private:
  static constexpr size_t kChunk = 16384;
  static constexpr size_t kFirstCapacity = 16;

  // The first chunk starts small, for the sake of small sessions.
  void Grow() {
    if (capacity_ % kChunk == 0) chunks_.emplace_back();
    capacity_ += std::min(std::max(capacity_, kFirstCapacity), kChunk);
    chunks_.back().resize(std::min(capacity_, kChunk));
  }

  std::vector<std::vector<T>> chunks_;
  size_t size_ = 0;
  size_t capacity_ = 0;
};

// Numbers from 0 up, in 4 bytes each until one needs more.
class NarrowColumn {
 public:
  size_t size() const { return low_.size(); }
  std::int64_t operator[](size_t i) const {
    return low_[i] | (i < high_.size() ? std::int64_t{high_[i]} << 32 : 0);
  }

  void Append(std::int64_t value) {
    if (value >> 32 != 0) {
      high_.Extend(low_.size());
      high_.Append(static_cast<std::uint32_t>(value >> 32));
    }
    low_.Append(static_cast<std::uint32_t>(value));
  }

  size_t MemoryUsage() const { return low_.MemoryUsage() + high_.MemoryUsage(); }

 private:
  Column<std::uint32_t> low_;
  Column<std::uint32_t> high_;
};

}  // namespace ahpack
