// The guard lets any rule pack while the paper's weights pay for its bins, and hands an item to AH
// when they do not. Whatever the rule does, bins <= R(λ) × optimum + Ψ + kGuardAllowance,
// plus the excused bins.
// docs/guard.md has the proof.
#pragma once

#include <optional>

#include "ahpack/core/ah/placement_rules.h"
#include "ahpack/core/guard/credits.h"

namespace ahpack {

template <GuardedRule Rule>
class Guard {
 public:
  // `reuses_bins` is as for AdvancedHarmonic.
  Guard(const FrozenAnalysis& analysis, int floor, const RuleOptions& options, bool reuses_bins)
      : parameters_(analysis.model.parameters()),
        options_(options),
        reuses_bins_(reuses_bins),
        rule_(options),
        credits_(analysis, floor, options.capacity) {}

  Placement Place(Size size, BinId& next_bin) {
    Placement placement = rule_->TryPlace(size);
    if (placement.bin == kNoBin) {
      if (credits_.TryOpenBin(size) || (unused_cuts_ > 0 && UseCut(size)))
        return rule_->Open(size, next_bin++);
      placement = rule_->TryBestFit(size);
      if (placement.bin == kNoBin) return Overrule(size, next_bin);
    }
    credits_.AddWorth(size);
    return placement;
  }

  // For the rule's bins only. Each cut can later excuse one bin, so that a poor fill that the user
  // asked for never sends items to AH.
  KeyedBin Victim(BinId spared) { return rule_->Victim(spared); }
  void Remove(std::span<const KeyedBin> bins) {
    unused_cuts_ += std::ssize(bins);
    rule_->Remove(bins);
  }
  // Releases every bin, and keeps what an audit needs. No item may follow.
  void Finish() {
    rule_.emplace(options_);
    if (ah_) ah_->Finish();
  }

  void Save(ByteWriter& out) const {
    out.Number(unused_cuts_);
    credits_.Save(out);
    rule_->Save(out);
    out.Number(ah_ ? 1 : 0);
    if (ah_) ah_->Save(out);
  }
  void Load(ByteReader& in, SavedBins& saved) {
    unused_cuts_ = in.Number();
    credits_.Load(in);
    rule_->Load(in, saved);
    if (in.Number(1) == 1) Ah().Load(in, saved);
  }

  Credits& credits() { return credits_; }
  // Null until the guard first overrules, which on ordinary input is never.
  AdvancedHarmonic* advanced_harmonic() { return ah_.get(); }
  size_t MemoryUsage() const {
    return rule_->MemoryUsage() + credits_.MemoryUsage() + (ah_ ? ah_->MemoryUsage() : 0);
  }

 private:
  [[gnu::noinline]] bool UseCut(Size size) {
    --unused_cuts_;
    credits_.Excuse();
    return credits_.TryOpenBin(size);
  }

  AdvancedHarmonic& Ah() {
    if (!ah_)
      ah_ = std::make_unique<AdvancedHarmonic>(parameters_, options_.capacity, reuses_bins_);
    return *ah_;
  }

  Placement Overrule(Size size, BinId& next_bin) {
    credits_.AddSurplus(size);
    return Ah().Place(size, next_bin);
  }

  const ParameterSet& parameters_;
  RuleOptions options_;
  bool reuses_bins_;
  std::optional<Rule> rule_;  // Never empty.
  Credits credits_;
  std::int64_t unused_cuts_ = 0;
  std::unique_ptr<AdvancedHarmonic> ah_;
};

}  // namespace ahpack
