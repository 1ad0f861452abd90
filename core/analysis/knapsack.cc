#include "ahpack/core/analysis/knapsack.h"

#include <algorithm>
#include <cmath>

#include "ahpack/core/base/status.h"

namespace ahpack {
namespace {

std::int64_t CopiesStrictlyBelow(const Rational& room, const Rational& size) {
  return size < room ? Ceil(room / size) - 1 : 0;
}

std::int64_t CopiesStrictlyBelow(double room, double size) {
  // Keeps rounding from admitting a pattern that fills the bin exactly.
  constexpr double kMargin = 1e-12;
  return std::max<std::int64_t>(static_cast<std::int64_t>((room - kMargin) / size), 0);
}

// Long fractions count for more, so that the node limits also limit time.
std::int64_t NodeCost(const Rational& gain) {
  return 1 + static_cast<std::int64_t>(mpz_size(gain.get_den_mpz_t()) / 8);
}
std::int64_t NodeCost(double /*gain*/) { return 1; }

template <class Number>
class BranchAndBound {
 public:
  BranchAndBound(std::span<const KnapsackItem<Number>> items, const Number& capacity,
                 Effort& effort, const Number& to_beat)
      : effort_(effort), best_{to_beat, {}} {
    for (const KnapsackItem<Number>& item : items) {
      // An item is useless unless it gains more than every smaller one.
      const bool useful =
          candidates_.empty() ? item.gain > 0 : item.gain > candidates_.back().item->gain;
      if (useful && item.size < capacity) candidates_.push_back({&item, item.gain / item.size});
    }
    std::ranges::stable_sort(candidates_, std::greater<>(), &Candidate::density);
  }

  // Extends the current pattern with candidates from `first` on.
  absl::Status Extend(size_t first, const Number& room, const Number& gain) {
    AHPACK_TRY(effort_.Visit(NodeCost(gain)));
    if (gain > best_.gain) best_ = {gain, current_};
    for (size_t i = first; i < candidates_.size(); ++i) {
      const KnapsackItem<Number>& item = *candidates_[i].item;
      std::int64_t count = CopiesStrictlyBelow(room, item.size);
      if (count == 0) continue;
      if (gain + room * candidates_[i].density <= best_.gain) break;
      for (; count > 0; --count) {
        const auto copies = static_cast<Number>(count);
        current_.push_back({item.id, count});
        AHPACK_TRY(Extend(i + 1, room - copies * item.size, gain + copies * item.gain));
        current_.pop_back();
      }
    }
    return absl::OkStatus();
  }

  const KnapsackSolution<Number>& best() const { return best_; }

 private:
  struct Candidate {
    const KnapsackItem<Number>* item;
    Number density;
  };

  Effort& effort_;
  std::vector<Candidate> candidates_;
  std::vector<typename KnapsackSolution<Number>::Choice> current_;
  KnapsackSolution<Number> best_;
};

}  // namespace

absl::Status Effort::StartKnapsack() {
  knapsack_start_ = last_poll_ = nodes_;
  return poll_ ? poll_() : absl::OkStatus();
}

absl::Status Effort::Visit(std::int64_t cost) {
  constexpr std::int64_t kNodesPerPoll = 1024;
  nodes_ += cost;
  if (nodes_ > kMaxNodes || nodes_ - knapsack_start_ > kMaxNodesPerKnapsack) {
    return Error(absl::StatusCode::kResourceExhausted, "SEARCH_LIMIT",
                 "the search is over its limit of {} nodes a knapsack or {} in all",
                 kMaxNodesPerKnapsack, kMaxNodes);
  }
  if (!poll_ || nodes_ - last_poll_ < kNodesPerPoll) return absl::OkStatus();
  last_poll_ = nodes_;
  return poll_();
}

template <class Number>
absl::StatusOr<KnapsackSolution<Number>> SolveKnapsack(std::span<const KnapsackItem<Number>> items,
                                                       const Number& capacity, Effort& effort,
                                                       const Number& to_beat) {
  AHPACK_TRY(effort.StartKnapsack());
  BranchAndBound<Number> search(items, capacity, effort, to_beat);
  AHPACK_TRY(search.Extend(0, capacity, Number{}));
  return search.best();
}

template absl::StatusOr<KnapsackSolution<Rational>> SolveKnapsack(
    std::span<const KnapsackItem<Rational>>, const Rational&, Effort&, const Rational&);
template absl::StatusOr<KnapsackSolution<double>> SolveKnapsack(
    std::span<const KnapsackItem<double>>, const double&, Effort&, const double&);

}  // namespace ahpack
