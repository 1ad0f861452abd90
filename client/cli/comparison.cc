#include "ahpack/client/cli/comparison.h"

#include <algorithm>
#include <unordered_map>

#include "ahpack/client/cli/command.h"
#include "ahpack/client/cli/packing_flags.h"
#include "ahpack/client/cli/progress.h"
#include "ahpack/core/assess/assess.h"
#include "ahpack/core/base/status.h"
#include "ahpack/core/packing/live_packer.h"

namespace ahpack::cli {
namespace {

constexpr std::int64_t kMostTimedItems = 250'000;

// Times about kMostTimedItems of `count` items at most, the same ones under every policy.
class WaitTimer {
 public:
  WaitTimer(std::int64_t count, std::vector<std::int64_t>& waits)
      : threshold_(count <= kMostTimedItems ? UINT64_MAX : UINT64_MAX / count * kMostTimedItems),
        waits_(waits) {}

  void Add(const Steps& steps) {
    size_t moved = 0;
    for (const Seal& seal : steps.seals) {
      while (moved < seal.after) Start(steps.moves[moved++]);
      if (const auto bin = waiting_.extract(seal.slot)) Stop(bin.mapped());
    }
    while (moved < steps.moves.size()) Start(steps.moves[moved++]);
  }

  void Finish() {
    for (const auto& [slot, items] : waiting_) Stop(items);
  }

 private:
  void Start(const Move& move) {
    // Multiples of the golden ratio spread evenly, whatever period the input has.
    constexpr std::uint64_t kGoldenRatio = 0x9E3779B97F4A7C15;
    if (kGoldenRatio * ++now_ <= threshold_) waiting_[move.slot].push_back(now_);
  }

  void Stop(const std::vector<std::int64_t>& items) {
    for (const std::int64_t since : items) waits_.push_back(now_ - since);
  }

  std::uint64_t threshold_;
  std::vector<std::int64_t>& waits_;
  std::int64_t now_ = 0;
  std::unordered_map<BinSlot, std::vector<std::int64_t>> waiting_;
};

// The sizes in decreasing order, in memory that follows the distinct ones.
class SortedSizes {
 public:
  void Add(std::span<const Size> sizes) {
    for (const Size size : sizes) runs_.emplace_back(size, 1);
    if (runs_.size() > 2 * merged_ + kChunk) Merge();
  }

  absl::Status Read(const std::function<absl::Status(std::span<const Size>)>& visit) {
    Merge();
    std::vector<Size> chunk;
    for (const auto& [size, count] : runs_) {
      for (std::int64_t i = 0; i < count; ++i) {
        chunk.push_back(size);
        if (chunk.size() == kChunk) AHPACK_TRY(visit(std::exchange(chunk, {})));
      }
    }
    return visit(chunk);
  }

 private:
  static constexpr size_t kChunk = 8192;

  void Merge() {
    std::ranges::sort(runs_, std::greater());
    merged_ = 0;
    for (const auto& run : runs_) {
      if (merged_ > 0 && runs_[merged_ - 1].first == run.first) {
        runs_[merged_ - 1].second += run.second;
      } else {
        runs_[merged_++] = run;
      }
    }
    runs_.resize(merged_);
  }

  std::vector<std::pair<Size, std::int64_t>> runs_;
  size_t merged_ = 0;
};

struct Contender {
  Comparison::Row& row;
  Guarantee proved;
  std::unique_ptr<LivePacker> packer;
  WaitTimer timer;
};

absl::StatusOr<std::vector<Contender>> Contenders(const Flags& flags, const ItemFile& file,
                                                  Comparison& comparison) {
  AHPACK_ASSIGN(const SessionSettings settings, ReadSettings(flags, file.scale()));
  const std::int64_t count = file.count().value_or(0);
  std::vector<Contender> contenders;
  for (size_t i = 0; i < kPolicies.size(); ++i) {
    Comparison::Row& row = comparison.rows[i];
    PackerOptions options = settings.packing;
    options.policy = row.policy = kPolicies[i];
    if (!IsGuarded(options.policy)) options.max_ratio.reset();
    Expect(count, flags, options);
    if (options.policy == Policy::kGuardedSumOfSquares &&
        options.capacity > kMaxSumOfSquaresCapacity)
      row.left_out = true;
    if (row.left_out) continue;
    AHPACK_ASSIGN(const Guarantee proved, ProveGuarantee(options));
    AHPACK_ASSIGN(auto packer, LivePacker::Restore(options, proved.floor));
    contenders.push_back({row, proved, std::move(packer), WaitTimer(count, row.waits)});
  }
  return contenders;
}

void AddResult(Contender& contender, bool is_first) {
  Comparison::Row& row = contender.row;
  const Totals totals = contender.packer->totals();
  contender.timer.Finish();
  row.bins += totals.bins;
  row.excused_bins += totals.excused_bins;
  const std::optional<Guarantee> now = GuaranteeAfter(row.policy, contender.proved, totals);
  if (is_first || !now ||
      (row.guarantee && now->additive_constant > row.guarantee->additive_constant))
    row.guarantee = now;
}

// The instances of a file share the time.
absl::StatusOr<Assessment> BoundOptimum(const SizeTally& tally, const BinLimits& limits,
                                        std::int64_t fewest_bins, const ItemFile& file) {
  constexpr std::chrono::milliseconds kTime(3000);
  const auto instances = std::max<std::int64_t>(std::ssize(file.instances()), 1);
  return Assess(tally, {.max_items_per_bin = limits.max_items_per_bin,
                        .known_bin_count = fewest_bins,
                        .deadline = std::chrono::steady_clock::now() + kTime / instances});
}

}  // namespace

std::string Comparison::OptimumText() const {
  return (optimum_at_least == optimum_at_most ? "" : Grouped(optimum_at_least) + " to ") +
         Counted(optimum_at_most, "bin");
}

std::int64_t Comparison::Row::Wait(int percent) const {
  if (waits.empty()) return 0;
  std::vector<std::int64_t> order = waits;
  const auto rank = order.begin() + (std::ssize(order) * percent - 1) / 100;
  std::ranges::nth_element(order, rank);
  return *rank;
}

absl::Status Comparison::Add(const Flags& flags, const Input& source, ItemFile& file) {
  AHPACK_ASSIGN(std::vector<Contender> contenders, Contenders(flags, file, *this));
  Progress progress("packings", 2 * file.count().value_or(0) * std::ssize(contenders));
  std::int64_t done = 0;
  Steps steps;
  const auto pack = [&](LivePacker& packer, std::span<const Size> sizes) {
    progress.Update(done += std::ssize(sizes));
    return packer.Pack(sizes, steps);
  };
  const BinLimits limits = contenders[0].packer->options().limits;
  SortedSizes sorted;
  SizeTally tally(file.capacity());
  AHPACK_TRY(file.Read([&](auto sizes, auto /*labels*/) -> absl::Status {
    PrintNotes(source, file);
    for (Contender& contender : contenders) {
      AHPACK_TRY(pack(*contender.packer, sizes));
      contender.timer.Add(steps);
    }
    sorted.Add(sizes);
    for (const Size size : sizes) tally.Add(limits.Taken(size));
    return absl::OkStatus();
  }));
  items += contenders[0].packer->totals().items;
  const std::int64_t simple_bound = contenders[0].packer->totals().lower_bound;
  std::int64_t fewest_bins = INT64_MAX;
  for (Contender& contender : contenders) {
    fewest_bins = std::min(fewest_bins, contender.packer->totals().bins);
    AddResult(contender, instances == 0);
    const PackerOptions options = std::exchange(contender.packer, {})->options();
    AHPACK_ASSIGN(const auto packer, LivePacker::Restore(options, contender.proved.floor));
    AHPACK_TRY(sorted.Read([&](auto sizes) { return pack(*packer, sizes); }));
    contender.row.sorted_bins += packer->totals().bins;
    fewest_bins = std::min(fewest_bins, packer->totals().bins);
  }
  AHPACK_ASSIGN(const Assessment optimum, BoundOptimum(tally, limits, fewest_bins, file));
  lower_bound += simple_bound;
  optimum_at_least += std::max(optimum.optimum_at_least, simple_bound);
  optimum_at_most += optimum.optimum_at_most;
  ++instances;
  return absl::OkStatus();
}

}  // namespace ahpack::cli
