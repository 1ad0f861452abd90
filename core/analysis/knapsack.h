// The knapsack of section 5.3 of the paper, by branch and bound.
#pragma once

#include <absl/status/statusor.h>

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "ahpack/core/base/rational.h"

namespace ahpack {

// Limits on branch-and-bound nodes. A built-in set needs under a hundredth of either.
inline constexpr std::int64_t kMaxNodesPerKnapsack = 200'000;
inline constexpr std::int64_t kMaxNodes = 50'000'000;

// The search that one verification has done, and whether it may go on.
class Effort {
 public:
  // `poll` may be empty. An error from it ends the search with that error.
  explicit Effort(std::function<absl::Status()> poll = {}) : poll_(std::move(poll)) {}

  absl::Status StartKnapsack();
  // Counts one node, or `cost` of them for slow arithmetic.
  absl::Status Visit(std::int64_t cost);
  std::int64_t nodes() const { return nodes_; }

 private:
  std::function<absl::Status()> poll_;
  std::int64_t nodes_ = 0;
  std::int64_t knapsack_start_ = 0;
  std::int64_t last_poll_ = 0;
};

template <class Number>
struct KnapsackItem {
  Number size;
  // weight - density × size: what the item adds over the sand that it displaces.
  Number gain;
  size_t id = 0;
};

template <class Number>
struct KnapsackSolution {
  struct Choice {
    size_t id;
    std::int64_t count;
  };
  Number gain{};
  std::vector<Choice> choices;
};

// The multiset of `items` with the most gain whose total size is strictly below `capacity`.
// `items` have positive sizes in ascending order. If none gains more than `to_beat`, the answer is
// that gain with no choices; a high one spares most of the search.
//
// Number is Rational for a proof. With double the answer is only a proposal.
template <class Number>
absl::StatusOr<KnapsackSolution<Number>> SolveKnapsack(std::span<const KnapsackItem<Number>> items,
                                                       const Number& capacity, Effort& effort,
                                                       const Number& to_beat = {});

}  // namespace ahpack
