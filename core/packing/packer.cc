#include "ahpack/core/packing/packer.h"

#include <algorithm>

#include "ahpack/core/base/status.h"
#include "ahpack/core/packing/algorithms.h"
#include "ahpack/core/packing/engine.h"
#include "ahpack/core/packing/live_engine.h"
#include "ahpack/core/packing/size_sums.h"

namespace ahpack {
namespace {

// Without limits a bin's handle is its number, and the packer need keep nothing for it.
template <Algorithm T>
class PlainEngine final : public Engine {
 public:
  template <class... Args>
  explicit PlainEngine(const PackerOptions& options, Args&&... args)
      : sums_(options), algorithm_(std::forward<Args>(args)...) {}

  absl::Status Pack(std::span<const Size> sizes, std::span<Placement> placements) override {
    sums_.Add(sizes);
    PlaceAll(sizes, placements);
    return absl::OkStatus();
  }

  Totals totals() const override {
    Totals totals = sums_.totals();
    totals.bins = bins_;
    totals.sealed_bins = sealed_;
    if (const Credits* credits = parts().credits)
      totals.overruled_items = credits->overruled_items();
    return totals;
  }
  PlanCode Plan(BinId bin) const override {
    return parts().ah == nullptr ? 0 : parts().ah->Plan(bin);
  }
  ProvedParts parts() const override { return {AhOf(algorithm_), CreditsOf(algorithm_)}; }
  size_t MemoryUsage() const override { return sizeof(*this) + algorithm_.MemoryUsage(); }

 private:
  AHPACK_FLATTEN void PlaceAll(std::span<const Size> sizes, std::span<Placement> placements) {
    const Size capacity = sums_.capacity();
    BinId next_bin = bins_;
    std::int64_t sealed = 0;
    for (size_t i = 0; i < sizes.size(); ++i) {
      const Placement placement = sizes[i] > capacity ? Placement{.bin = next_bin++, .sealed = true}
                                                      : algorithm_.Place(sizes[i], next_bin);
      sealed += int{placement.sealed} + int{placement.left_behind != kNoBin};
      placements[i] = placement;
    }
    bins_ = next_bin;
    sealed_ += sealed;
  }

  SizeSums sums_;
  mutable T algorithm_;
  BinId bins_ = 0;
  std::int64_t sealed_ = 0;
};

class LimitedEngine final : public Engine {
 public:
  explicit LimitedEngine(std::unique_ptr<LivePacker> packer) : packer_(std::move(packer)) {}

  absl::Status Pack(std::span<const Size> sizes, std::span<Placement> placements) override {
    // In pieces that stay in the cache.
    constexpr size_t kPiece = 1024;
    for (size_t first = 0; first < sizes.size(); first += kPiece) {
      AHPACK_TRY(
          packer_->Pack(sizes.subspan(first, std::min(kPiece, sizes.size() - first)), steps_));
      Translate(placements.subspan(first));
    }
    return absl::OkStatus();
  }

  Totals totals() const override { return packer_->totals(); }
  PlanCode Plan(BinId bin) const override { return bin < plans_.size() ? plans_[bin] : 0; }
  ProvedParts parts() const override { return packer_->engine().parts(); }
  size_t MemoryUsage() const override {
    return packer_->MemoryUsage() + HeapBytes(steps_.moves) + HeapBytes(steps_.seals) +
           plans_.MemoryUsage();
  }

 private:
  void Translate(std::span<Placement> placements) {
    for (size_t i = 0; const Move& move : steps_.moves) {
      placements[i++] = {.bin = static_cast<BinId>(move.bin)};
      if (move.plan == 0) continue;
      plans_.Extend(move.bin + 1);
      plans_[move.bin] = move.plan;
    }
    for (const Seal& seal : steps_.seals) {
      Placement& placement = placements[seal.after - 1];
      const bool own = seal.bin == placement.bin;
      placement.sealed = own;
      placement.left_behind = own ? placement.left_behind : static_cast<BinId>(seal.bin);
    }
  }

  std::unique_ptr<LivePacker> packer_;
  Steps steps_;
  Column<PlanCode> plans_;
};

}  // namespace

absl::Status CheckSizes(const PackerOptions& options, std::span<const Size> sizes) {
  const Size largest = options.limits.LargestWithin(
      options.allow_oversize ? std::numeric_limits<Size>::max() : options.capacity);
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
                   "item {} of the batch has size {}, {}above the capacity {}", i, sizes[i],
                   sizes[i] > options.capacity ? "" : "which with its overhead and rounding is ",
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
  if (options.limits != BinLimits()) {
    AHPACK_ASSIGN(std::unique_ptr<LivePacker> live, LivePacker::Restore(options, floor));
    return std::make_unique<Packer>(options, std::make_unique<LimitedEngine>(std::move(live)));
  }
  AHPACK_ASSIGN(auto engine, (MakeEngine<Engine, PlainEngine>(options, floor, false)));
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
  if (totals().items + std::ssize(sizes) > kMaxItems) {
    return absl::ResourceExhaustedError(fmt::format("a packer takes at most {} items", kMaxItems));
  }
  return engine_->Pack(sizes, placements);
}

Totals Packer::totals() const { return engine_->totals(); }

std::vector<Container> Packer::Containers(BinId bin) const {
  const AdvancedHarmonic* ah = engine_->parts().ah;
  return ah == nullptr ? std::vector<Container>() : ah->catalog().DescribePlan(engine_->Plan(bin));
}

size_t Packer::MemoryUsage() const {
  return sizeof(*this) + engine_->MemoryUsage() + HeapBytes(placements_);
}

}  // namespace ahpack
