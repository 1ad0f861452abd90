// The guard's credits without any laziness, and every policy built from the slow parts.
#pragma once

#include <vector>

#include "ahpack/core/analysis/frozen.h"
#include "ahpack/core/guard/worth.h"
#include "ahpack/core/packing/packer.h"

namespace ahpack::reference {

// Updates the credit of every scenario for every item.
class EagerCredits {
 public:
  EagerCredits(const FrozenAnalysis& analysis, int floor, Size capacity);

  void AddWorth(Size size) { Add(Kind(size), size * kSubunits, 0); }
  bool TryOpenBin(Size size);
  void AddSurplus(Size size);
  std::vector<Rational> Balances() const;

 private:
  static constexpr Size kSubunits = 256;

  size_t Kind(Size size) const;
  void Add(size_t kind, Size amount, int bins);

  const FrozenAnalysis& analysis_;
  std::shared_ptr<const WorthTable> table_;
  Size capacity_;
  absl::int128 one_bin_;
  std::vector<absl::int128> credits_;
};

// What docs/guard.md says an item of this fraction of the capacity adds to a scenario's credit.
Rational ExactWorth(const FrozenAnalysis& analysis, size_t scenario, int floor, const Rational& z);
Rational ExactSurplus(const FrozenAnalysis& analysis, size_t scenario, int floor,
                      const Rational& z);

std::vector<Placement> Pack(const PackerOptions& options, const std::vector<Size>& sizes);

}  // namespace ahpack::reference
