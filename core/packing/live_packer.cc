#include "ahpack/core/packing/live_packer.h"

#include "ahpack/core/packing/algorithms.h"
#include "ahpack/core/packing/live_engine.h"

namespace ahpack {
namespace {

template <class T>
concept PicksVictims = requires(T algorithm, BinId bin) { algorithm.Victim(bin); };

}  // namespace

template <class T>
void LiveEngine::PlaceAll(T& algorithm, std::span<const Size> sizes, size_t first, Steps& steps) {
  const auto or_none = [](std::int64_t limit) { return limit > 0 ? limit : INT64_MAX; };
  const Size capacity = options_.capacity;
  const std::int64_t most_open = or_none(options_.limits.max_open_bins);
  const std::int64_t most_items = or_none(options_.limits.max_items_per_bin);
  const Size seal_at = or_none(options_.limits.seal_at);
  Move* const moves = steps.moves.data();
  Seal* next_seal = &seals_[0];
  const auto cut = [&](KeyedBin bin, size_t after, SealReason reason) {
    Record(bin.bin, after, reason, next_seal);
    if constexpr (Rule<T>) {
      if (!table_[bin.bin].planned) algorithm.Remove({&bin, 1});
    }
    Leave(bin.bin, true);
  };

  for (size_t after = first + 1; const Size size : sizes) {
    const BinSlot fresh = FreeSlot();
    BinId next = fresh;
    const Placement placed =
        size > capacity ? Placement{.bin = next++, .sealed = true} : algorithm.Place(size, next);
    const BinSlot slot = placed.bin;
    const AdvancedHarmonic* const planner = AhOf(algorithm);
    const PlanCode plan = planner != nullptr ? planner->Plan(slot) : 0;
    if (next != fresh || (plan != 0 && table_[slot].state == State::kGhost)) {
      next != fresh ? Claim(slot) : Refill(slot);
      table_[slot] = {.bin = bins_++, .state = State::kOpen, .planned = plan != 0};
      ++open_;
    }
    Entry& entry = table_[slot];
    const Size load = entry.load += size;
    ++entry.items;
    moves[after - 1] = {entry.bin, slot, plan};
    if ((plan != 0 || !PicksVictims<T>) && most_open != INT64_MAX) Rerank(slot, load - size);

    if (placed.left_behind != kNoBin) {
      Record(placed.left_behind, after, SealReason::kPolicy, next_seal);
      Leave(placed.left_behind, false);
    }
    if (placed.sealed) {
      Record(slot, after,
             load > capacity    ? SealReason::kOversize
             : load == capacity ? SealReason::kFull
                                : SealReason::kPolicy,
             next_seal);
      Leave(slot, false);
    } else if (entry.items >= most_items || load >= seal_at) {
      cut({load, slot}, after, entry.items >= most_items ? SealReason::kItems : SealReason::kLoad);
    } else if (open_ > most_open) {
      KeyedBin victim;
      if constexpr (PicksVictims<T>) victim = algorithm.Victim(slot);
      cut(ranking_.empty() ? victim : Fullest(victim, slot), after, SealReason::kOpenBins);
    }
    ++after;
  }
  seal_count_ = next_seal - &seals_[0];
}

namespace {

template <Algorithm T>
class LiveEngineFor final : public LiveEngine {
 public:
  template <class... Args>
  explicit LiveEngineFor(const PackerOptions& options, Args&&... args)
      : LiveEngine(options), algorithm_(std::forward<Args>(args)...) {}

 private:
  void Place(std::span<const Size> sizes, size_t first, Steps& steps) override {
    PlaceAll(algorithm_, sizes, first, steps);
  }
  void Remove([[maybe_unused]] std::span<const KeyedBin> bins) override {
    if constexpr (Rule<T>) algorithm_.Remove(bins);
  }
  void FinishAlgorithm() override {
    if constexpr (requires { algorithm_.Finish(); }) {
      algorithm_.Finish();
    } else {
      algorithm_ = T(RuleOptionsOf(options()));
    }
  }
  void SaveAlgorithm(ByteWriter& out) const override { algorithm_.Save(out); }
  void LoadAlgorithm(ByteReader& in, SavedBins& saved) override { algorithm_.Load(in, saved); }
  size_t AlgorithmMemory() const override { return sizeof(*this) + algorithm_.MemoryUsage(); }
  bool picks_victims() const override { return PicksVictims<T>; }
  AdvancedHarmonic* ah() const override { return AhOf(algorithm_); }
  Credits* credits() const override { return CreditsOf(algorithm_); }

  mutable T algorithm_;
};

// The first number of a snapshot.
constexpr std::int64_t kSnapshotVersion = 1;

}  // namespace

absl::StatusOr<std::unique_ptr<LivePacker>> LivePacker::Create(const PackerOptions& options) {
  AHPACK_ASSIGN(const Guarantee guarantee, ProveGuarantee(options));
  return Restore(options, guarantee.floor);
}

absl::StatusOr<std::unique_ptr<LivePacker>> LivePacker::Restore(const PackerOptions& options,
                                                                int floor,
                                                                std::string_view snapshot) {
  AHPACK_ASSIGN(auto engine, (MakeEngine<LiveEngine, LiveEngineFor>(options, floor, true)));
  if (!snapshot.empty()) {
    ByteReader in(snapshot);
    if (in.Require(in.Number() == kSnapshotVersion)) engine->Load(in);
    if (!in.ok()) return absl::DataLossError("the packer's snapshot is damaged");
  }
  return std::make_unique<LivePacker>(std::move(engine));
}

LivePacker::LivePacker(std::unique_ptr<LiveEngine> engine) : engine_(std::move(engine)) {}

LivePacker::~LivePacker() = default;

absl::Status LivePacker::Pack(std::span<const Size> sizes, Steps& steps) {
  return engine_->Pack(sizes, steps);
}

void LivePacker::SealBins(std::span<const std::int64_t> bins, std::int64_t before,
                          SealReason reason, Steps& steps) {
  engine_->SealBins(bins, before, reason, steps);
}

const PackerOptions& LivePacker::options() const { return engine_->options(); }
Totals LivePacker::totals() const { return engine_->totals(); }
const SealCounts& LivePacker::seal_counts() const { return engine_->seal_counts(); }
std::int64_t LivePacker::OldestOpenBin() const { return engine_->OldestOpenBin(); }
size_t LivePacker::MemoryUsage() const { return engine_->MemoryUsage(); }

std::string LivePacker::Save() const {
  ByteWriter out;
  out.Number(kSnapshotVersion);
  engine_->Save(out);
  return out.Release();
}

std::optional<Guarantee> GuaranteeAfter(Policy policy, Guarantee proved, const Totals& totals) {
  if (!UsesParameters(policy) && totals.cut_bins > 0) return std::nullopt;
  proved.additive_constant += totals.excused_bins;
  return proved;
}

}  // namespace ahpack
