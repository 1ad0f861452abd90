#include "ahpack/core/assess/assess.h"

#include <algorithm>
#include <array>

#include "ahpack/core/assess/dive.h"
#include "ahpack/core/assess/greedy.h"
#include "ahpack/core/base/status.h"

namespace ahpack {
namespace assess {
namespace {

// Coarse first, so that a short deadline still gets an LP's bounds.
constexpr std::array<Resolution, 3> kResolutions = {
    {{128, 1 << 21}, {600, 1 << 24}, {1500, 1 << 27}}};

// Closes in on the optimum of at least one item. A bound changes only after its check.
class Search {
 public:
  Search(const SizeTally& tally, const AssessOptions& options)
      : items_(tally.item_count() - tally.oversize_count()),
        instance_{
            tally.capacity(),
            options.max_items_per_bin > 0 ? std::min(options.max_items_per_bin, items_) : items_,
            tally.Groups()},
        budget_(options.deadline, options.poll),
        lower_(std::max(static_cast<std::int64_t>((tally.total_size() + tally.capacity() - 1) /
                                                  tally.capacity()),
                        (items_ + instance_.max_items - 1) / instance_.max_items)),
        upper_(items_) {
    if (options.known_bin_count) {
      upper_ = std::min(upper_, *options.known_bin_count - tally.oversize_count());
    }
  }

  absl::StatusOr<Assessment> Run() {
    if (lower_ < upper_) AHPACK_TRY(Complete({}));
    AHPACK_TRY(SpreadSmallItems());
    for (const Resolution& resolution : kResolutions) {
      if (Done()) break;
      AHPACK_ASSIGN(const bool exact, Refine(resolution));
      // A finer LP costs ten times as much.
      if (exact || upper_ - lower_ <= std::max<std::int64_t>(1, lower_ / 10'000)) break;
    }
    AHPACK_TRY(budget_.status());
    return Assessment{lower_, upper_, budget_.expired() && lower_ < upper_};
  }

 private:
  bool Done() { return lower_ >= upper_ || budget_.Spent(); }

  absl::Status Complete(const Packing& start) {
    AHPACK_ASSIGN(const std::int64_t bins,
                  CheckPacking(instance_, BestFitDecreasing(instance_, start)));
    upper_ = std::min(upper_, bins);
    return absl::OkStatus();
  }

  // Tries leaving a half, a quarter and so on of the items to Best Fit Decreasing.
  absl::Status SpreadSmallItems() {
    if (instance_.max_items == items_) return absl::OkStatus();
    const std::int64_t average = items_ / lower_;
    for (std::int64_t rest = average / 2; rest > 0 && !Done(); rest /= 2) {
      if (const auto start = DealSmallest(instance_, lower_, average - rest)) {
        AHPACK_TRY(Complete(*start));
      }
    }
    return absl::OkStatus();
  }

  // Returns whether the instance needed no rounding at this resolution.
  absl::StatusOr<bool> Refine(Resolution resolution) {
    if (const std::optional<Model> model = MakeModel(instance_, resolution, Rounding::kDown)) {
      PatternLp lp(*model, budget_);
      const PatternLp::Solution solution = lp.Solve(model->counts, model->exact ? 0 : lower_);
      AHPACK_TRY(budget_.status());
      AHPACK_TRY(RaiseLower(*model, solution.values));
      if (model->exact) {
        AHPACK_TRY(Round(*model, lp, solution));
        return true;
      }
    }
    if (Done()) return false;
    if (const std::optional<Model> model = MakeModel(instance_, resolution, Rounding::kUp)) {
      PatternLp lp(*model, budget_);
      AHPACK_TRY(Round(*model, lp, lp.Solve(model->counts)));
    }
    return false;
  }

  absl::Status RaiseLower(const Model& model, std::span<const double> values) {
    Valuation valuation{model.sizes, {}, model.cells, model.max_items > 0};
    for (const double value : values) {
      valuation.values.push_back(static_cast<std::int64_t>(value * Valuation::kMaxValue));
    }
    AHPACK_ASSIGN(const std::int64_t bins, CheckValuation(instance_, valuation));
    lower_ = std::max(lower_, bins);
    return absl::OkStatus();
  }

  absl::Status Round(const Model& model, PatternLp& lp, const PatternLp::Solution& solution) {
    AHPACK_TRY(budget_.status());
    Dive dive(model);
    if (lower_ >= upper_ || !dive.Fix(solution.uses)) return absl::OkStatus();
    AHPACK_TRY(Complete(dive.packing()));
    // The dive can at best reach the LP's own number of bins.
    double goal = 0;
    for (const PatternLp::Use& use : solution.uses) goal += use.bins;
    if (goal > static_cast<double>(upper_) - 0.999) return absl::OkStatus();
    while (!Done() && std::ranges::max(dive.left()) > 0 && dive.Fix(lp.Solve(dive.left()).uses)) {
    }
    AHPACK_TRY(budget_.status());
    return Complete(dive.packing());
  }

  std::int64_t items_;
  Instance instance_;
  Budget budget_;
  std::int64_t lower_;
  std::int64_t upper_;
};

}  // namespace
}  // namespace assess

absl::StatusOr<Assessment> Assess(const SizeTally& tally, const AssessOptions& options) {
  if (options.max_items_per_bin < 0) return Invalid("max_items_per_bin must not be negative");
  Assessment result;
  if (tally.item_count() > tally.oversize_count()) {
    AHPACK_ASSIGN(result, assess::Search(tally, options).Run());
  }
  result.optimum_at_least += tally.oversize_count();
  result.optimum_at_most += tally.oversize_count();
  if (options.known_bin_count && *options.known_bin_count < result.optimum_at_least) {
    return Invalid("no packing of these items has {} bins: they need at least {}",
                   *options.known_bin_count, result.optimum_at_least);
  }
  return result;
}

}  // namespace ahpack
