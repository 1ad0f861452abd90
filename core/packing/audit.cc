#include "ahpack/core/packing/audit.h"

#include <algorithm>

#include "ahpack/core/ah/advanced_harmonic.h"
#include "ahpack/core/base/status.h"
#include "ahpack/core/guard/credits.h"

namespace ahpack {

ItemTally::ItemTally(const PackerOptions& options)
    : classify_(
          KindUppers(FindFrozenAnalysis(options.parameters).value()->model, options.capacity)),
      counts_(classify_.interval_count()) {}

void ItemTally::Add(Size taken) {
  const size_t kind = classify_(taken);
  ++counts_[kind];
  if (kind == 0) sand_ += taken;
}

void ItemTally::Save(ByteWriter& out) const {
  out.Wide(sand_);
  for (const std::int64_t count : counts_) out.Number(count);
}

void ItemTally::Load(ByteReader& in) {
  sand_ = in.Wide();
  for (std::int64_t& count : counts_) count = in.Number(INT64_MAX / std::ssize(counts_));
}

Auditor::Auditor(const WeightModel& model, Size capacity)
    : model_(&model),
      capacity_(capacity),
      classify_(ClassUppers(model.parameters(), capacity)),
      by_rank_(classify_.interval_count()) {}

absl::StatusOr<Auditor> Auditor::Begin(const PackerOptions& options, const Totals& totals,
                                       ProvedParts parts) {
  if (!UsesParameters(options.policy)) {
    return Error(absl::StatusCode::kFailedPrecondition, "POLICY_NOT_AUDITABLE",
                 "only ah and the guarded policies can be audited, not {}",
                 PolicyName(options.policy));
  }
  AHPACK_ASSIGN(const FrozenAnalysis* analysis, FindFrozenAnalysis(options.parameters));
  const WeightModel& model = analysis->model;
  Auditor auditor(model, options.capacity);
  Audit& audit = auditor.audit_ = {.a = parts.ah != nullptr ? parts.ah->LeastUnmatchedVolume() : 1,
                                   .psi = AdditiveConstant(model.parameters()),
                                   .bins = totals.bins - totals.oversize_items,
                                   .excused_bins = totals.excused_bins};
  const size_t scenario = auditor.scenario_ =
      std::ranges::upper_bound(model.scenarios(), Rational(1 - audit.a), {}, &Scenario::y) -
      model.scenarios().begin();
  if (scenario == model.scenarios().size())
    return absl::InternalError("AH has a positive container of half a bin or less");
  audit.witness = analysis->witnesses[scenario];
  if (const Scenario& s = model.scenarios()[scenario]; s.large)
    auditor.threshold_rank_ = MirrorRank(model.parameters(), s.threshold);
  auditor.least_of_weight_one_ = Ceil(audit.a * options.capacity);
  if (parts.ah != nullptr) auditor.ah_bins_ = parts.ah->bin_count() - parts.ah->forgotten_bins();
  if (parts.credits != nullptr) {
    const std::vector<Rational> balances = parts.credits->Balances();
    audit.allowance = kGuardAllowance;
    audit.least_credit = std::ranges::min(balances);
    auditor.paid_to_the_rule_ =
        balances[scenario] + (audit.bins - auditor.ah_bins_ - audit.excused_bins) - kGuardAllowance;
  }
  return auditor;
}

void Auditor::Add(Size taken, std::int64_t count) {
  if (2 * taken > capacity_) {
    (taken >= least_of_weight_one_ ? of_weight_one_ : of_weight_w_) += count;
  } else if (const size_t rank = classify_(taken); rank == 0) {
    sand_ += absl::int128(taken) * count;
  } else {
    (rank == threshold_rank_ && taken > capacity_ - least_of_weight_one_ ? of_weight_v_
                                                                         : by_rank_[rank]) += count;
  }
}

void Auditor::Add(const ItemTally& tally) {
  sand_ += tally.sand_;
  for (size_t kind = 1; kind < tally.counts_.size(); ++kind) {
    if (kind == threshold_rank_) {
      (audit_.witness.v > audit_.witness.u ? of_weight_v_ : by_rank_[kind]) += tally.counts_[kind];
    } else {
      Add(tally.classify_.upper(kind), tally.counts_[kind]);
    }
  }
}

Rational Auditor::PaperWeight() const {
  const Witness& witness = audit_.witness;
  Rational weight = of_weight_one_ + of_weight_w_ * witness.w + of_weight_v_ * witness.v +
                    Fraction(sand_, capacity_) * model_->SandDensity(scenario_).At(witness);
  for (size_t rank = 1; rank < by_rank_.size(); ++rank) {
    weight += by_rank_[rank] *
              model_->ClassWeight(scenario_, MirrorRank(model_->parameters(), rank)).At(witness);
  }
  return weight;
}

Audit Auditor::Finish() const {
  Audit audit = audit_;
  const Rational weight = PaperWeight();
  audit.total_weight = weight + paid_to_the_rule_;
  audit.holds = ah_bins_ <= weight + audit.psi && audit.least_credit.value_or(0) >= 0 &&
                audit.bins <= audit.total_weight + audit.psi + audit.allowance + audit.excused_bins;
  return audit;
}

absl::StatusOr<Audit> AuditPacking(const Packer& packer,
                                   const std::function<PackedItem(std::int64_t)>& item) {
  const Totals totals = packer.totals();
  AHPACK_ASSIGN(Auditor auditor, Auditor::Begin(packer.options(), totals, packer.engine().parts()));
  for (std::int64_t i = 0; i < totals.items; ++i) {
    const PackedItem next = item(i);
    if (packer.engine().Plan(next.bin) != 0) auditor.Add(packer.options().limits.Taken(next.size));
  }
  return auditor.Finish();
}

}  // namespace ahpack
