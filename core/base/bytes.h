// Whole numbers as base-128 varints, and text after its length: the stuff of snapshots and
// segments.
#pragma once

#include <absl/numeric/int128.h>

#include <algorithm>
#include <bit>
#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>
#include <utility>

namespace ahpack {

inline constexpr std::size_t kLongestVarint = 10;

inline std::size_t VarintBytes(std::int64_t number) {
  return (std::bit_width(static_cast<std::uint64_t>(number) | 1) * 9 + 64) / 64;
}

// Small numbers of either sign give small ones from 0 up.
inline std::int64_t ZigZag(std::int64_t number) { return (number << 1) ^ (number >> 63); }

// These return the end of what they have written.
inline char* PutBytes(std::string_view bytes, char* next) {
  return std::copy_n(bytes.data(), bytes.size(), next);
}
inline char* PutVarint(std::int64_t number, char* next) {
  auto rest = static_cast<std::uint64_t>(number);
  for (; rest >= 0x80; rest >>= 7) *next++ = static_cast<char>(rest | 0x80);
  *next++ = static_cast<char>(rest);
  return next;
}

// The same bytes, for numbers whose lengths a processor cannot predict. It may spoil up to 7 bytes
// after them.
inline char* PutUnevenVarint(std::int64_t number, char* next) {
  auto word = static_cast<std::uint64_t>(number);
  if (std::endian::native != std::endian::little || word >> 56 != 0) [[unlikely]]
    return PutVarint(number, next);
  const std::size_t bytes = VarintBytes(number);
  word += (word & 0x00FF'FFFF'F000'0000) * 15;
  word += (word & 0x0FFF'C000'0FFF'C000) * 3;
  word += word & 0x3F80'3F80'3F80'3F80;
  word |= std::uint64_t{0x0080'8080'8080'8080} >> (64 - 8 * bytes);
  std::memcpy(next, &word, sizeof(word));
  return next + bytes;
}

class ByteWriter {
 public:
  // Small numbers from 0 up are the shortest.
  void Number(std::int64_t number) {
    Write(kLongestVarint, [number](char* next) { return PutVarint(number, next); });
  }
  void Signed(std::int64_t number) { Number(ZigZag(number)); }
  void Wide(absl::int128 number);
  void Text(std::string_view text) {
    Number(std::ssize(text));
    Raw(text);
  }
  void Raw(std::string_view bytes) {
    if (bytes.empty()) return;
    std::memcpy(Room(bytes.size()), bytes.data(), bytes.size());
    size_ += bytes.size();
  }
  // `put` gets room for `most` bytes, and returns the end of those that count.
  template <class Put>
  void Write(std::size_t most, const Put& put) {
    char* const start = Room(most);
    const std::size_t before = size_;
    size_ = before + (put(start) - start);
  }

  // Valid until the next write.
  std::string_view bytes() const { return {buffer_.data(), size_}; }
  std::size_t size() const { return size_; }
  void Clear() { size_ = 0; }
  // Gives the bytes away, with all its memory.
  std::string Release() {
    buffer_.resize(std::exchange(size_, 0));
    return std::exchange(buffer_, {});
  }
  std::size_t MemoryUsage() const { return buffer_.capacity(); }

 private:
  char* Room(std::size_t bytes) {
    if (buffer_.size() - size_ < bytes) [[unlikely]]
      Grow(bytes);
    return buffer_.data() + size_;
  }
  [[gnu::noinline]] void Grow(std::size_t bytes);

  std::string buffer_;
  std::size_t size_ = 0;
};

// The first read that fails makes ok() false for good. Every result is within the range that was
// asked for even then, so a caller need check only once, at the end.
class ByteReader {
 public:
  explicit ByteReader(std::string_view bytes) : rest_(bytes) {}

  // Any 64 bits.
  std::int64_t Bits() {
    std::uint64_t number = 0;
    if (std::endian::native == std::endian::little && rest_.size() >= sizeof(number)) [[likely]] {
      std::memcpy(&number, rest_.data(), sizeof(number));
      if ((number & 0x80) == 0) {
        rest_.remove_prefix(1);
        return static_cast<std::int64_t>(number & 0x7F);
      }
      // No branch on the length, as in PutUnevenVarint.
      if (const std::uint64_t ends = ~number & 0x8080'8080'8080'8080; ends != 0) {
        rest_.remove_prefix(std::countr_zero(ends) / 8 + 1);
        number &= (ends - 1) ^ ends;
        number = (number & 0x007F'007F'007F'007F) | (number & 0x7F00'7F00'7F00'7F00) >> 1;
        number = (number & 0x0000'3FFF'0000'3FFF) | (number & 0x3FFF'0000'3FFF'0000) >> 2;
        return static_cast<std::int64_t>((number & 0x0FFF'FFFF) |
                                         (number & 0x0FFF'FFFF'0000'0000) >> 4);
      }
      number = 0;
    }
    for (int shift = 0; shift < 64 && !rest_.empty(); shift += 7) {
      const auto byte = static_cast<unsigned char>(rest_.front());
      rest_.remove_prefix(1);
      number |= std::uint64_t{byte & 0x7FU} << shift;
      if (byte < 0x80) return static_cast<std::int64_t>(number);
    }
    return Fail();
  }
  // From 0 to `most`. The default leaves room to add a few of them up.
  std::int64_t Number(std::int64_t most = INT64_MAX / 8) {
    const std::int64_t number = Bits();
    return number >= 0 && number <= most ? number : Fail();
  }
  std::int64_t Signed() {
    const auto bits = static_cast<std::uint64_t>(Bits());
    return static_cast<std::int64_t>((bits >> 1) ^ -(bits & 1));
  }
  absl::int128 Wide();
  // The length of a list whose entries take a byte or more.
  std::int64_t Count() { return Number(std::ssize(rest_) - 1); }
  std::string_view Text() { return Raw(Count()); }
  std::string_view Raw(std::size_t size) {
    if (size > rest_.size()) size = Fail();
    const std::string_view bytes = rest_.substr(0, size);
    rest_.remove_prefix(size);
    return bytes;
  }

  // For a fault that the caller finds. Returns `condition`.
  bool Require(bool condition) {
    if (!condition) Fail();
    return condition;
  }
  bool ok() const { return ok_; }
  std::string_view rest() const { return rest_; }

 private:
  std::int64_t Fail() {
    ok_ = false;
    rest_ = {};
    return 0;
  }

  std::string_view rest_;
  bool ok_ = true;
};

}  // namespace ahpack
