#include "ahpack/core/base/rational.h"

#include <absl/strings/numbers.h>

#include <algorithm>

#include "ahpack/core/base/status.h"
#include "ahpack/core/base/text.h"

namespace ahpack {
namespace {

mpz_class PowerOfTen(int exponent) {
  mpz_class power;
  mpz_ui_pow_ui(power.get_mpz_t(), 10, exponent);
  return power;
}

mpz_class ToInteger(absl::int128 value) {
  mpz_class result = absl::Int128High64(value);
  result <<= 64;
  return result + absl::Int128Low64(value);
}

mpz_class CeilInteger(const Rational& value) {
  mpz_class result;
  mpz_cdiv_q(result.get_mpz_t(), value.get_num_mpz_t(), value.get_den_mpz_t());
  return result;
}

}  // namespace

absl::StatusOr<Rational> ParseRational(std::string_view text, int max_digits) {
  std::string_view rest = text;
  const bool negative = rest.starts_with('-');
  if (negative || rest.starts_with('+')) rest.remove_prefix(1);

  std::string numerator;
  std::string denominator = "1";
  int exponent = 0;
  bool well_formed = true;
  if (const size_t slash = rest.find('/'); slash != std::string_view::npos) {
    numerator = rest.substr(0, slash);
    denominator = rest.substr(slash + 1);
  } else {
    if (const size_t e = rest.find_first_of("eE"); e != std::string_view::npos) {
      well_formed = absl::SimpleAtoi(std::string(rest.substr(e + 1)), &exponent);
      rest = rest.substr(0, e);
    }
    numerator = rest;
    if (const size_t point = rest.find('.'); point != std::string_view::npos) {
      numerator.erase(point, 1);
      denominator.append(numerator.size() - point, '0');
    }
  }
  if (!well_formed || !IsDigits(numerator) || !IsDigits(denominator)) {
    return Invalid("{} is not a fraction or a decimal number", Quote(text));
  }
  if (std::ssize(numerator) + std::max(exponent, 0) > max_digits ||
      std::ssize(denominator) - std::min(exponent, 0) > max_digits) {
    return Invalid("{} is over the limit of {} digits", Quote(text), max_digits);
  }
  const mpz_class divisor(denominator, 10);
  if (divisor == 0) return Invalid("{} divides by zero", Quote(text));
  Rational value(mpz_class(numerator, 10) * PowerOfTen(std::max(exponent, 0)),
                 divisor * PowerOfTen(std::max(-exponent, 0)));
  value.canonicalize();
  return negative ? Rational(-value) : value;
}

Rational Fraction(absl::int128 numerator, absl::int128 denominator) {
  Rational value(ToInteger(numerator), ToInteger(denominator));
  value.canonicalize();
  return value;
}

std::int64_t Floor(const Rational& value) {
  mpz_class result;
  mpz_fdiv_q(result.get_mpz_t(), value.get_num_mpz_t(), value.get_den_mpz_t());
  return result.get_si();
}

std::int64_t Ceil(const Rational& value) { return CeilInteger(value).get_si(); }

std::string ToString(const Rational& value) { return value.get_str(); }

std::string DecimalAbove(const Rational& value, int places) {
  return ShiftDecimalPoint(CeilInteger(value * PowerOfTen(places)).get_str(), places);
}

}  // namespace ahpack
