// A set of integers below a fixed bound, with the predecessor in a few word operations.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace ahpack {

class BitTree {
 public:
  BitTree() = default;
  explicit BitTree(std::size_t bound) : words_(bound / 64 + 1), summary_(bound / 4096 + 1) {}

  void Insert(int value) {
    words_[value >> 6] |= Bit(value);
    summary_[value >> 12] |= Bit(value >> 6);
  }

  // Without a branch, since callers' conditions are hard to predict.
  void EraseIf(int value, bool condition) {
    std::uint64_t& word = words_[value >> 6];
    word &= ~(std::uint64_t{condition} << (value & 63));
    summary_[value >> 12] &= ~(std::uint64_t{word == 0} << ((value >> 6) & 63));
  }

  // The largest member that is at most `limit`, or -1. Costs O(bound / 4096). `limit` is from 0 up.
  int AtMost(int limit) const {
    int word = limit >> 6;
    std::uint64_t bits = words_[word] & (Bit(limit) | (Bit(limit) - 1));
    if (bits == 0) {
      int group = word >> 6;
      std::uint64_t occupied = summary_[group] & (Bit(word) - 1);
      while (occupied == 0) {
        if (--group < 0) return -1;
        occupied = summary_[group];
      }
      word = group * 64 + Highest(occupied);
      bits = words_[word];
    }
    return word * 64 + Highest(bits);
  }

  std::size_t MemoryUsage() const {
    return (words_.size() + summary_.size()) * sizeof(std::uint64_t);
  }

  static std::uint64_t Bit(int position) { return std::uint64_t{1} << (position & 63); }
  // `bits` is not 0.
  static int Highest(std::uint64_t bits) { return 63 - __builtin_clzll(bits); }

 private:
  std::vector<std::uint64_t> words_;
  std::vector<std::uint64_t> summary_;
};

}  // namespace ahpack
