#include "ahpack/core/tune/tune.h"

#include <algorithm>
#include <set>

#include "ahpack/core/analysis/verifier.h"
#include "ahpack/core/base/status.h"
#include "ahpack/core/tune/moves.h"

namespace ahpack {
namespace tune {
namespace {

// A step or a cycle of moves that gains less has stalled.
constexpr double kLeastGain = 4e-6;

std::vector<BindingPattern> Describe(const Step& step) {
  const auto fraction = [](double value) { return SimplestBetween(value - 1e-13, value + 1e-13); };
  std::vector<BindingPattern> described;
  for (const Binding& binding : step.bindings) {
    const Case& c = step.draft.cases[binding.in_case];
    Pattern pattern{binding.bin.with_huge_item, {}, fraction(step.draft.Sand(c, binding.bin))};
    for (const auto& [kind, count] : binding.bin.items) {
      pattern.items.push_back({fraction(step.draft.ItemSize(c, kind)), 0, count});
    }
    std::ranges::sort(pattern.items, std::greater<>(), &Pattern::Item::size);
    described.push_back({fraction(c.x), fraction(c.y), std::move(pattern), binding.force});
  }
  std::ranges::stable_sort(described, std::greater<>(), &BindingPattern::force);
  return described;
}

// Takes steps until they stall. Nothing if not one step was possible.
std::optional<Step> Descend(Draft draft, Budget& budget) {
  constexpr int kMaxSteps = 20;
  constexpr double kLargestRadius = 0.02;
  std::optional<Step> last;
  double radius = 0.006;
  // The duals of one step may offer a useless type, so a single stall is not the end.
  for (int i = 0, stalls = 0; i < kMaxSteps && stalls < 2 && !budget.Spent(); ++i) {
    absl::StatusOr<Step> step = TakeStep(draft, radius, budget);
    if (!step.ok()) {
      radius /= 4;
      continue;
    }
    // The next step makes up for this one's error, so none is taken back.
    const double gain = last ? last->predicted - step->predicted : 1;
    const double error = step->bound - step->predicted;
    stalls = gain < kLeastGain && error < kLeastGain ? stalls + 1 : 0;
    radius = error > std::max(gain, kLeastGain) / 2 ? radius / 2
                                                    : std::min(radius * 1.25, kLargestRadius);
    last = *std::move(step);
    draft = Reshape(last->draft, OfferTypes(*last));
  }
  return last;
}

class Tuner {
 public:
  Tuner(ProvedSet start, const TuneOptions& options)
      : options_(options),
        budget_(options.deadline, options.poll),
        current_{.draft = MakeDraft(start.parameters, start.proof)},
        merit_(Merit(start.proof)),
        result_{std::move(start)} {}

  absl::StatusOr<TuneResult> Run() {
    if (options_.on_best) AHPACK_TRY(options_.on_best(result_.best));
    AHPACK_TRY(Try(current_.draft.classes).status());
    for (double before = merit_ + 1; before - merit_ > kLeastGain && !Done();) {
      before = merit_;
      AHPACK_TRY(TryMerges());
      AHPACK_TRY(TrySplits());
      AHPACK_TRY(TryTinyThreshold());
    }
    AHPACK_TRY(budget_.status());
    if (result_.bindings.empty()) result_.bindings = Describe(current_);
    result_.effort_exhausted = budget_.expired() && !AtGoal();
    return std::move(result_);
  }

 private:
  double Merit(const Proof& proof) const {
    return proof.bound().get_d() +
           static_cast<double>(proof.additive_constant) / static_cast<double>(options_.optimum);
  }
  bool AtGoal() const { return options_.goal && result_.best.proof.bound() <= *options_.goal; }
  bool Done() { return AtGoal() || budget_.Spent(); }

  absl::Status TryMerges() {
    std::vector<Rational> idle = IdleBoundaries(current_);
    std::erase_if(idle, [&](const Rational& b) { return needed_.contains(b); });
    if (idle.size() > merges_) idle.resize(merges_);
    if (idle.empty()) return absl::OkStatus();
    std::vector<Class> classes = current_.draft.classes;
    for (const Rational& boundary : idle) Merge(classes, boundary);
    AHPACK_ASSIGN(const bool kept, Try(std::move(classes)));
    if (kept) return absl::OkStatus();
    // Blame the half that seemed dearer.
    needed_.insert(idle.begin() + std::ssize(idle) / 2, idle.end());
    merges_ = std::max<size_t>(idle.size() / 2, 4);
    return absl::OkStatus();
  }

  absl::Status TrySplits() {
    for (size_t most = 8; most > 0; most /= 4) {
      std::vector<Class> classes = current_.draft.classes;
      for (const Rational& boundary : ProposeBoundaries(current_, most)) {
        Split(classes, boundary);
      }
      if (classes.size() == current_.draft.classes.size()) break;
      AHPACK_ASSIGN(const bool kept, Try(std::move(classes)));
      if (kept) break;
    }
    return absl::OkStatus();
  }

  absl::Status TryTinyThreshold() {
    for (const auto move : {LowerTinyThreshold, RaiseTinyThreshold}) {
      std::vector<Class> classes = current_.draft.classes;
      if (!move(classes)) continue;
      AHPACK_ASSIGN(const bool kept, Try(std::move(classes)));
      if (kept) break;
    }
    return absl::OkStatus();
  }

  // Descends from these classes, and goes on from there if the proof shows that it paid.
  absl::StatusOr<bool> Try(std::vector<Class> classes) {
    if (Done()) return false;
    std::optional<Step> step = Descend(Reshape(current_.draft, std::move(classes)), budget_);
    if (!step) return false;
    // A set over the limits on its size or its proof is no use, but others may be.
    absl::StatusOr<ProvedSet> set = Prove(step->draft);
    if (!set.ok()) return false;
    const bool kept = Merit(set->proof) < merit_;
    // The moves need bindings, even if the starting set was as good.
    if (kept || current_.bindings.empty()) current_ = *std::move(step);
    if (!kept) return false;
    merit_ = Merit(set->proof);
    if (set->proof.bound() < result_.best.proof.bound()) {
      result_ = {*std::move(set), Describe(current_)};
      if (options_.on_best) AHPACK_TRY(options_.on_best(result_.best));
    }
    return true;
  }

  absl::StatusOr<ProvedSet> Prove(const Draft& draft) {
    const auto poll = [&] {
      constexpr std::chrono::seconds kGrace(5);
      if (!budget_.Spent() || !budget_.status().ok()) return budget_.status();
      const bool late = std::chrono::steady_clock::now() - kGrace > options_.deadline;
      return late ? absl::DeadlineExceededError("the proof is too long") : absl::OkStatus();
    };
    AHPACK_ASSIGN(ParameterSet parameters, ToParameters(draft, "custom"));
    AHPACK_ASSIGN(Proof proof, Verify(parameters, {.poll = poll}));
    return ProvedSet{std::move(parameters), std::move(proof)};
  }

  const TuneOptions& options_;
  Budget budget_;
  Step current_;
  double merit_;
  TuneResult result_;
  size_t merges_ = 80;         // The most to try at once.
  std::set<Rational> needed_;  // Boundaries that a merge has failed on.
};

}  // namespace
}  // namespace tune

absl::StatusOr<TuneResult> Tune(const ParameterSet& start, const TuneOptions& options) {
  if (options.optimum < 1) return Invalid("the optimum to tune for must be at least 1");
  AHPACK_ASSIGN(Proof proof, Verify(start, {.poll = options.poll}));
  return tune::Tuner({start, std::move(proof)}, options).Run();
}

}  // namespace ahpack
