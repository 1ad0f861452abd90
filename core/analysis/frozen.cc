#include "ahpack/core/analysis/frozen.h"

#include <map>

#include "ahpack/core/analysis/verifier.h"
#include "ahpack/core/base/mutex.h"
#include "ahpack/core/base/status.h"
#include "ahpack/core/base/text.h"
#include "ahpack/core/parameters/builtin.h"

namespace ahpack {
namespace {

constexpr std::string_view kPaperWitnesses =
#include "paper-witnesses.tsv.inc"
    ;
constexpr std::string_view kTunedWitnesses =
#include "tuned-witnesses.tsv.inc"
    ;
constexpr std::string_view kRefinedWitnesses =
#include "refined-witnesses.tsv.inc"
    ;

const FrozenAnalysis* LoadFrozen(const ParameterSet& parameters, std::string_view text) {
  std::vector<Witness> witnesses;
  const std::vector<std::string_view> lines = Split(text, '\n');
  for (size_t i = 1; i + 1 < lines.size(); ++i) {
    const std::vector<std::string_view> cells = Split(lines[i], '\t');
    const auto cell = [&](size_t column) { return ParseRational(cells.at(column)).value(); };
    witnesses.push_back({cell(0), cell(1), cell(2), cell(3), cell(4)});
  }
  return new FrozenAnalysis{WeightModel(parameters), std::move(witnesses)};
}

class BoundCache {
 public:
  absl::StatusOr<FrozenBound> Get(const FrozenAnalysis& analysis,
                                  const std::optional<Rational>& max_ratio) {
    const Key key(analysis.model.parameters().name(), max_ratio ? ToString(*max_ratio) : "");
    if (const auto known = Find(key)) return *known;
    // One proof at a time, so that a flood of new ratios takes one core at most.
    const MutexLock proving(proving_);
    if (const auto known = Find(key)) return *known;
    AHPACK_ASSIGN(const Proof proof,
                  Verify(analysis.model.parameters(),
                         {.witnesses = analysis.witnesses, .max_ratio = max_ratio}));
    const MutexLock lock(mutex_);
    if (bounds_.size() >= kMaxEntries) bounds_.clear();
    return bounds_[key] = {proof.bound(), proof.additive_constant, proof.floor.value_or(0)};
  }

 private:
  using Key = std::pair<std::string, std::string>;
  static constexpr size_t kMaxEntries = 256;

  std::optional<FrozenBound> Find(const Key& key) {
    const MutexLock lock(mutex_);
    const auto found = bounds_.find(key);
    return found == bounds_.end() ? std::nullopt : std::optional(found->second);
  }

  Mutex proving_;
  Mutex mutex_;
  std::map<Key, FrozenBound> bounds_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace

absl::StatusOr<const FrozenAnalysis*> FindFrozenAnalysis(std::string_view parameter_set) {
  AHPACK_ASSIGN(const ParameterSet* parameters, FindParameterSet(parameter_set));
  if (parameter_set == "refined") {
    static const FrozenAnalysis* const refined = LoadFrozen(*parameters, kRefinedWitnesses);
    return refined;
  }
  if (parameter_set == "tuned") {
    static const FrozenAnalysis* const tuned = LoadFrozen(*parameters, kTunedWitnesses);
    return tuned;
  }
  if (parameter_set == "paper") {
    static const FrozenAnalysis* const paper = LoadFrozen(*parameters, kPaperWitnesses);
    return paper;
  }
  return absl::InternalError(fmt::format("the set {} has no frozen witnesses", parameter_set));
}

absl::StatusOr<FrozenBound> ProveFrozen(const FrozenAnalysis& analysis,
                                        const std::optional<Rational>& max_ratio) {
  static auto* const cache = new BoundCache;
  return cache->Get(analysis, max_ratio);
}

}  // namespace ahpack
