#include "ahpack/core/packing/packer.h"

#include <algorithm>

#include "ahpack/core/base/status.h"
#include "ahpack/core/guard/guard.h"
#include "ahpack/core/packing/engine.h"
#include "ahpack/core/rules/best_fit.h"
#include "ahpack/core/rules/first_fit.h"
#include "ahpack/core/rules/next_fit.h"
#include "ahpack/core/rules/sum_of_squares.h"

namespace ahpack {
namespace {

absl::StatusOr<std::unique_ptr<Engine>> MakeEngine(const PackerOptions& options, int floor) {
  const Size capacity = options.capacity;
  const FrozenAnalysis* analysis = nullptr;
  if (UsesParameters(options.policy)) {
    AHPACK_ASSIGN(analysis, FindFrozenAnalysis(options.parameters));
  }
  switch (options.policy) {
    case Policy::kAh:
      return std::make_unique<EngineFor<AdvancedHarmonic>>(analysis->model.parameters(), capacity);
    case Policy::kGuardedBestFit:
      return std::make_unique<EngineFor<Guard<BestFit>>>(*analysis, floor, capacity);
    case Policy::kGuardedSumOfSquares:
      return std::make_unique<EngineFor<Guard<SumOfSquares>>>(*analysis, floor, capacity);
    case Policy::kBestFit:
      return std::make_unique<EngineFor<BestFit>>(capacity);
    case Policy::kFirstFit:
      return std::make_unique<EngineFor<FirstFit>>(capacity);
    case Policy::kNextFit:
      return std::make_unique<EngineFor<NextFit>>(capacity);
    case Policy::kHarmonic:
      return std::make_unique<EngineFor<Harmonic>>(capacity);
  }
  return Invalid("unknown policy");
}

}  // namespace

absl::Status CheckSizes(const PackerOptions& options, std::span<const Size> sizes) {
  const Size largest = options.allow_oversize ? std::numeric_limits<Size>::max() : options.capacity;
  // One pass without branches finds whether any is bad.
  std::uint64_t bits = 0;
  for (const std::uint64_t size : sizes) bits |= size | (largest - size);
  for (size_t i = 0; static_cast<Size>(bits) < 0 && i < sizes.size(); ++i) {
    if (sizes[i] < 0) {
      return Error(absl::StatusCode::kInvalidArgument, "NEGATIVE_SIZE",
                   "item {} of the batch has the negative size {}", i, sizes[i]);
    }
    if (sizes[i] > largest) {
      return Error(absl::StatusCode::kInvalidArgument, "OVERSIZE_ITEM",
                   "item {} of the batch has size {}, above the capacity {}", i, sizes[i],
                   options.capacity);
    }
  }
  return absl::OkStatus();
}

absl::StatusOr<std::unique_ptr<Packer>> Packer::Create(const PackerOptions& options) {
  AHPACK_ASSIGN(const Guarantee guarantee, ProveGuarantee(options));
  return Restore(options, guarantee.floor);
}

absl::StatusOr<std::unique_ptr<Packer>> Packer::Restore(const PackerOptions& options, int floor) {
  AHPACK_ASSIGN(std::unique_ptr<Engine> engine, MakeEngine(options, floor));
  return std::make_unique<Packer>(options, std::move(engine));
}

Packer::Packer(const PackerOptions& options, std::unique_ptr<Engine> engine)
    : options_(options), engine_(std::move(engine)) {}

Packer::~Packer() = default;

absl::StatusOr<std::span<const Placement>> Packer::Pack(std::span<const Size> sizes) {
  placements_.resize(sizes.size());
  AHPACK_TRY(Pack(sizes, placements_));
  return placements_;
}

absl::Status Packer::Pack(std::span<const Size> sizes, std::span<Placement> placements) {
  if (placements.size() != sizes.size()) {
    return Invalid("there are {} sizes but room for {} placements", sizes.size(),
                   placements.size());
  }
  AHPACK_TRY(CheckSizes(options_, sizes));
  if (totals_.items + std::ssize(sizes) > kMaxItems) {
    return absl::ResourceExhaustedError(fmt::format("a packer takes at most {} items", kMaxItems));
  }
  // Locals, so that the loop runs in registers.
  const Size capacity = options_.capacity;
  const Size third = capacity / 3;
  absl::int128 packed = 0;
  std::int64_t above_half = 0;
  std::int64_t above_third = 0;
  for (const Size size : sizes) {
    if (size > capacity) [[unlikely]] {
      ++totals_.oversize_items;
      totals_.oversize_size += size;
      continue;
    }
    packed += size;
    above_half += int{2 * size > capacity};
    above_third += int{size > third};
  }
  totals_.items += std::ssize(sizes);
  totals_.packed_size += packed;
  above_half_ += above_half;
  above_third_ += above_third;
  engine_->Pack(sizes, capacity, placements, totals_);
  return absl::OkStatus();
}

Totals Packer::totals() const {
  Totals totals = totals_;
  const auto by_size =
      static_cast<std::int64_t>((totals.packed_size + options_.capacity - 1) / options_.capacity);
  const std::int64_t any = totals.items > totals.oversize_items ? 1 : 0;
  totals.lower_bound =
      totals.oversize_items + std::max({by_size, above_half_, (above_third_ + 1) / 2, any});
  if (const Credits* credits = engine_->credits())
    totals.overruled_items = credits->overruled_items();
  return totals;
}

std::vector<Container> Packer::Containers(BinId bin) const {
  const AdvancedHarmonic* ah = engine_->advanced_harmonic();
  return ah == nullptr ? std::vector<Container>() : ah->Containers(bin);
}

size_t Packer::MemoryUsage() const {
  return sizeof(*this) + engine_->MemoryUsage() + HeapBytes(placements_);
}

}  // namespace ahpack
