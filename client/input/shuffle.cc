#include "ahpack/client/input/shuffle.h"

#include <bit>

namespace ahpack {

Urn::Urn(std::vector<std::int64_t> counts, std::uint64_t seed)
    : tree_(std::move(counts)), engine_(seed) {
  tree_.resize(std::bit_ceil(tree_.size()));
  for (size_t i = 0; i + 1 < tree_.size(); ++i) tree_[i | (i + 1)] += tree_[i];
  remaining_ = tree_.back();
}

size_t Urn::Draw() {
  auto rank = static_cast<std::int64_t>(engine_() % static_cast<std::uint64_t>(remaining_--));
  size_t group = 0;
  for (size_t step = tree_.size() / 2; step > 0; step /= 2) {
    // No branch: each turn is a coin toss.
    std::int64_t& left = tree_[group + step - 1];
    const auto right = static_cast<std::int64_t>(rank >= left);
    rank -= left * right;
    left -= 1 - right;
    group += step * right;
  }
  return group;
}

}  // namespace ahpack
