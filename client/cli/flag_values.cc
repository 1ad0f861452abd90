#include "ahpack/client/cli/flag_values.h"

#include <absl/strings/ascii.h>

#include <algorithm>
#include <array>

#include "ahpack/client/input/options.h"
#include "ahpack/client/input/units.h"
#include "ahpack/core/base/status.h"
#include "ahpack/core/base/text.h"
#include "ahpack/proto/convert.h"

namespace ahpack::cli {
namespace {

struct TimeUnit {
  std::string_view name;
  std::int64_t micros;
};

constexpr std::array<TimeUnit, 7> kTimeUnits = {{{"d", 86'400'000'000},
                                                 {"h", 3'600'000'000},
                                                 {"m", 60'000'000},
                                                 {"min", 60'000'000},
                                                 {"s", 1'000'000},
                                                 {"ms", 1000},
                                                 {"us", 1}}};

std::string_view TakeWhile(std::string_view& text, std::string_view characters) {
  const std::string_view taken = text.substr(0, text.find_first_not_of(characters));
  text.remove_prefix(taken.size());
  return taken;
}

}  // namespace

absl::Status AsUsage(const absl::Status& status) {
  return WithDetail(status, kReasonKey, kUsageReason);
}

absl::StatusOr<std::optional<Rational>> NumberFlag(const char* flag, const std::string& text) {
  auto number = ParseField(flag, text);
  AHPACK_TRY(AsUsage(number.status()));
  return number;
}

absl::StatusOr<Decimal> SizeFlag(std::string_view flag, std::string_view text, DecimalMark mark) {
  if (text.empty()) return Decimal();
  const Quantity quantity = SplitUnit(text);
  if (quantity.bytes == 0 && IsNumber(quantity.number)) {
    const std::string stem = std::string(quantity.number) + absl::ascii_toupper(quantity.unit[0]);
    return AsUsage(
        Invalid("{0} is {1}, which has two meanings; write {2}B for powers of 1,000, or "
                "{2}iB for powers of 1,024",
                flag, Quote(text), stem));
  }
  // A point always works here.
  NumberReader reader(text.find(',') == text.npos ? DecimalMark::kPoint : mark);
  absl::StatusOr<Decimal> size = reader.ReadSize(text);
  AHPACK_TRY(AsUsage(Annotate(size.status(), flag)));
  return size;
}

absl::StatusOr<std::int64_t> CountFlag(std::string_view flag, std::string_view text) {
  if (text.empty()) return 0;
  absl::StatusOr<std::int64_t> count = NumberReader(DecimalMark::kPoint).ReadCount(text);
  AHPACK_TRY(AsUsage(Annotate(count.status(), flag)));
  return count;
}

absl::StatusOr<std::int64_t> DurationFlag(std::string_view flag, std::string_view text) {
  Rational micros;
  for (std::string_view rest = text == "0" ? "" : text; !rest.empty();) {
    const absl::StatusOr<Rational> number = ParseRational(TakeWhile(rest, "0123456789."));
    const auto* unit = std::ranges::find(kTimeUnits, TakeWhile(rest, "dhimnsu"), &TimeUnit::name);
    if (!number.ok() || unit == kTimeUnits.end()) {
      return AsUsage(
          Invalid("{} is {}; write a time with its unit, such as 500ms, 5s, 10m, 2h or 7d", flag,
                  Quote(text)));
    }
    micros += *number * unit->micros;
  }
  if (micros > INT64_MAX) return AsUsage(Invalid("{} is {}, which is too long", flag, Quote(text)));
  return Ceil(micros);
}

std::string DurationText(std::int64_t micros) {
  const auto* unit =
      std::ranges::find_if(kTimeUnits, [&](const TimeUnit& u) { return micros % u.micros == 0; });
  return fmt::format("{}{}", micros / unit->micros, unit->name);
}

}  // namespace ahpack::cli
