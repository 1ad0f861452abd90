// One input under every policy, in process.
#pragma once

#include "ahpack/client/cli/flags.h"
#include "ahpack/client/input/item_file.h"
#include "ahpack/core/packing/policy.h"

namespace ahpack::cli {

struct Comparison {
  struct Row {
    Policy policy = Policy::kAh;
    bool left_out = false;
    std::int64_t bins = 0;
    std::int64_t excused_bins = 0;
    // With the largest items first.
    std::int64_t sorted_bins = 0;
    // Absent once a limit has cut a baseline's bin. Of several instances, the weakest.
    std::optional<Guarantee> guarantee;
    // For each item, or for a sample of a long input: the items that came after it until its bin
    // was sealed or the input ended.
    std::vector<std::int64_t> waits;

    // The wait that this percentage of the items stay within.
    std::int64_t Wait(int percent) const;
  };

  // Such as "12 bins", or "12 to 14 bins".
  std::string OptimumText() const;

  // Packs one more instance, and adds its results.
  absl::Status Add(const Flags& flags, const Input& source, ItemFile& file);

  std::string input;
  std::int64_t instances = 0;
  std::int64_t items = 0;
  // From the total size, as a session gives it.
  std::int64_t lower_bound = 0;
  // From Assess.
  std::int64_t optimum_at_least = 0;
  std::int64_t optimum_at_most = 0;
  std::array<Row, kPolicies.size()> rows;
};

}  // namespace ahpack::cli
