// What an item adds to the guard's credit in each scenario, in fixed point. docs/guard.md defines
// worth and surplus. Stored sessions replay the guard's decisions, so the precision and the
// rounding here are permanent.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "ahpack/core/analysis/frozen.h"
#include "ahpack/core/base/placement.h"

namespace ahpack {

// The largest size of each kind of item that the rule packs; see WorthTable.
std::vector<Size> KindUppers(const WeightModel& model, Size capacity);

// An item adds slope × amount + constant, both rounded down, by its kind:
//
//   kind                                        amount, as a fraction of the capacity
//   a class's item that the rule packs          its size
//   a huge item that the rule packs, by the     its size
//     number of scenarios with size >= 1 - x
//   a class's item that AH packs (surplus)      its size above the class's lower boundary
//
// Kinds are numbered in that order, with the classes by rank. Nothing here depends on the capacity,
// so sessions share the table.
class WorthTable {
 public:
  static constexpr int kFractionBits = 30;

  // Thread-safe. `floor` is λ in thousandths.
  static std::shared_ptr<const WorthTable> Get(const FrozenAnalysis& analysis, int floor);

  WorthTable(const FrozenAnalysis& analysis, int floor);

  size_t scenario_count() const { return scenarios_.size(); }
  size_t kind_count() const { return first_surplus_kind_ + class_count_; }
  size_t SurplusKind(size_t rank) const { return first_surplus_kind_ + rank; }

  // By scenario.
  std::span<const std::uint32_t> Constants(size_t kind) const {
    return {&constants_[kind * scenarios_.size()], scenarios_.size()};
  }

  std::int64_t Slope(size_t kind, size_t scenario) const {
    const Slopes& s = scenarios_[scenario];
    if (kind == first_surplus_kind_) return s.tiny_surplus;
    return kind == s.barren_kind ? 0 : s.density;
  }

  // σ, the slope of every kind that the rule packs.
  std::int64_t Density(size_t scenario) const { return scenarios_[scenario].density; }
  std::int64_t least_density() const { return least_density_; }
  size_t MemoryUsage() const { return constants_.size() * sizeof(std::uint32_t); }

 private:
  struct Slopes {
    std::int64_t density;       // σ
    std::int64_t tiny_surplus;  // σ - ρ
    size_t barren_kind;         // The surplus of a large threshold class, which is nothing.
  };

  void AddScenario(const FrozenAnalysis& analysis, size_t scenario, const Rational& floor);

  size_t class_count_;
  size_t first_surplus_kind_;
  std::vector<Slopes> scenarios_;
  std::vector<std::uint32_t> constants_;
  std::int64_t least_density_ = 0;
};

}  // namespace ahpack
