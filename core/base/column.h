// An array for millions of plain values. Once large, it lives in huge pages and grows by moving
// its page tables, so it is never copied and never needs twice its memory.
#pragma once

#include <cstddef>
#include <span>
#include <type_traits>
#include <utility>

namespace ahpack {

// Zeroed bytes. Throws std::bad_alloc.
class ZeroedBlock {
 public:
  ZeroedBlock() = default;
  ZeroedBlock(ZeroedBlock&& other) noexcept { Swap(other); }
  ZeroedBlock& operator=(ZeroedBlock&& other) noexcept {
    Swap(other);
    return *this;
  }
  ~ZeroedBlock();

  // To at least `bytes`, which is more than size(). Keeps the contents, but may move them.
  [[gnu::cold]] void Grow(std::size_t bytes);

  void* data() const { return data_; }
  std::size_t size() const { return size_; }

 private:
  void Swap(ZeroedBlock& other) noexcept {
    std::swap(data_, other.data_);
    std::swap(size_, other.size_);
    std::swap(mapped_, other.mapped_);
  }

  void* data_ = nullptr;
  std::size_t size_ = 0;
  std::size_t mapped_ = 0;  // The address space held; 0 while the block is on the heap.
};

// A new element has every bit 0, whatever T's constructor would do.
template <class T>
  requires std::is_trivially_copyable_v<T>
class Column {
 public:
  std::size_t size() const { return size_; }
  // Valid until the column grows.
  std::span<T> values() { return {static_cast<T*>(block_.data()), size_}; }
  std::span<const T> values() const { return {static_cast<const T*>(block_.data()), size_}; }
  T& operator[](std::size_t i) { return values()[i]; }
  const T& operator[](std::size_t i) const { return values()[i]; }

  // Never shrinks.
  void Extend(std::size_t size) {
    if (size * sizeof(T) > block_.size()) [[unlikely]]
      block_.Grow(size * sizeof(T));
    size_ = size > size_ ? size : size_;
  }
  void Append(const T& value) {
    Extend(size_ + 1);
    values().back() = value;
  }

  std::size_t MemoryUsage() const { return block_.size(); }

 private:
  ZeroedBlock block_;
  std::size_t size_ = 0;
};

}  // namespace ahpack
