// The forecast divides a bin into cells whose width is a power of two: one for each unit up to a
// capacity of 512, and otherwise from 129 to 257 of them.
#pragma once

#include <array>

#include "ahpack/core/base/placement.h"
#include "ahpack/core/rules/forecast/fixed.h"

namespace ahpack::forecast {

class Grid {
 public:
  static constexpr int kMostCells = 513;

  explicit Grid(Size capacity)
      : capacity_(capacity),
        shift_(capacity < kMostCells
                   ? 0
                   : static_cast<int>(std::bit_width(static_cast<std::uint64_t>(capacity - 1))) -
                         8),
        cells_(Cell(capacity) + 1) {}

  Size capacity() const { return capacity_; }
  int cells() const { return cells_; }
  // Whether a cell is a single size.
  bool exact() const { return shift_ == 0; }

  int Cell(Size size) const { return static_cast<int>(size >> shift_); }
  Size Start(int cell) const { return Size{cell} << shift_; }
  // The size in cells.
  Fixed Position(Size size) const {
    return (size << (kSpareBits - shift_)) >> (kSpareBits - kPoint);
  }

 private:
  // A size has at most 10 bits above the cell's width.
  static constexpr int kSpareBits = 53;

  Size capacity_;
  int shift_;
  int cells_;
};

class CellSet {
 public:
  void Set(int cell, bool member) {
    std::uint64_t& word = words_[cell >> 6];
    word = (word & ~(std::uint64_t{1} << (cell & 63))) | std::uint64_t{member} << (cell & 63);
  }

  // The least member from `cell` up, or -1.
  int First(int cell) const {
    for (int word = cell >> 6; word < kWords; cell = 0, ++word) {
      const std::uint64_t bits = words_[word] >> (cell & 63) << (cell & 63);
      if (bits != 0) return word * 64 + std::countr_zero(bits);
    }
    return -1;
  }

  // Visits the members from `cell` up, in order.
  template <class Visit>
  void ForEach(int cell, const Visit& visit) const {
    for (int word = cell >> 6; word < kWords; cell = 0, ++word) {
      for (auto bits = words_[word] >> (cell & 63) << (cell & 63); bits != 0; bits &= bits - 1) {
        visit(word * 64 + std::countr_zero(bits));
      }
    }
  }

 private:
  static constexpr int kWords = Grid::kMostCells / 64 + 1;

  std::array<std::uint64_t, kWords> words_{};
};

}  // namespace ahpack::forecast
