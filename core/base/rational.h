// Exact fractions and their text forms.
#pragma once

#include <absl/numeric/int128.h>
#include <absl/status/statusor.h>
#include <gmpxx.h>

#include <cstdint>
#include <string>
#include <string_view>

namespace ahpack {

// Never bind GMP arithmetic to `auto`: it yields an expression that refers to its operands.
using Rational = mpq_class;

// The most digits in a numerator or denominator that a caller may send.
inline constexpr int kMaxDigits = 40;

// Reads "3/7", "12", "0.25" or "2.5e-3" exactly.
absl::StatusOr<Rational> ParseRational(std::string_view text, int max_digits = kMaxDigits);

Rational Fraction(absl::int128 numerator, absl::int128 denominator = 1);

// The result must fit 64 bits.
std::int64_t Floor(const Rational& value);
std::int64_t Ceil(const Rational& value);

// "3/7", or "12" for a whole number.
std::string ToString(const Rational& value);

// A value of at least 0 with at most `places` decimals, rounded up so that a bound stays a bound.
std::string DecimalAbove(const Rational& value, int places = 8);

}  // namespace ahpack
