#include "ahpack/core/packing/settings.h"

#include <algorithm>

#include "ahpack/core/base/status.h"
#include "ahpack/core/base/text.h"
#include "ahpack/core/parameters/builtin.h"

namespace ahpack {
namespace {

using enum OptionalSetting::Unit;

constexpr std::int64_t kSecond = 1'000'000;
constexpr std::int64_t kTenYears = kSecond * 86'400 * 3653;

template <auto kMember>
std::int64_t& Limit(SessionSettings& settings) {
  return settings.packing.limits.*kMember;
}
template <auto kMember>
std::int64_t& Own(SessionSettings& settings) {
  return settings.*kMember;
}
std::int64_t& ExpectedItems(SessionSettings& settings) { return settings.packing.expected_items; }

constexpr std::array<OptionalSetting, 9> kOptionalSettings = {{
    {"max_open_bins", kCount, 1, 10'000'000, Limit<&BinLimits::max_open_bins>},
    {"max_items_per_bin", kCount, 1, 1'000'000'000, Limit<&BinLimits::max_items_per_bin>},
    {"seal_at", kSize, 1, kMaxCapacity, Limit<&BinLimits::seal_at>},
    {"max_wait", kMicroseconds, kSecond / 1000, kTenYears, Own<&SessionSettings::max_wait_micros>},
    {"item_overhead", kSize, 1, kMaxCapacity, Limit<&BinLimits::item_overhead>},
    {"size_multiple", kSize, 1, kMaxCapacity, Limit<&BinLimits::size_multiple>},
    {"expected_items", kCount, 1, kMaxCapacity, ExpectedItems},
    {"drop_shipped", kSwitch, 1, 1, Own<&SessionSettings::drop_shipped>},
    {"expire_after", kMicroseconds, kSecond, kTenYears, Own<&SessionSettings::expire_after_micros>},
}};

template <class... Args>
absl::Status BadSetting(fmt::format_string<Args...> format, Args&&... args) {
  return Error(absl::StatusCode::kInvalidArgument, "INVALID_SETTING", format,
               std::forward<Args>(args)...);
}

}  // namespace

std::string OptionalSetting::Show(std::int64_t value) const {
  if (unit == kSwitch) return value != 0 ? "true" : "false";
  std::string digits = std::to_string(value);
  if (unit != kMicroseconds) return digits;
  return (value < 0 ? "-" : "") + ShiftDecimalPoint(digits.substr(value < 0 ? 1 : 0), 6) + "s";
}

std::span<const OptionalSetting> OptionalSettings() { return kOptionalSettings; }

absl::Status CheckOptionalSettings(const SessionSettings& settings) {
  for (const OptionalSetting& setting : kOptionalSettings) {
    const std::int64_t value = setting.Get(settings);
    if (value != 0 && (value < setting.least || value > setting.most)) {
      return BadSetting("{} is {}, and must be from {} to {}, or 0 for none", setting.name,
                        setting.Show(value), setting.Show(setting.least),
                        setting.Show(setting.most));
    }
  }
  const BinLimits& limits = settings.packing.limits;
  const Size capacity = settings.packing.capacity;
  if (limits.seal_at > capacity)
    return BadSetting("seal_at is {}, which no bin of capacity {} reaches", limits.seal_at,
                      capacity);
  if (limits.Taken(1) > capacity) {
    return BadSetting(
        "with item_overhead {} and size_multiple {}, even an item of size 1 takes {}, above the "
        "capacity {}",
        limits.item_overhead, limits.size_multiple, limits.Taken(1), capacity);
  }
  if (settings.expire_after_micros != 0 && settings.expire_after_micros <= settings.max_wait_micros)
    return BadSetting(
        "expire_after must be longer than max_wait, or the session would go before its bins are "
        "sealed");
  return absl::OkStatus();
}

Policy DefaultPolicy(const SessionSettings& settings) {
  const auto is_set = [&](const OptionalSetting& setting) { return setting.Get(settings) != 0; };
  return std::ranges::any_of(kOptionalSettings, is_set) ? Policy::kGuardedForecast : Policy::kAh;
}

absl::Status CompleteSettings(SessionSettings& settings) {
  if (settings.decimal_places < 0 || settings.decimal_places > kMaxDecimalPlaces) {
    return Invalid("decimal_places is {}, and must be from 0 to {}", settings.decimal_places,
                   kMaxDecimalPlaces);
  }
  PackerOptions& packing = settings.packing;
  if (packing.parameters.empty()) packing.parameters = kDefaultParameters;
  AHPACK_TRY(FindParameterSet(packing.parameters).status());
  if (!UsesParameters(packing.policy)) packing.parameters.clear();
  if (IsGuarded(packing.policy) && !packing.max_ratio)
    packing.max_ratio = ParseRational(kDefaultMaxRatio).value();
  AHPACK_TRY(ProveGuarantee(packing).status());
  return CheckOptionalSettings(settings);
}

std::string FirstDifference(const SessionSettings& stored, const SessionSettings& wanted) {
  const PackerOptions& a = stored.packing;
  const PackerOptions& b = wanted.packing;
  if (stored.decimal_places != wanted.decimal_places)
    return fmt::format("decimal_places {}", stored.decimal_places);
  if (a.capacity != b.capacity) return fmt::format("capacity {}", a.capacity);
  if (a.policy != b.policy) return "policy " + PolicyName(a.policy);
  if (a.parameters != b.parameters) return "parameter set " + a.parameters;
  if (a.max_ratio != b.max_ratio) return "max_ratio " + DecimalAbove(a.max_ratio.value_or(0));
  if (a.allow_oversize != b.allow_oversize)
    return a.allow_oversize ? "oversize rule own-bin" : "oversize rule reject";
  for (const OptionalSetting& setting : kOptionalSettings) {
    if (setting.Get(stored) != setting.Get(wanted))
      return fmt::format("{} {}", setting.name, setting.Show(setting.Get(stored)));
  }
  return "";
}

}  // namespace ahpack
