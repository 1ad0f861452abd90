#include "ahpack/core/packing/live_engine.h"

#include <algorithm>
#include <numeric>

#include "ahpack/core/ah/advanced_harmonic.h"
#include "ahpack/core/base/status.h"
#include "ahpack/core/guard/credits.h"

namespace ahpack {

LiveEngine::LiveEngine(const PackerOptions& options) : options_(options), sums_(options) {}

absl::Status LiveEngine::Pack(std::span<const Size> sizes, Steps& steps) {
  // Bounds the scratch memory, and divides the items between two caps of the credits.
  constexpr std::int64_t kPiece = 1024;
  if (finished_) return absl::FailedPreconditionError("the packer is finished");
  if (std::ssize(sizes) > LivePacker::kMostBatchItems)
    return Invalid("a batch has at most {} items", LivePacker::kMostBatchItems);
  AHPACK_TRY(CheckSizes(options_, sizes));
  const BinLimits& limits = options_.limits;
  steps.moves.resize(sizes.size());
  steps.seals.clear();
  // Few streams seal more, and growing step by step would copy them several times.
  steps.seals.reserve(sizes.size() / 2);
  for (size_t first = 0; first < sizes.size();) {
    std::span<const Size> piece = sizes.subspan(
        first, std::min<size_t>(kPiece - sums_.items() % kPiece, sizes.size() - first));
    if (limits.item_overhead > 0 || limits.size_multiple > 1) {
      taken_.resize(piece.size());
      std::ranges::transform(piece, taken_.begin(), [&](Size size) { return limits.Taken(size); });
      piece = taken_;
    }
    sums_.Add(piece);
    seals_.Extend(2 * piece.size());
    Place(piece, first, steps);
    steps.seals.insert(steps.seals.end(), &seals_[0], &seals_[0] + seal_count_);
    first += piece.size();
    if (sums_.items() % Credits::kItemsPerCap == 0 && credits() != nullptr) credits()->Cap();
  }
  return absl::OkStatus();
}

void LiveEngine::SealBins(std::span<const std::int64_t> bins, std::int64_t before,
                          SealReason reason, Steps& steps) {
  const bool finish = reason == SealReason::kFinish;
  std::vector<std::int64_t> named(bins.begin(), bins.end());
  std::ranges::sort(named);
  std::vector<std::pair<std::int64_t, BinSlot>> chosen;
  for (BinSlot slot = 0; slot < table_.size(); ++slot) {
    const Entry& entry = table_[slot];
    if (entry.state == State::kOpen &&
        (finish || entry.bin < before || std::ranges::binary_search(named, entry.bin)))
      chosen.emplace_back(entry.bin, slot);
  }
  std::ranges::sort(chosen);
  steps.moves.clear();
  steps.seals.resize(chosen.size());
  std::vector<KeyedBin> ruled;
  for (Seal* next = steps.seals.data(); const auto& [bin, slot] : chosen) {
    Record(slot, 0, reason, next);
    if (finish) continue;
    if (!table_[slot].planned) ruled.push_back({table_[slot].load, slot});
    Leave(slot, true);
  }
  if (!ruled.empty()) Remove(ruled);
  if (!finish) return;
  FinishAlgorithm();
  finished_ = true;
  table_ = {};
  ranking_.clear();
}

void LiveEngine::AddSlots() {
  const auto first = static_cast<BinSlot>(table_.size());
  table_.Extend(first + std::clamp(first, 8U, 1024U));
  for (auto slot = static_cast<BinSlot>(table_.size()); slot > first;) Release(--slot);
}

void LiveEngine::LeaveSlowly(BinSlot slot, bool cut) {
  Entry& entry = table_[slot];
  if (entry.ranked) ranking_.erase({-entry.load, entry.bin, slot});
  if (entry.planned && cut) {
    entry = {.state = State::kGhost, .planned = true};
    if (++ghosts_ > kMostGhosts) CompactPlan();
    return;
  }
  if (entry.planned) ah()->Release(slot);
  Release(slot);
}

void LiveEngine::Refill(BinSlot slot) {
  ++refills_;
  --ghosts_;
  for (const Sign sign : {kNegative, kPositive}) {
    const BinSlot fresh = FreeSlot();
    BinId next = fresh;
    ah()->Replenish(slot, sign, next);
    if (next == fresh) continue;
    Claim(fresh);
    table_[fresh] = {.state = State::kGhost, .planned = true};
    ++ghosts_;
  }
}

void LiveEngine::CompactPlan() {
  const auto is_ghost = [&](BinId slot) { return table_[slot].state == State::kGhost; };
  for (const BinId slot : ah()->Compact(is_ghost)) {
    Release(slot);
    --ghosts_;
  }
}

void LiveEngine::Rerank(BinSlot slot, Size old_load) {
  Entry& entry = table_[slot];
  const Rank rank(-entry.load, entry.bin, slot);
  if (!std::exchange(entry.ranked, true)) {
    ranking_.insert(rank);
    return;
  }
  auto node = ranking_.extract({-old_load, entry.bin, slot});
  node.value() = rank;
  ranking_.insert(std::move(node));
}

KeyedBin LiveEngine::Fullest(KeyedBin rules, BinSlot spared) const {
  for (const auto& [negated, bin, slot] : ranking_) {
    if (slot != spared) return -negated > rules.key ? KeyedBin{-negated, slot} : rules;
  }
  return rules;
}

Totals LiveEngine::totals() const {
  Totals totals = sums_.totals();
  totals.bins = bins_;
  totals.sealed_bins = bins_ - open_;
  totals.cut_bins =
      std::accumulate(&seal_counts_[static_cast<size_t>(SealReason::kOpenBins)],
                      &seal_counts_[static_cast<size_t>(SealReason::kFinish)], std::int64_t{0});
  totals.excused_bins = refills_ + (ah() != nullptr ? ah()->forgotten_bins() : 0);
  if (credits() != nullptr) {
    totals.overruled_items = credits()->overruled_items();
    totals.excused_bins += credits()->excused_bins();
  }
  return totals;
}

std::int64_t LiveEngine::OldestOpenBin() const {
  std::int64_t oldest = bins_;
  for (const Entry& entry : table_.values()) {
    if (entry.state == State::kOpen) oldest = std::min(oldest, entry.bin);
  }
  return oldest;
}

void LiveEngine::Save(ByteWriter& out) const {
  sums_.Save(out);
  out.Number(bins_);
  out.Number(refills_);
  out.Number(finished_ ? 1 : 0);
  for (const std::int64_t count : seal_counts_) out.Number(count);
  out.Number(std::ssize(table_));
  for (const Entry& entry : table_.values()) {
    out.Number(static_cast<int>(entry.state));
    if (entry.state != State::kOpen) continue;
    out.Number(bins_ - 1 - entry.bin);
    out.Number(entry.load);
    out.Number(entry.items);
  }
  SaveAlgorithm(out);
}

KeyedBin LiveEngine::Claim(ByteReader& in) {
  const auto slot = static_cast<BinSlot>(in.Number(kNoBin));
  if (!in.Require(in.ok() && slot < table_.size() && std::exchange(table_[slot].unclaimed, false)))
    return {};
  return {table_[slot].load, slot};
}

void LiveEngine::Load(ByteReader& in) {
  sums_.Load(in);
  bins_ = in.Number(sums_.items());
  refills_ = in.Number(bins_);
  finished_ = in.Number(1) == 1;
  for (std::int64_t& count : seal_counts_) count = in.Number(bins_);
  table_.Extend(in.Count());
  for (BinSlot slot = 0; slot < table_.size(); ++slot) {
    const auto state = static_cast<State>(in.Number(static_cast<int>(State::kGhost)));
    Entry& entry = table_[slot] = {.state = state, .unclaimed = true};
    if (state == State::kFree) Release(slot);
    if (state == State::kGhost) ++ghosts_;
    if (state != State::kOpen) continue;
    ++open_;
    entry.bin = bins_ - 1 - in.Number(bins_ - 1);
    entry.load = in.Number(options_.capacity);
    entry.items = static_cast<std::uint32_t>(in.Number(UINT32_MAX));
  }
  LoadAlgorithm(in, *this);
  for (BinSlot slot = 0; slot < table_.size(); ++slot) {
    Entry& entry = table_[slot];
    entry.planned = ah() != nullptr && ah()->Plan(slot) != 0;
    in.Require(!entry.unclaimed && (entry.state != State::kGhost || entry.planned));
    if (entry.state == State::kOpen && options_.limits.max_open_bins > 0 &&
        (entry.planned || !picks_victims()))
      Rerank(slot, 0);
  }
  in.Require(open_ <= bins_ && in.rest().empty());
}

size_t LiveEngine::MemoryUsage() const {
  constexpr size_t kNodeBytes = sizeof(Rank) + 5 * sizeof(void*);
  return AlgorithmMemory() + table_.MemoryUsage() + ranking_.size() * kNodeBytes +
         HeapBytes(taken_) + seals_.MemoryUsage();
}

}  // namespace ahpack
