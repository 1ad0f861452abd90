#include "ahpack/core/analysis/verifier.h"

#include <algorithm>

#include "ahpack/core/analysis/witness_search.h"
#include "ahpack/core/base/status.h"

namespace ahpack {
namespace {

// Section 5.3: the heavier of the scenario's two knapsacks, with sand of density max(ρ, λ).
absl::StatusOr<ScenarioProof> BoundScenario(const WeightModel& model, size_t index,
                                            const Witness& witness, int floor, Effort& effort) {
  const Scenario& scenario = model.scenarios()[index];
  const std::vector<Element> elements = model.Elements(index);
  const Rational density =
      std::max(model.SandDensity(index).At(witness), Fraction(floor, kFloorScale));

  std::vector<KnapsackItem<Rational>> items;
  items.reserve(elements.size());
  size_t beside_huge_item = 0;  // These elements come first.
  Rational heaviest;
  for (size_t i = 0; i < elements.size(); ++i) {
    const Rational weight = elements[i].weight->At(witness);
    if (weight <= heaviest) continue;  // A smaller element weighs as much.
    heaviest = weight;
    items.push_back({*elements[i].size, weight - density * *elements[i].size, i});
    if (elements[i].beside_huge_item) beside_huge_item = items.size();
  }

  ScenarioProof proof{witness, ParameterSet::ClassNumber(scenario.threshold), 0, {}};
  for (const bool with_huge_item : {true, false}) {
    const Rational room = with_huge_item ? scenario.y : 1;
    const auto usable = std::span(items).first(with_huge_item ? beside_huge_item : items.size());
    AHPACK_ASSIGN(const auto solution, SolveKnapsack<Rational>(usable, room, effort));
    const Rational bound = (with_huge_item ? 1 : 0) + density * room + solution.gain;
    if (bound <= proof.bound) continue;
    proof.bound = bound;
    proof.heaviest = {with_huge_item, {}, room};
    for (const auto& [id, count] : solution.choices) {
      proof.heaviest.items.push_back({*elements[id].size, elements[id].weight->At(witness), count});
      proof.heaviest.sand -= count * *elements[id].size;
    }
  }
  std::ranges::sort(proof.heaviest.items, std::greater<>(), &Pattern::Item::size);
  return proof;
}

using WitnessSlots = std::vector<std::optional<Witness>>;

absl::StatusOr<WitnessSlots> MatchWitnesses(const WeightModel& model,
                                            const std::vector<Witness>& given) {
  const std::vector<Scenario>& scenarios = model.scenarios();
  WitnessSlots slots(scenarios.size());
  for (Witness witness : given) {
    const auto scenario = std::ranges::lower_bound(scenarios, witness.x, {}, &Scenario::x);
    const bool known =
        scenario != scenarios.end() && scenario->x == witness.x && scenario->y == witness.y;
    if (!known || slots[scenario - scenarios.begin()]) {
      return Error(absl::StatusCode::kInvalidArgument, "INVALID_WITNESS", "{} {}",
                   ScenarioName(witness.x, witness.y),
                   known ? "has two witnesses" : "is not a scenario of these parameters");
    }
    AHPACK_TRY(CheckWitness(model.parameters(), *scenario, witness));
    if (!scenario->large) witness.u = witness.v = 0;
    slots[scenario - scenarios.begin()] = std::move(witness);
  }
  return slots;
}

class Verifier {
 public:
  Verifier(const WeightModel& model, WitnessSlots witnesses, const VerifyOptions& options)
      : model_(model), witnesses_(std::move(witnesses)), options_(options), effort_(options.poll) {}

  absl::StatusOr<Proof> Run() {
    std::optional<int> floor;
    if (options_.max_ratio) {
      AHPACK_ASSIGN(floor, LargestFloor(*options_.max_ratio));
    }
    Proof proof{
        .additive_constant = AdditiveConstant(model_.parameters()) + (floor ? kGuardAllowance : 0),
        .floor = floor};
    for (size_t s = 0; s < witnesses_.size(); ++s) {
      AHPACK_ASSIGN(ScenarioProof scenario, Bound(s, floor.value_or(0)));
      if (options_.on_scenario) options_.on_scenario(scenario, witnesses_.size());
      proof.scenarios.push_back(std::move(scenario));
      if (proof.scenarios[s].bound > proof.bound()) proof.worst = s;
    }
    return proof;
  }

 private:
  absl::StatusOr<ScenarioProof> Bound(size_t s, int floor) {
    std::optional<Witness>& witness = witnesses_[s];
    if (!witness) {
      AHPACK_ASSIGN(const Witness proposal, ProposeWitness(model_, s, effort_));
      AHPACK_TRY(CheckWitness(model_.parameters(), model_.scenarios()[s], proposal));
      witness = proposal;
    }
    return BoundScenario(model_, s, *witness, floor, effort_);
  }

  // A scenario's bound grows with λ, so each scenario can only lower the answer so far.
  absl::StatusOr<int> LargestFloor(const Rational& max_ratio) {
    int floor = kMaxFloor;
    for (size_t s = witnesses_.size(); s-- > 0;) {
      int allowed = -1;
      int refused = floor + 1;
      for (int probe = floor; allowed + 1 < refused; probe = (allowed + refused) / 2) {
        AHPACK_ASSIGN(const ScenarioProof scenario, Bound(s, probe));
        (scenario.bound <= max_ratio ? allowed : refused) = probe;
      }
      if (allowed < 0) return RefuseRatio(max_ratio);
      floor = allowed;
    }
    return floor;
  }

  absl::Status RefuseRatio(const Rational& max_ratio) {
    Rational least;
    for (size_t s = 0; s < witnesses_.size(); ++s) {
      AHPACK_ASSIGN(const ScenarioProof scenario, Bound(s, 0));
      least = std::max(least, scenario.bound);
    }
    return Error(absl::StatusCode::kInvalidArgument, "MAX_RATIO_TOO_LOW",
                 "max_ratio {} is below what these parameters can prove; the least is {}",
                 max_ratio < 0 ? ToString(max_ratio) : DecimalAbove(max_ratio, 12),
                 DecimalAbove(least));
  }

  const WeightModel& model_;
  WitnessSlots witnesses_;
  const VerifyOptions& options_;
  Effort effort_;
};

}  // namespace

absl::StatusOr<Proof> Verify(const ParameterSet& parameters, const VerifyOptions& options) {
  const WeightModel model(parameters);
  AHPACK_ASSIGN(WitnessSlots witnesses, MatchWitnesses(model, options.witnesses));
  return Verifier(model, std::move(witnesses), options).Run();
}

}  // namespace ahpack
