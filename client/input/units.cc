#include "ahpack/client/input/units.h"

#include <absl/strings/ascii.h>

#include <optional>

#include "ahpack/client/input/lines.h"
#include "ahpack/client/input/names.h"

namespace ahpack {
namespace {

std::optional<std::int64_t> BytesIn(std::string_view unit) {
  if (IsOneOf(unit, {"b", "byte", "bytes"})) return 1;
  const size_t prefix =
      unit.empty() ? unit.npos : std::string_view("KMGTP").find(absl::ascii_toupper(unit[0]));
  if (prefix == unit.npos) return std::nullopt;
  const std::string_view rest = unit.substr(1);
  // A small g, m or t is likelier to be grams, metres or tonnes.
  if (rest.empty() && (absl::ascii_isupper(unit[0]) || unit[0] == 'k')) return 0;
  if (!IsOneOf(rest, {"b", "ib", "i"})) return std::nullopt;
  std::int64_t bytes = 1;
  for (size_t i = 0; i <= prefix; ++i) bytes *= SameName(rest, "b") ? 1000 : 1024;
  return bytes;
}

}  // namespace

Quantity SplitUnit(std::string_view text) {
  size_t start = text.size();
  while (start > 0 && absl::ascii_isalpha(text[start - 1])) --start;
  const std::string_view unit = text.substr(start);
  const std::optional<std::int64_t> bytes = unit.empty() ? std::nullopt : BytesIn(unit);
  return bytes ? Quantity{Trim(text.substr(0, start)), unit, *bytes} : Quantity{text};
}

Dimension DimensionOf(std::string_view word) {
  if (IsOneOf(word, {"mg", "g", "kg", "oz", "lb", "lbs"})) return Dimension::kMass;
  if (IsOneOf(word, {"mm", "cm", "m", "km", "in", "ft"})) return Dimension::kLength;
  if (IsOneOf(word, {"ns", "us", "ms", "s", "sec", "min", "h"})) return Dimension::kTime;
  return BytesIn(word).value_or(0) > 0 ? Dimension::kBytes : Dimension::kNone;
}

}  // namespace ahpack
