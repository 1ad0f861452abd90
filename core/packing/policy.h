// The packing policies, their settings and their guarantees.
#pragma once

#include <absl/status/statusor.h>

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "ahpack/core/base/limits.h"
#include "ahpack/core/base/rational.h"

namespace ahpack {

inline constexpr Size kMaxCapacity = (Size{1} << 53) - 1;
// Sum of Squares costs O(capacity) an item.
inline constexpr Size kMaxSumOfSquaresCapacity = 16384;
inline constexpr const char* kDefaultMaxRatio = "1.5875";

enum class Policy : std::uint8_t {
  kAh,
  kGuardedBestFit,
  kGuardedSumOfSquares,
  kBestFit,
  kFirstFit,
  kNextFit,
  kHarmonic,
  kGuardedForecast,
};

inline constexpr std::array kPolicies = {
    Policy::kAh,       Policy::kGuardedBestFit, Policy::kGuardedSumOfSquares,
    Policy::kBestFit,  Policy::kFirstFit,       Policy::kNextFit,
    Policy::kHarmonic, Policy::kGuardedForecast};

// "ah", "guarded-best-fit" and so on.
std::string PolicyName(Policy policy);
absl::StatusOr<Policy> ParsePolicy(std::string_view name);

bool IsGuarded(Policy policy);
// Whether the policy runs AH, alone or behind the guard.
bool UsesParameters(Policy policy);

struct PackerOptions {
  Size capacity = 0;
  Policy policy = Policy::kAh;
  // A built-in parameter set. The baselines ignore it.
  std::string parameters = "paper";
  // For the guarded policies only; kDefaultMaxRatio if absent.
  std::optional<Rational> max_ratio;
  // Gives an item above the capacity a sealed bin of its own, instead of refusing its batch.
  bool allow_oversize = false;
  BinLimits limits;
  // About how many items will come; 0 for unknown. Only guarded-forecast uses it.
  std::int64_t expected_items = 0;
};

// On every input, bins <= ratio × optimum + additive_constant. Oversize items are left out.
struct Guarantee {
  Rational ratio;
  std::int64_t additive_constant = 0;
  // The guard's λ in thousandths; 0 for other policies.
  int floor = 0;
};

// Validates `options` and proves their guarantee; the baselines' are the published ones. The first
// call for a parameter set and max_ratio takes a few tenths of a second. Thread-safe.
absl::StatusOr<Guarantee> ProveGuarantee(const PackerOptions& options);

}  // namespace ahpack
