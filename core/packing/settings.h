// All that is fixed when a session is created.
//
// The optional settings are the rows of one table. Their checks, their comparison, their stored
// form and their API fields all go by it, so a new one needs a member, a row and a field of that
// name in CreateSessionRequest and Session.
#pragma once

#include <span>

#include "ahpack/core/packing/policy.h"

namespace ahpack {

inline constexpr int kMaxDecimalPlaces = 18;

struct SessionSettings {
  PackerOptions packing;
  int decimal_places = 0;
  std::int64_t max_wait_micros = 0;
  std::int64_t expire_after_micros = 0;
  std::int64_t drop_shipped = 0;
};

// A whole number, which is 0 when the setting is off.
struct OptionalSetting {
  enum class Unit : std::uint8_t { kCount, kSize, kMicroseconds, kSwitch };

  // As in the API and the store. The flag has hyphens in place of the underscores.
  const char* name;
  Unit unit;
  std::int64_t least;
  std::int64_t most;
  std::int64_t& (*member)(SessionSettings&);

  std::int64_t Get(SessionSettings settings) const { return member(settings); }
  // Such as "8", "1.5s" or "true".
  std::string Show(std::int64_t value) const;
};

std::span<const OptionalSetting> OptionalSettings();

// Refuses an optional setting that is negative, absurd or at odds with another, with the reason
// INVALID_SETTING.
absl::Status CheckOptionalSettings(const SessionSettings& settings);

// For a request that names none: ah, unless it has an optional setting.
Policy DefaultPolicy(const SessionSettings& settings);

// Checks the settings and fills in their defaults, so that a later release may change those for new
// sessions only.
absl::Status CompleteSettings(SessionSettings& settings);

// The first setting that differs, with its value in `stored`; or "".
std::string FirstDifference(const SessionSettings& stored, const SessionSettings& wanted);

}  // namespace ahpack
