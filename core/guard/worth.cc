#include "ahpack/core/guard/worth.h"

#include <algorithm>
#include <map>

#include "ahpack/core/ah/classifier.h"
#include "ahpack/core/base/mutex.h"

namespace ahpack {
namespace {

std::int64_t ToFixed(const Rational& value) { return Floor(value << WorthTable::kFractionBits); }

class WorthCache {
 public:
  std::shared_ptr<const WorthTable> Get(const FrozenAnalysis& analysis, int floor) {
    const Key key(&analysis, floor);
    {
      const MutexLock lock(mutex_);
      if (const auto found = tables_.find(key); found != tables_.end()) return found->second;
    }
    auto table = std::make_shared<const WorthTable>(analysis, floor);
    const MutexLock lock(mutex_);
    if (tables_.size() >= kIdleTables) {
      std::erase_if(tables_, [](const auto& entry) { return entry.second.use_count() == 1; });
    }
    return tables_.try_emplace(key, std::move(table)).first->second;
  }

 private:
  using Key = std::pair<const FrozenAnalysis*, int>;
  static constexpr size_t kIdleTables = 8;

  Mutex mutex_;
  std::map<Key, std::shared_ptr<const WorthTable>> tables_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace

std::vector<Size> KindUppers(const WeightModel& model, Size capacity) {
  std::vector<Size> uppers = ClassUppers(model.parameters(), capacity);
  for (auto s = model.scenarios().rbegin(); s != model.scenarios().rend(); ++s) {
    uppers.push_back(capacity - Floor(s->x * capacity) - 1);
  }
  uppers.push_back(capacity);
  return uppers;
}

std::shared_ptr<const WorthTable> WorthTable::Get(const FrozenAnalysis& analysis, int floor) {
  static auto* const cache = new WorthCache;
  return cache->Get(analysis, floor);
}

WorthTable::WorthTable(const FrozenAnalysis& analysis, int floor)
    : class_count_(analysis.model.parameters().classes().size()),
      first_surplus_kind_(class_count_ + analysis.witnesses.size() + 1),
      scenarios_(analysis.witnesses.size()),
      constants_(kind_count() * scenarios_.size()) {
  for (size_t s = 0; s < scenarios_.size(); ++s)
    AddScenario(analysis, s, Fraction(floor, kFloorScale));
  least_density_ = std::ranges::min(scenarios_, {}, &Slopes::density).density;
}

void WorthTable::AddScenario(const FrozenAnalysis& analysis, size_t s, const Rational& floor) {
  const ParameterSet& parameters = analysis.model.parameters();
  const Scenario& scenario = analysis.model.scenarios()[s];
  const Witness& witness = analysis.witnesses[s];
  const Rational rho = analysis.model.SandDensity(s).At(witness);
  const Rational sigma = std::max(rho, floor);
  const size_t barren =
      scenario.large ? SurplusKind(MirrorRank(parameters, scenario.threshold)) : kind_count();
  scenarios_[s] = {ToFixed(sigma), ToFixed(sigma - rho), barren};
  const auto set = [&](size_t kind, std::int64_t value) {
    if (kind != barren)
      constants_[kind * scenarios_.size() + s] = static_cast<std::uint32_t>(value);
  };

  Rational gain;
  for (size_t rank = 1; rank < class_count_; ++rank) {
    const size_t c = MirrorRank(parameters, rank);
    const Rational own_gain =
        analysis.model.ClassWeight(s, c).At(witness) - sigma * parameters.classes()[c].lower;
    if (own_gain > gain) gain = own_gain;
    set(rank, ToFixed(gain));
    set(SurplusKind(rank), ToFixed(gain - own_gain));
  }
  const std::int64_t huge = ToFixed(std::max(gain, Rational(witness.w - sigma / 2)));
  const std::int64_t above_a = std::max(huge, ToFixed(1 - sigma * (1 - scenario.y)));
  for (size_t reach = 0; reach <= scenarios_.size(); ++reach) {
    set(class_count_ + reach, s + reach >= scenarios_.size() ? above_a : huge);
  }
}

}  // namespace ahpack
