// Checks the first half of the proof on a real packing: bins <= total weight + Ψ (Theorem 24).
#pragma once

#include <functional>
#include <optional>

#include "ahpack/core/analysis/frozen.h"
#include "ahpack/core/analysis/proof.h"
#include "ahpack/core/base/bytes.h"
#include "ahpack/core/packing/engine.h"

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
  // Whether bins <= total_weight + psi + allowance + excused_bins, AH's own bins are within the
  // weight of its own items plus psi, and no credit is negative.
  bool holds = false;
  std::int64_t excused_bins = 0;
};

// AH's items by kind, for a session that does not keep them. Its size is constant.
class ItemTally {
 public:
  // For a policy with AH, whose options have been checked.
  explicit ItemTally(const PackerOptions& options);

  void Add(Size taken);
  void Save(ByteWriter& out) const;
  void Load(ByteReader& in);
  size_t MemoryUsage() const { return classify_.MemoryUsage() + HeapBytes(counts_); }

 private:
  friend class Auditor;
  Classifier classify_;
  std::vector<std::int64_t> counts_;
  absl::int128 sand_ = 0;
};

// Takes what it needs from a packer at once. The packer may go on while the items are added.
class Auditor {
 public:
  // FAILED_PRECONDITION for a policy without AH.
  static absl::StatusOr<Auditor> Begin(const PackerOptions& options, const Totals& totals,
                                       ProvedParts parts);

  // Whether AH has packed any item.
  bool needs_items() const { return ah_bins_ > 0; }
  // Add what each item in AH's bins takes, or else their tally. In a tally, an item whose weight
  // depends on its exact size gets the heavier one.
  void Add(Size taken, std::int64_t count = 1);
  void Add(const ItemTally& tally);
  Audit Finish() const;

 private:
  Auditor(const WeightModel& model, Size capacity);
  // Section 4.3.2, summed over AH's items.
  Rational PaperWeight() const;

  const WeightModel* model_;
  Size capacity_;
  Classifier classify_;
  Audit audit_;
  size_t scenario_ = 0;
  size_t threshold_rank_ = 0;  // Of a large threshold class; otherwise 0.
  Size least_of_weight_one_ = 0;
  std::int64_t ah_bins_ = 0;  // Without the forgotten ones.
  Rational paid_to_the_rule_;

  std::vector<std::int64_t> by_rank_;
  std::int64_t of_weight_one_ = 0;
  std::int64_t of_weight_w_ = 0;
  std::int64_t of_weight_v_ = 0;
  absl::int128 sand_ = 0;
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
