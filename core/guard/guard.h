// The guard lets any rule pack while the paper's weights pay for its bins, and hands an item to AH
// when they do not. Whatever the rule does, bins <= R(λ) × optimum + Ψ + kGuardAllowance.
// docs/guard.md has the proof.
#pragma once

#include <optional>

#include "ahpack/core/ah/advanced_harmonic.h"
#include "ahpack/core/guard/credits.h"

namespace ahpack {

// A rule keeps bins of its own. The Try functions place the item in one of them, or change nothing
// and return kNoBin.
template <class T>
concept GuardedRule = std::constructible_from<T, Size> && requires(T rule, Size size, BinId bin) {
  // The bin that the rule wants, unless that is a new one.
  { rule.TryPlace(size) } -> std::same_as<Placement>;
  // The fullest bin that fits.
  { rule.TryBestFit(size) } -> std::same_as<Placement>;
  { rule.Open(size, bin) } -> std::same_as<Placement>;
  { rule.MemoryUsage() } -> std::same_as<size_t>;
};

template <GuardedRule Rule>
class Guard {
 public:
  Guard(const FrozenAnalysis& analysis, int floor, Size capacity)
      : parameters_(analysis.model.parameters()),
        capacity_(capacity),
        rule_(capacity),
        credits_(analysis, floor, capacity) {}

  Placement Place(Size size, BinId& next_bin) {
    Placement placement = rule_.TryPlace(size);
    if (placement.bin == kNoBin) {
      if (credits_.TryOpenBin(size)) return rule_.Open(size, next_bin++);
      placement = rule_.TryBestFit(size);
      if (placement.bin == kNoBin) return Overrule(size, next_bin);
    }
    credits_.AddWorth(size);
    return placement;
  }

  const Credits& credits() const { return credits_; }
  // Null until the guard first overrules, which on ordinary input is never.
  const AdvancedHarmonic* advanced_harmonic() const { return ah_.get(); }
  size_t MemoryUsage() const {
    return rule_.MemoryUsage() + credits_.MemoryUsage() + (ah_ ? ah_->MemoryUsage() : 0);
  }

 private:
  Placement Overrule(Size size, BinId& next_bin) {
    if (!ah_) ah_ = std::make_unique<AdvancedHarmonic>(parameters_, capacity_);
    credits_.AddSurplus(size);
    return ah_->Place(size, next_bin);
  }

  const ParameterSet& parameters_;
  Size capacity_;
  Rule rule_;
  Credits credits_;
  std::unique_ptr<AdvancedHarmonic> ah_;
};

}  // namespace ahpack
