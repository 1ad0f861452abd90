// The forecast's arithmetic: whole numbers only, so that every machine and compiler decides alike.
// The approximations are part of the rule's decisions, and so are frozen with them.
#pragma once

#include <absl/numeric/int128.h>

#include <algorithm>
#include <bit>
#include <cstdint>

namespace ahpack::forecast {

// A number with 32 fractional bits.
using Fixed = std::int64_t;
inline constexpr int kPoint = 32;
inline constexpr Fixed kOne = Fixed{1} << kPoint;

constexpr Fixed Whole(std::int64_t number) { return number * kOne; }
constexpr Fixed Thousandths(std::int64_t number) { return number * kOne / 1000; }
constexpr int Floor(Fixed number) { return static_cast<int>(number >> kPoint); }

// Stores a Fixed in half the space, with `kBits` fractional bits. It must be below 2^(31 - kBits).
template <int kBits>
class Narrow {
 public:
  Narrow() = default;
  // NOLINTBEGIN(google-explicit-constructor): it stands in for a Fixed.
  Narrow(Fixed number) : bits_(static_cast<std::int32_t>(number >> (kPoint - kBits))) {}
  operator Fixed() const { return Fixed{bits_} << (kPoint - kBits); }
  // NOLINTEND(google-explicit-constructor)

  std::int64_t bits() const { return bits_; }

 private:
  std::int32_t bits_ = 0;
};

inline Fixed Times(Fixed a, Fixed b) { return static_cast<Fixed>((absl::int128{a} * b) >> kPoint); }

// part / whole, to 31 bits or so, for 0 <= part <= whole in any one unit. 0 / 0 is 0.
inline Fixed Fraction(std::int64_t part, std::int64_t whole) {
  const auto divisor = static_cast<std::uint64_t>(whole);
  if (divisor == 0) return 0;
  const int excess = static_cast<int>(std::bit_width(divisor >> 31));
  return static_cast<Fixed>((static_cast<std::uint64_t>(part >> excess) << kPoint) /
                            (divisor >> excess));
}

// Within 0.008. Anything below 2^-32 counts as that.
inline Fixed Log2(Fixed number) {
  const auto bits = static_cast<std::uint64_t>(std::max<Fixed>(number, 1));
  const int zeros = std::countl_zero(bits);
  const auto rest = static_cast<Fixed>((bits << zeros << 1) >> kPoint);
  return Whole(31 - zeros) + rest + Times(Times(rest, kOne - rest), Thousandths(347));
}

// Within 0.3%. The power is first brought into [-32, `most`], and `most` is below 30.
inline Fixed Exp2(Fixed power, int most) {
  power = std::clamp(power, Whole(-kPoint), Whole(most));
  const auto whole = static_cast<int>(power >> kPoint);
  const Fixed rest = power & (kOne - 1);
  const Fixed mantissa = kOne + rest - Times(Times(rest, kOne - rest), Thousandths(340));
  return whole >= 0 ? mantissa << whole : mantissa >> -whole;
}

// The factor that a constant stands for.
inline Fixed Factor(int constant) { return Exp2(Thousandths(constant), 20); }

// The logarithm of a number raised to a constant.
inline Fixed Power(Fixed logarithm, int constant) { return logarithm * constant / 1000; }

}  // namespace ahpack::forecast
