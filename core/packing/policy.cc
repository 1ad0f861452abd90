#include "ahpack/core/packing/policy.h"

#include "ahpack/core/analysis/frozen.h"
#include "ahpack/core/base/status.h"
#include "ahpack/core/base/text.h"
#include "ahpack/core/packing/settings.h"
#include "ahpack/core/rules/next_fit.h"

namespace ahpack {
namespace {

constexpr std::array<const char*, kPolicies.size()> kPolicyNames = {
    "ah",       "guarded-best-fit", "guarded-sum-of-squares", "best-fit", "first-fit",
    "next-fit", "harmonic",         "guarded-forecast"};

// Lee and Lee's bound for 6 < k <= 43: items just above 1/2, 1/3 and 1/7, then sand.
Guarantee HarmonicGuarantee() {
  const Rational sand = Fraction(1, 42) * Fraction(Harmonic::kClasses, Harmonic::kClasses - 1);
  return {1 + Fraction(1, 2) + Fraction(1, 6) + sand, Harmonic::kClasses - 1};
}

absl::Status CheckOptions(const PackerOptions& options) {
  if (options.capacity < 1 || options.capacity > kMaxCapacity) {
    return Error(absl::StatusCode::kInvalidArgument, "INVALID_CAPACITY",
                 "the capacity is {}, and must be from 1 to {} (2^53 - 1)", options.capacity,
                 kMaxCapacity);
  }
  if (options.policy == Policy::kGuardedSumOfSquares &&
      options.capacity > kMaxSumOfSquaresCapacity) {
    return Error(
        absl::StatusCode::kInvalidArgument, "INVALID_CAPACITY",
        "guarded-sum-of-squares takes a capacity of at most {}, not {}; use guarded-best-fit",
        kMaxSumOfSquaresCapacity, options.capacity);
  }
  if (options.max_ratio && !IsGuarded(options.policy)) {
    return Invalid("max_ratio applies to the guarded policies only, not to {}",
                   PolicyName(options.policy));
  }
  return CheckOptionalSettings({options});
}

}  // namespace

std::string PolicyName(Policy policy) { return kPolicyNames.at(static_cast<size_t>(policy)); }

absl::StatusOr<Policy> ParsePolicy(std::string_view name) {
  std::string known;
  for (const Policy policy : kPolicies) {
    if (PolicyName(policy) == name) return policy;
    known += (known.empty() ? "" : ", ") + PolicyName(policy);
  }
  return Error(absl::StatusCode::kInvalidArgument, "UNKNOWN_POLICY",
               "unknown policy {}; the policies are {}", Quote(name), known);
}

bool IsGuarded(Policy policy) {
  return policy == Policy::kGuardedBestFit || policy == Policy::kGuardedSumOfSquares ||
         policy == Policy::kGuardedForecast;
}

bool UsesParameters(Policy policy) { return policy == Policy::kAh || IsGuarded(policy); }

absl::StatusOr<Guarantee> ProveGuarantee(const PackerOptions& options) {
  AHPACK_TRY(CheckOptions(options));
  // A full bin is sealed, so items of size 0 can open one bin more than in the textbook rules.
  if (options.policy == Policy::kBestFit || options.policy == Policy::kFirstFit) {
    return Guarantee{Fraction(17, 10), 1};
  }
  if (options.policy == Policy::kNextFit) return Guarantee{2, 1};
  if (options.policy == Policy::kHarmonic) return HarmonicGuarantee();

  std::optional<Rational> max_ratio = options.max_ratio;
  if (IsGuarded(options.policy) && !max_ratio) max_ratio = ParseRational(kDefaultMaxRatio).value();
  AHPACK_ASSIGN(const FrozenAnalysis* analysis, FindFrozenAnalysis(options.parameters));
  AHPACK_ASSIGN(const FrozenBound bound, ProveFrozen(*analysis, max_ratio));
  return Guarantee{bound.ratio, bound.additive_constant, bound.floor};
}

}  // namespace ahpack
