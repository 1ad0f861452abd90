#include "ahpack/core/base/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <cstdint>
#include <cstring>

namespace ahpack {
namespace {

struct Character {
  char32_t code = 0;
  size_t length = 0;  // 0 if the bytes are not UTF-8.
};

Character FirstCharacter(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  if (lead < 0x80) return {lead, 1};
  const size_t length = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
  if (lead < 0xC2 || lead > 0xF4 || text.size() < length) return {};
  char32_t code = lead & (0x7FU >> length);
  for (size_t i = 1; i < length; ++i) {
    if ((text[i] & 0xC0) != 0x80) return {};
    code = code << 6 | (text[i] & 0x3F);
  }
  const bool overlong = (length == 3 && code < 0x800) || (length == 4 && code < 0x10000);
  if (overlong || code > 0x10FFFF || (code >= 0xD800 && code < 0xE000)) return {};
  return {code, length};
}

bool IsControl(char32_t code) {
  return code < 0x20 || (code >= 0x7F && code < 0xA0) || (code >= 0x2028 && code <= 0x202E) ||
         (code >= 0x2066 && code <= 0x2069);
}

}  // namespace

bool IsDigits(std::string_view text) {
  return !text.empty() && std::ranges::all_of(text, [](char c) { return c >= '0' && c <= '9'; });
}

bool IsUtf8(std::string_view text) {
  // Most text is ASCII, which passes eight bytes at a time.
  if (std::uint64_t word = 0; text.size() >= sizeof(word)) {
    std::uint64_t bits = 0;
    std::memcpy(&bits, &text[text.size() - sizeof(word)], sizeof(word));
    for (size_t at = 0; at + sizeof(word) < text.size(); at += sizeof(word), bits |= word)
      std::memcpy(&word, &text[at], sizeof(word));
    if ((bits & 0x8080808080808080) == 0) return true;
  }
  while (!text.empty()) {
    const size_t length = FirstCharacter(text).length;
    if (length == 0) return false;
    text.remove_prefix(length);
  }
  return true;
}

std::string Printable(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    const Character character = FirstCharacter(text);
    const std::string_view bytes = text.substr(0, std::max<size_t>(character.length, 1));
    if (character.length > 0 && !IsControl(character.code)) {
      result += bytes;
    } else {
      for (const char byte : bytes) result += fmt::format("\\x{:02x}", byte & 0xFF);
    }
    text.remove_prefix(bytes.size());
  }
  return result;
}

std::string Quote(std::string_view text) {
  constexpr size_t kLongest = 64;
  return fmt::format("\"{}{}\"", Printable(text.substr(0, kLongest)),
                     text.size() > kLongest ? "..." : "");
}

std::string JsonString(std::string_view text) {
  std::string result = "\"";
  while (!text.empty()) {
    const Character character = FirstCharacter(text);
    if (character.length == 0 || IsControl(character.code)) {
      result +=
          fmt::format("\\u{:04x}", character.length == 0 ? 0xFFFD : std::uint32_t{character.code});
    } else {
      if (text[0] == '"' || text[0] == '\\') result += '\\';
      result += text.substr(0, character.length);
    }
    text.remove_prefix(std::max<size_t>(character.length, 1));
  }
  return result + '"';
}

std::string_view WithoutByteOrderMark(std::string_view text) {
  constexpr std::string_view kMark = "\xEF\xBB\xBF";
  return text.substr(text.starts_with(kMark) ? kMark.size() : 0);
}

std::string ShiftDecimalPoint(std::string digits, int places) {
  if (places == 0) return digits;
  if (std::ssize(digits) <= places) digits.insert(0, places + 1 - digits.size(), '0');
  digits.insert(digits.size() - places, 1, '.');
  digits.erase(digits.find_last_not_of('0') + 1);
  if (digits.back() == '.') digits.pop_back();
  return digits;
}

std::vector<std::string_view> Split(std::string_view text, char delimiter) {
  std::vector<std::string_view> parts;
  for (size_t end = text.find(delimiter); end != std::string_view::npos;
       end = text.find(delimiter)) {
    parts.push_back(text.substr(0, end));
    text.remove_prefix(end + 1);
  }
  parts.push_back(text);
  return parts;
}

}  // namespace ahpack
