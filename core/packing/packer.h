// Online bin packing in process: each item gets its bin at once, and keeps it.
//
//   auto packer = ahpack::Packer::Create({.capacity = 100}).value();
//   auto placements = packer->Pack({{34, 60, 45}}).value();  // Bins 0, 0 and 1.
//
// A packer is deterministic: the same sizes give the same bins on every machine, in every release
// and however they are split into batches. It is not thread-safe. For a stream that does not end,
// see LivePacker.
#pragma once

#include <absl/numeric/int128.h>

#include <cstdint>
#include <limits>
#include <memory>
#include <span>
#include <vector>

#include "ahpack/core/ah/container.h"
#include "ahpack/core/base/placement.h"
#include "ahpack/core/packing/policy.h"

namespace ahpack {

inline constexpr std::int64_t kMaxItems = 2'000'000'000;

struct Totals {
  std::int64_t items = 0;
  std::int64_t bins = 0;
  std::int64_t sealed_bins = 0;
  std::int64_t oversize_items = 0;
  // The items that the guard handed to AH.
  std::int64_t overruled_items = 0;
  // No packing of these items, with a bin for each oversize one, uses fewer bins.
  std::int64_t lower_bound = 0;
  // What the items take, without the oversize ones.
  absl::int128 packed_size = 0;
  absl::int128 oversize_size = 0;
  // The bins that a limit or a caller sealed before the policy would have.
  std::int64_t cut_bins = 0;
  // What the cuts have added to the guarantee's constant.
  std::int64_t excused_bins = 0;
};

class Engine;

class Packer {
 public:
  static absl::StatusOr<std::unique_ptr<Packer>> Create(const PackerOptions& options);
  // For options that ProveGuarantee has accepted before, with the floor that it gave. Skips the
  // proof.
  static absl::StatusOr<std::unique_ptr<Packer>> Restore(const PackerOptions& options, int floor);

  Packer(const PackerOptions& options, std::unique_ptr<Engine> engine);
  Packer(const Packer&) = delete;
  Packer& operator=(const Packer&) = delete;
  ~Packer();

  // Packs all of `sizes` or, on error, none. An item costs O(log n) at most, or O(capacity) under
  // Sum of Squares. The result is valid until the next call.
  absl::StatusOr<std::span<const Placement>> Pack(std::span<const Size> sizes);
  // The same, into the caller's memory. `placements` must be as long as `sizes`.
  absl::Status Pack(std::span<const Size> sizes, std::span<Placement> placements);

  const PackerOptions& options() const { return options_; }
  Totals totals() const;
  // Empty for a bin that AH did not open.
  std::vector<Container> Containers(BinId bin) const;
  size_t MemoryUsage() const;
  // Internal to ahpack.
  const Engine& engine() const { return *engine_; }

 private:
  PackerOptions options_;
  std::unique_ptr<Engine> engine_;
  std::vector<Placement> placements_;
};

// The error that Pack would give for these sizes, naming the first bad one and its position.
absl::Status CheckSizes(const PackerOptions& options, std::span<const Size> sizes);

}  // namespace ahpack
