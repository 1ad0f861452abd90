// Lists of numbers from 0 up, each in the same few bytes, least significant first. They encode
// several times faster than varints, whose lengths a processor cannot predict.
#pragma once

#include <endian.h>

#include <algorithm>
#include <bit>
#include <cstdint>
#include <cstring>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace ahpack {

inline std::string EncodeFixedWidth(std::span<const std::int64_t> numbers) {
  std::uint64_t bits = 1;
  for (const std::int64_t number : numbers) bits |= number;
  const size_t width = (std::bit_width(bits) + 7) / 8;
  // Each write is a whole word, so the last needs room to spill into.
  std::string bytes(numbers.size() * width + sizeof(bits), '\0');
  for (char* next = bytes.data(); const std::int64_t number : numbers) {
    const std::uint64_t word = htole64(number);
    std::memcpy(next, &word, sizeof(word));
    next += width;
  }
  bytes.resize(numbers.size() * width);
  return bytes;
}

// Empty if `bytes` cannot hold `count` numbers.
inline std::vector<std::int64_t> DecodeFixedWidth(std::string_view bytes, size_t count) {
  const size_t width = count == 0 ? 0 : bytes.size() / count;
  if (width == 0 || width > sizeof(std::int64_t) || width * count != bytes.size()) return {};
  std::vector<std::int64_t> numbers(count);
  const std::uint64_t mask = ~std::uint64_t{0} >> (64 - 8 * width);
  for (size_t i = 0, at = 0; i < count; ++i, at += width) {
    std::uint64_t word = 0;
    // A whole word is one instruction.
    at + sizeof(word) <= bytes.size() ? std::memcpy(&word, &bytes[at], sizeof(word))
                                      : std::memcpy(&word, &bytes[at], width);
    numbers[i] = static_cast<std::int64_t>(le64toh(word) & mask);
  }
  return numbers;
}

}  // namespace ahpack
