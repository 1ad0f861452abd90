#include "ahpack/core/packing/audit.h"

#include <algorithm>

#include "ahpack/core/ah/advanced_harmonic.h"
#include "ahpack/core/base/status.h"
#include "ahpack/core/guard/credits.h"
#include "ahpack/core/packing/engine.h"

namespace ahpack {
namespace {

using ItemAt = std::function<PackedItem(std::int64_t)>;

Rational LeastUnmatchedVolume(const Packer& packer, const AdvancedHarmonic& ah,
                              const ItemAt& item_at) {
  const Size capacity = packer.options().capacity;
  Size least_huge = capacity;
  for (std::int64_t i = 0, items = packer.totals().items; i < items; ++i) {
    const PackedItem item = item_at(i);
    if (item.size < least_huge && ah.IsUnmatchedHuge(item.bin)) least_huge = item.size;
  }
  return std::min(Fraction(least_huge, capacity), ah.LeastUnmatchedFixedVolume());
}

// Section 4.3.2, summed over AH's items.
Rational PaperWeight(const Packer& packer, const AdvancedHarmonic& ah, const ItemAt& item_at,
                     const WeightModel& model, size_t scenario, const Audit& audit) {
  const ParameterSet& parameters = model.parameters();
  const Size capacity = packer.options().capacity;
  const Classifier classify(ClassUppers(parameters, capacity));
  const Size least_of_weight_one = Ceil(audit.a * capacity);
  const Size largest_of_weight_u = capacity - least_of_weight_one;
  const Scenario& s = model.scenarios()[scenario];
  const size_t threshold_rank = MirrorRank(parameters, s.threshold);

  std::vector<std::int64_t> by_rank(parameters.classes().size());
  std::int64_t of_weight_one = 0;
  std::int64_t of_weight_w = 0;
  std::int64_t of_weight_v = 0;
  absl::int128 sand = 0;
  for (std::int64_t i = 0, items = packer.totals().items; i < items; ++i) {
    const PackedItem item = item_at(i);
    if (!ah.Owns(item.bin)) continue;
    if (2 * item.size > capacity) {
      ++(item.size >= least_of_weight_one ? of_weight_one : of_weight_w);
    } else if (const size_t rank = classify(item.size); rank == 0) {
      sand += item.size;
    } else {
      ++(s.large && rank == threshold_rank && item.size > largest_of_weight_u ? of_weight_v
                                                                              : by_rank[rank]);
    }
  }
  Rational weight = of_weight_one + of_weight_w * audit.witness.w + of_weight_v * audit.witness.v +
                    Fraction(sand, capacity) * model.SandDensity(scenario).At(audit.witness);
  for (size_t rank = 1; rank < by_rank.size(); ++rank) {
    weight +=
        by_rank[rank] * model.ClassWeight(scenario, MirrorRank(parameters, rank)).At(audit.witness);
  }
  return weight;
}

}  // namespace

absl::StatusOr<Audit> AuditPacking(const Packer& packer, const ItemAt& item) {
  if (!UsesParameters(packer.options().policy)) {
    return Error(absl::StatusCode::kFailedPrecondition, "POLICY_NOT_AUDITABLE",
                 "only ah and the guarded policies can be audited, not {}",
                 PolicyName(packer.options().policy));
  }
  AHPACK_ASSIGN(const FrozenAnalysis* analysis, FindFrozenAnalysis(packer.options().parameters));
  const AdvancedHarmonic* ah = packer.engine().advanced_harmonic();
  const Totals totals = packer.totals();

  Audit audit{.a = ah != nullptr ? LeastUnmatchedVolume(packer, *ah, item) : 1,
              .psi = AdditiveConstant(analysis->model.parameters()),
              .bins = totals.bins - totals.oversize_items};
  const std::vector<Scenario>& scenarios = analysis->model.scenarios();
  const size_t scenario =
      std::ranges::upper_bound(scenarios, Rational(1 - audit.a), {}, &Scenario::y) -
      scenarios.begin();
  audit.witness = analysis->witnesses[scenario];
  if (ah != nullptr)
    audit.total_weight = PaperWeight(packer, *ah, item, analysis->model, scenario, audit);
  const std::int64_t ah_bins = ah != nullptr ? ah->bin_count() : 0;
  audit.holds = ah_bins <= audit.total_weight + audit.psi;

  if (const Credits* credits = packer.engine().credits()) {
    const std::vector<Rational> balances = credits->Balances();
    const Rational least = std::ranges::min(balances);
    audit.allowance = kGuardAllowance;
    audit.total_weight += balances[scenario] + (audit.bins - ah_bins) - kGuardAllowance;
    audit.least_credit = least;
    audit.holds = audit.holds && least >= 0;
  }
  return audit;
}

}  // namespace ahpack
