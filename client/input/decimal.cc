#include "ahpack/client/input/decimal.h"

#include <absl/numeric/int128.h>
#include <absl/strings/str_replace.h>
#include <gmpxx.h>

#include <charconv>

#include "ahpack/client/input/units.h"
#include "ahpack/core/base/status.h"
#include "ahpack/core/base/text.h"

namespace ahpack {

// digits × 10^exponent, with no zero at either end of the digits.
struct Numeral {
  bool negative = false;
  std::string digits;
  std::int64_t exponent = 0;

  bool operator==(const Numeral&) const = default;
};

namespace {

constexpr const char* kAmbiguousNumber = "AMBIGUOUS_NUMBER";

absl::int128 PowerOfTen(int exponent) {
  absl::int128 power = 1;
  while (exponent-- > 0) power *= 10;
  return power;
}

// The common case, quickly.
std::optional<Decimal> ReadWhole(std::string_view text) {
  if (text.size() > kMostPlaces || !IsDigits(text)) return std::nullopt;
  Decimal whole;
  std::from_chars(text.data(), text.data() + text.size(), whole.units);
  return whole;
}

bool TakeSign(std::string_view& text) {
  const bool negative = text.starts_with('-');
  if (negative || text.starts_with('+')) text.remove_prefix(1);
  return negative;
}

// The digits of a whole part, which may be in groups of three.
std::optional<std::string> Ungroup(std::string_view text, const char* separator) {
  const std::string marked = absl::StrReplaceAll(
      std::string(text), {{separator, "'"}, {"\u00A0", "'"}, {"\u202F", "'"}, {"\u2019", "'"}});
  const std::vector<std::string_view> groups = Split(marked, '\'');
  if (groups.size() > 1 && (groups[0].size() > 3 || marked[0] == '0')) return std::nullopt;
  std::string digits;
  for (const std::string_view group : groups) {
    if (!IsDigits(group) || (!digits.empty() && group.size() != 3)) return std::nullopt;
    digits += group;
  }
  return digits;
}

std::optional<Numeral> ParseNumeral(std::string_view text, DecimalMark mark) {
  Numeral numeral{.negative = TakeSign(text)};
  const size_t e = text.find_first_of("eE");
  if (e != std::string_view::npos) {
    std::string_view exponent = text.substr(e + 1);
    const bool down = TakeSign(exponent);
    if (!IsDigits(exponent) || exponent.size() > 9) return std::nullopt;
    numeral.exponent = std::stoll(std::string(exponent)) * (down ? -1 : 1);
    text = text.substr(0, e);
  }
  const size_t at = std::min(text.find(mark == DecimalMark::kComma ? ',' : '.'), text.size());
  const std::string_view fraction = text.substr(std::min(at + 1, text.size()));
  const auto whole = Ungroup(text.substr(0, at), mark == DecimalMark::kComma ? "." : ",");
  if ((!whole && (at > 0 || fraction.empty())) || (!fraction.empty() && !IsDigits(fraction)))
    return std::nullopt;
  // Nobody groups the digits before an exponent.
  if (e != std::string_view::npos && whole && whole->size() != at) return std::nullopt;
  std::string digits = whole.value_or("") + std::string(fraction);
  digits.erase(0, digits.find_first_not_of('0'));
  if (digits.empty()) return Numeral();
  numeral.digits = digits.substr(0, digits.find_last_not_of('0') + 1);
  numeral.exponent += std::ssize(digits) - std::ssize(numeral.digits) - std::ssize(fraction);
  return numeral;
}

void SetDigits(Numeral& numeral, const mpz_class& value) {
  numeral.digits = value.get_str();
  const size_t kept = numeral.digits.find_last_not_of('0') + 1;
  numeral.exponent += std::ssize(numeral.digits) - static_cast<std::int64_t>(kept);
  numeral.digits.resize(kept);
}

void RoundUp(Numeral& numeral, int places) {
  const std::int64_t extra = -numeral.exponent - places;
  if (extra <= 0) return;
  const std::int64_t kept = std::max<std::int64_t>(std::ssize(numeral.digits) - extra, 0);
  numeral.exponent = -places;
  // The last digit is never 0, so something is always cut off.
  SetDigits(numeral, mpz_class("0" + numeral.digits.substr(0, kept), 10) + 1);
}

absl::StatusOr<Decimal> ToDecimal(const Numeral& numeral, std::string_view text,
                                  std::string_view advice = "") {
  if (numeral.negative) return Invalid("{} is negative", Quote(text));
  if (-numeral.exponent > kMostPlaces)
    return Invalid("{} has more than {} decimal places{}", Quote(text), kMostPlaces, advice);
  const std::int64_t zeros = std::max<std::int64_t>(numeral.exponent, 0);
  if (std::ssize(numeral.digits) + zeros > kMostPlaces)
    return Invalid("{} has more than {} digits{}", Quote(text), kMostPlaces,
                   zeros > 0 ? "" : advice);
  return Decimal{std::stoll("0" + numeral.digits + std::string(zeros, '0')),
                 static_cast<int>(zeros - numeral.exponent)};
}

}  // namespace

std::optional<std::int64_t> Decimal::Scale(int target) const {
  if (target == places) return units;
  if (target < places) return std::nullopt;
  const absl::int128 scaled = units * PowerOfTen(target - places);
  return scaled > INT64_MAX ? std::nullopt : std::optional(static_cast<std::int64_t>(scaled));
}

std::string Decimal::ToString() const { return InUnits(units, places); }

double Decimal::Approximate() const {
  return static_cast<double>(units) / static_cast<double>(PowerOfTen(places));
}

bool Decimal::operator<(const Decimal& other) const {
  return units * PowerOfTen(other.places - places) <
         other.units * PowerOfTen(places - other.places);
}

std::string InUnits(std::int64_t size, int places) {
  return ShiftDecimalPoint(std::to_string(size), places);
}

bool IsNumber(std::string_view text) {
  return ParseNumeral(text, DecimalMark::kPoint) || ParseNumeral(text, DecimalMark::kComma);
}

bool IsSize(std::string_view text) { return IsNumber(SplitUnit(text).number); }

absl::StatusOr<Decimal> NumberReader::Read(std::string_view text) {
  if (const std::optional<Decimal> whole = ReadWhole(text)) return *whole;
  AHPACK_ASSIGN(const Numeral numeral, Parse(text));
  return ToDecimal(numeral, text);
}

absl::StatusOr<Decimal> NumberReader::ReadSize(std::string_view text, std::optional<int> places) {
  if (const std::optional<Decimal> whole = ReadWhole(text)) return *whole;
  Quantity quantity = SplitUnit(text);
  if (!quantity.unit.empty() && !IsNumber(quantity.number)) quantity = {text};
  if (quantity.bytes == 0) {
    return Invalid(
        "{} is rounded, and its unit {} may count in 1,000s or 1,024s; list exact bytes, as "
        "`du -b` and `ls -l` do",
        Quote(text), quantity.unit);
  }
  AHPACK_ASSIGN(Numeral numeral, Parse(quantity.number));
  if (quantity.bytes > 1 && !numeral.digits.empty())
    SetDigits(numeral, mpz_class(numeral.digits, 10) * quantity.bytes);
  if (places) RoundUp(numeral, *places);
  return ToDecimal(numeral, text, "; --round-up rounds sizes to --decimals");
}

absl::StatusOr<Numeral> NumberReader::Parse(std::string_view text) {
  if (mark_ != DecimalMark::kUnknown) {
    if (const auto numeral = ParseNumeral(text, mark_)) return *numeral;
    if (!IsNumber(text)) return Invalid("{} is not a number", Quote(text));
    return Invalid("{} is not a number where the decimal mark is a {} (--decimal-mark)",
                   Quote(text), mark_ == DecimalMark::kPoint ? "point" : "comma");
  }
  const auto by_point = ParseNumeral(text, DecimalMark::kPoint);
  const auto by_comma = ParseNumeral(text, DecimalMark::kComma);
  if (by_point && by_point == by_comma) return *by_point;
  if (by_point && (!by_comma || (!doubt_points_ && text.find(',') == std::string_view::npos))) {
    mark_ = DecimalMark::kPoint;
    return *by_point;
  }
  if (!by_comma) return Invalid("{} is not a number", Quote(text));
  if (!by_point) {
    mark_ = DecimalMark::kComma;
    return *by_comma;
  }
  if (skip_ambiguous_) return Numeral();
  return Error(absl::StatusCode::kInvalidArgument, kAmbiguousNumber,
               "{} is ambiguous: its mark may start decimals or group thousands; give "
               "--decimal-mark point or --decimal-mark comma",
               Quote(text));
}

absl::StatusOr<std::int64_t> NumberReader::ReadCount(std::string_view text) {
  AHPACK_ASSIGN(const Decimal count, Read(text));
  if (count.places > 0) return Invalid("the count {} is not a whole number", Quote(text));
  return count.units;
}

bool IsAmbiguousNumber(const absl::Status& status) { return Reason(status) == kAmbiguousNumber; }

}  // namespace ahpack
