#include "ahpack/client/input/names.h"

#include <absl/strings/ascii.h>

#include <algorithm>
#include <array>

#include "ahpack/client/input/lines.h"
#include "ahpack/core/base/text.h"

namespace ahpack {
namespace {

// Divides "user_id" and "userId" alike.
std::vector<std::string> NameParts(std::string_view name) {
  std::vector<std::string> parts;
  char before = ' ';
  for (const char c : name) {
    const bool is_letter = absl::ascii_isalpha(c) || !absl::ascii_isascii(c);
    if (is_letter && (before == ' ' || (absl::ascii_islower(before) && absl::ascii_isupper(c))))
      parts.emplace_back();
    if (is_letter) parts.back() += c;
    before = is_letter ? c : ' ';
  }
  return parts;
}

}  // namespace

bool SameName(std::string_view a, std::string_view b) {
  const auto fold = [](char c) { return c == ' ' || c == '-' ? '_' : absl::ascii_tolower(c); };
  return a == b || std::ranges::equal(Trim(a), Trim(b), {}, fold, fold);
}

bool IsOneOf(std::string_view name, std::initializer_list<std::string_view> names) {
  return std::ranges::any_of(names, [&](std::string_view known) { return SameName(name, known); });
}

bool IsSizeName(std::string_view name) {
  return IsOneOf(name, {"size", "sizes", "length", "lengths", "weight", "weights"});
}

bool IsMeasureName(std::string_view name) {
  return std::ranges::any_of(NameParts(name), [](const std::string& part) {
    return IsSizeName(part) ||
           IsOneOf(part, {"len", "bytes", "tokens", "kg", "duration", "seconds", "secs", "ms"});
  });
}

bool IsIdentifierName(std::string_view name) {
  const std::vector<std::string> parts = NameParts(name);
  if (parts.empty()) return Trim(name) == "#";
  return IsOneOf(parts.back(), {"id", "idx", "index", "unnamed", "label", "labels", "class",
                                "category", "year", "timestamp", "sku", "zip"}) ||
         (parts.size() == 1 && IsOneOf(parts[0], {"no", "nr", "row", "rank", "target", "date"}));
}

bool IsCountName(std::string_view name) {
  return IsOneOf(name, {"qty", "qty.", "quantity", "count", "pieces", "pcs", "copies", "demand",
                        "amount", "repeat", "n", "anzahl", "menge"});
}

bool IsTotalName(std::string_view name) {
  name = Trim(name);
  // Every cell comes here, so most must leave at once.
  if (name.size() < 3) return false;
  const std::array start = {absl::ascii_tolower(name[0]), absl::ascii_tolower(name[1])};
  if (std::string_view("to su gr ge in").find({start.data(), start.size()}) == name.npos)
    return false;
  for (const std::string_view word : {"total", "subtotal", "grand total", "gesamt", "insgesamt"}) {
    if (SameName(name.substr(0, word.size()), word)) return name.find_first_of("./") == name.npos;
  }
  return IsOneOf(name.substr(0, name.find_first_of(" :(")), {"sum", "summe", "summa"});
}

std::string QuoteAll(const std::vector<std::string>& names) {
  constexpr size_t kMostNames = 20;
  std::string list;
  for (size_t i = 0; i < std::min(names.size(), kMostNames); ++i)
    list += (i == 0 ? "" : ", ") + Quote(names[i]);
  return names.size() > kMostNames ? list + " and more" : list;
}

}  // namespace ahpack
