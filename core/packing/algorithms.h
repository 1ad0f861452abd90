// The algorithm behind each policy.
#pragma once

#include "ahpack/core/base/status.h"
#include "ahpack/core/guard/guard.h"
#include "ahpack/core/packing/policy.h"
#include "ahpack/core/rules/best_fit.h"
#include "ahpack/core/rules/first_fit.h"
#include "ahpack/core/rules/forecast.h"
#include "ahpack/core/rules/next_fit.h"
#include "ahpack/core/rules/sum_of_squares.h"

namespace ahpack {

// An algorithm places one size from 0 to the capacity. To open a bin it takes the handle
// `next_bin++`, at most once an item, so that several algorithms can share one numbering.
template <class T>
concept Algorithm = requires(T algorithm, Size size, BinId& next_bin) {
  { algorithm.Place(size, next_bin) } -> std::same_as<Placement>;
  { algorithm.MemoryUsage() } -> std::same_as<size_t>;
};

template <class T>
concept Guarded = requires(T algorithm) { algorithm.credits(); };

template <Algorithm T>
AdvancedHarmonic* AhOf([[maybe_unused]] T& algorithm) {
  if constexpr (std::same_as<T, AdvancedHarmonic>) return &algorithm;
  if constexpr (Guarded<T>) return algorithm.advanced_harmonic();
  return nullptr;
}

template <Algorithm T>
Credits* CreditsOf([[maybe_unused]] T& algorithm) {
  if constexpr (Guarded<T>) return &algorithm.credits();
  return nullptr;
}

inline RuleOptions RuleOptionsOf(const PackerOptions& options) {
  return {options.capacity, options.limits, options.expected_items};
}

// Makes For<T> from `options` and the arguments of T, the policy's algorithm.
template <class Base, template <Algorithm> class For>
absl::StatusOr<std::unique_ptr<Base>> MakeEngine(const PackerOptions& options, int floor,
                                                 bool reuses_bins) {
  const RuleOptions rule = RuleOptionsOf(options);
  const FrozenAnalysis* analysis = nullptr;
  if (UsesParameters(options.policy)) {
    AHPACK_ASSIGN(analysis, FindFrozenAnalysis(options.parameters));
  }
  switch (options.policy) {
    case Policy::kAh:
      return std::make_unique<For<AdvancedHarmonic>>(options, analysis->model.parameters(),
                                                     options.capacity, reuses_bins);
    case Policy::kGuardedBestFit:
      return std::make_unique<For<Guard<BestFit>>>(options, *analysis, floor, rule, reuses_bins);
    case Policy::kGuardedSumOfSquares:
      return std::make_unique<For<Guard<SumOfSquares>>>(options, *analysis, floor, rule,
                                                        reuses_bins);
    case Policy::kGuardedForecast:
      return std::make_unique<For<Guard<Forecast>>>(options, *analysis, floor, rule, reuses_bins);
    case Policy::kBestFit:
      return std::make_unique<For<BestFit>>(options, rule);
    case Policy::kFirstFit:
      return std::make_unique<For<FirstFit>>(options, rule);
    case Policy::kNextFit:
      return std::make_unique<For<NextFit>>(options, rule);
    case Policy::kHarmonic:
      return std::make_unique<For<Harmonic>>(options, rule);
  }
  return Invalid("unknown policy");
}

}  // namespace ahpack
