#include "ahpack/tests/reference/guard.h"

#include <algorithm>

#include "ahpack/tests/reference/advanced_harmonic.h"
#include "ahpack/tests/reference/rules.h"

namespace ahpack::reference {
namespace {

// The index of the class of a size that is not huge.
size_t ClassOf(const std::vector<SizeClass>& classes, const Rational& z) {
  return std::ranges::partition_point(
             classes, [&](const SizeClass& c) { return z <= c.lower && !c.tiny(); }) -
         classes.begin();
}

}  // namespace

EagerCredits::EagerCredits(const FrozenAnalysis& analysis, int floor, Size capacity)
    : analysis_(analysis),
      table_(WorthTable::Get(analysis, floor)),
      capacity_(capacity),
      one_bin_(absl::int128(capacity * kSubunits) << WorthTable::kFractionBits),
      credits_(analysis.witnesses.size(), kGuardAllowance * one_bin_) {}

size_t EagerCredits::Kind(Size size) const {
  const std::vector<SizeClass>& classes = analysis_.model.parameters().classes();
  if (2 * size <= capacity_)
    return classes.size() - 1 - ClassOf(classes, Fraction(size, capacity_));
  const Rational room = Fraction(capacity_ - size, capacity_);
  const std::vector<Scenario>& scenarios = analysis_.model.scenarios();
  return classes.size() +
         (scenarios.end() - std::ranges::lower_bound(scenarios, room, {}, &Scenario::x));
}

void EagerCredits::Add(size_t kind, Size amount, int bins) {
  for (size_t s = 0; s < credits_.size(); ++s) {
    credits_[s] += absl::int128(table_->Slope(kind, s)) * amount +
                   absl::int128(table_->Constants(kind)[s]) * capacity_ * kSubunits -
                   bins * one_bin_;
  }
}

bool EagerCredits::TryOpenBin(Size size) {
  const std::vector<absl::int128> before = credits_;
  Add(Kind(size), size * kSubunits, 1);
  if (std::ranges::min(credits_) >= 0) return true;
  credits_ = before;
  return false;
}

void EagerCredits::AddSurplus(Size size) {
  if (2 * size > capacity_) return;
  const std::vector<SizeClass>& classes = analysis_.model.parameters().classes();
  const Rational& lower = classes[ClassOf(classes, Fraction(size, capacity_))].lower;
  Add(table_->SurplusKind(Kind(size)), size * kSubunits - Ceil(lower * capacity_ * kSubunits), 0);
}

std::vector<Rational> EagerCredits::Balances() const {
  std::vector<Rational> balances;
  balances.reserve(credits_.size());
  for (const absl::int128 credit : credits_) balances.push_back(Fraction(credit, one_bin_));
  return balances;
}

Rational ExactWorth(const FrozenAnalysis& analysis, size_t scenario, int floor, const Rational& z) {
  const std::vector<SizeClass>& classes = analysis.model.parameters().classes();
  const Witness& witness = analysis.witnesses[scenario];
  const Rational sigma =
      std::max(analysis.model.SandDensity(scenario).At(witness), Fraction(floor, kFloorScale));
  Rational gain;
  for (size_t c = 0; c + 1 < classes.size(); ++c) {
    if (classes[c].lower >= z) continue;
    gain = std::max<Rational>(
        gain, analysis.model.ClassWeight(scenario, c).At(witness) - sigma * classes[c].lower);
  }
  if (2 * z > 1) gain = std::max<Rational>(gain, witness.w - sigma / 2);
  const Rational worth = sigma * z + gain;
  return z < 1 - witness.x ? worth : std::max<Rational>(worth, 1 + sigma * (z - (1 - witness.y)));
}

Rational ExactSurplus(const FrozenAnalysis& analysis, size_t scenario, int floor,
                      const Rational& z) {
  if (2 * z > 1) return 0;
  const std::vector<SizeClass>& classes = analysis.model.parameters().classes();
  const size_t c = ClassOf(classes, z);
  if (classes[c].large() && analysis.model.scenarios()[scenario].threshold == c) return 0;
  const Rational weight = analysis.model.ClassWeight(scenario, c).At(analysis.witnesses[scenario]);
  return ExactWorth(analysis, scenario, floor, z) - (classes[c].tiny() ? weight * z : weight);
}

std::vector<Placement> Pack(const PackerOptions& options, const std::vector<Size>& sizes) {
  if (options.policy == Policy::kNextFit) return Harmonic(options.capacity, 1, sizes);
  if (options.policy == Policy::kHarmonic) return Harmonic(options.capacity, 43, sizes);
  const FrozenAnalysis& analysis = *FindFrozenAnalysis(options.parameters).value();
  AdvancedHarmonic ah(analysis.model.parameters(), options.capacity);
  EagerCredits credits(analysis, ProveGuarantee(options).value().floor, options.capacity);
  Bins bins(options.capacity);
  BinId next_bin = 0;
  const auto place = [&](Size size) {
    if (options.policy == Policy::kAh) return ah.Place(size, next_bin);
    if (options.policy == Policy::kBestFit) return bins.Put(bins.BestFit(size), size, next_bin);
    if (options.policy == Policy::kFirstFit) return bins.Put(bins.FirstFit(size), size, next_bin);
    int choice =
        options.policy == Policy::kGuardedBestFit ? bins.BestFit(size) : bins.SumOfSquares(size);
    if (choice == Bins::kNew && credits.TryOpenBin(size)) return bins.Put(choice, size, next_bin);
    if (choice == Bins::kNew) choice = bins.BestFit(size);
    if (choice != Bins::kNew) {
      credits.AddWorth(size);
      return bins.Put(choice, size, next_bin);
    }
    credits.AddSurplus(size);
    return ah.Place(size, next_bin);
  };
  std::vector<Placement> placements(sizes.size());
  std::ranges::transform(sizes, placements.begin(), place);
  return placements;
}

}  // namespace ahpack::reference
