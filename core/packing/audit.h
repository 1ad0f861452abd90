// Checks the first half of the proof on a real packing: bins <= total weight + Ψ (Theorem 24).
#pragma once

#include <functional>
#include <optional>

#include "ahpack/core/analysis/proof.h"
#include "ahpack/core/packing/packer.h"

namespace ahpack {

struct Audit {
  // The least volume of an unmatched positive container, or 1 if there is none.
  Rational a;
  // Of the scenario with x <= 1 - a < y.
  Witness witness;
  // The paper's weight of AH's items. Under the guard, plus all that was added to the credit.
  Rational total_weight;
  std::int64_t psi = 0;
  // kGuardAllowance under the guard, otherwise 0.
  std::int64_t allowance = 0;
  // Without the bins of oversize items.
  std::int64_t bins = 0;
  // Under the guard, the least credit of any scenario.
  std::optional<Rational> least_credit;
  // Whether bins <= total_weight + psi + allowance, AH's own bins are within the weight of its own
  // items plus psi, and no credit is negative.
  bool holds = false;
};

struct PackedItem {
  Size size = 0;
  BinId bin = 0;
};

// `item(i)` gives the packer's i-th item. Takes time linear in the items. Fails with
// FAILED_PRECONDITION for a policy without AH.
absl::StatusOr<Audit> AuditPacking(const Packer& packer,
                                   const std::function<PackedItem(std::int64_t)>& item);

}  // namespace ahpack
