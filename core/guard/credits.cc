#include "ahpack/core/guard/credits.h"

#include <algorithm>

namespace ahpack {
namespace {

// With less credit than this, settling again after so few bins costs more than watching.
constexpr std::int64_t kWatchBelowBins = 8;
// A watch lasts long enough to pay for choosing it, which takes time for each expected kind.
constexpr std::int64_t kWatchItemsPerKind = 1024;
// A scenario is compared with at most this many watched ones before it is watched itself.
constexpr size_t kMaxLeaders = 8;

}  // namespace

Credits::Credits(const FrozenAnalysis& analysis, int floor, Size capacity)
    : table_(WorthTable::Get(analysis, floor)),
      classify_(KindUppers(analysis.model, capacity)),
      unit_(capacity << kSubunitBits),
      one_bin_(absl::int128(unit_) << WorthTable::kFractionBits),
      settled_(table_->scenario_count(), kGuardAllowance * one_bin_),
      least_settled_(settled_[0]),
      counts_(table_->kind_count()),
      expected_(table_->kind_count()) {
  const std::vector<SizeClass>& classes = analysis.model.parameters().classes();
  for (auto c = classes.rbegin(); c != classes.rend(); ++c)
    lowers_.push_back(Ceil(c->lower * unit_));
  surplus_amounts_.resize(lowers_.size());
}

void Credits::AddSurplus(Size size) {
  ++overruled_items_;
  const size_t rank = classify_(size);
  if (rank >= lowers_.size()) return;  // Huge items leave no surplus.
  const size_t kind = table_->SurplusKind(rank);
  const Size amount = (size << kSubunitBits) - lowers_[rank];
  ++counts_[kind];
  surplus_amounts_[rank] += amount;
  if (watch_left_ > 0) UpdateWatched(kind, amount);
}

bool Credits::CheckAndPay(Size size) {
  const size_t kind = classify_(size);
  if (watch_left_ == 0 || expected_[kind] == 0) {
    watch_cut_short_ |= watch_left_ > 0;
    watch_left_ = 0;
    if (PayFromBound()) return true;
    // Expect the kinds seen lately. After a surprise, keep the ones expected before as well.
    for (size_t k = 0; k < counts_.size(); ++k) {
      expected_[k] = k == kind || counts_[k] > 0 || (watch_cut_short_ && expected_[k] != 0) ? 1 : 0;
    }
    Settle();
    if (PayFromBound()) return true;
    ChooseWatched();
  }
  for (const Watched& watched : watched_) {
    if (watched.credit + Income(kind, size << kSubunitBits, watched.scenario) < one_bin_)
      return false;
  }
  for (Watched& watched : watched_) watched.credit -= one_bin_;
  return true;
}

// An item is worth at least its size at the least density, which bounds every credit from below.
bool Credits::PayFromBound() {
  const absl::int128 least = least_settled_ +
                             (ruled_size_ << kSubunitBits) * table_->least_density() -
                             opened_bins_ * one_bin_;
  if (least < kWatchBelowBins * one_bin_) return false;
  paid_bins_ = static_cast<std::int64_t>(least / one_bin_) - 1;
  return true;
}

void Credits::ApplyCounts(std::vector<absl::int128>& credits) const {
  std::vector<std::uint64_t> constants(credits.size());
  for (size_t kind = 0; kind < counts_.size(); ++kind) {
    if (counts_[kind] == 0) continue;
    const std::span<const std::uint32_t> row = table_->Constants(kind);
    for (size_t s = 0; s < row.size(); ++s) constants[s] += std::uint64_t{counts_[kind]} * row[s];
  }
  const absl::int128 cost = opened_bins_ * one_bin_;
  for (size_t s = 0; s < credits.size(); ++s) {
    credits[s] += absl::int128(constants[s]) * unit_ +
                  (ruled_size_ << kSubunitBits) * table_->Density(s) - cost;
  }
  for (size_t rank = 0; rank < surplus_amounts_.size(); ++rank) {
    if (surplus_amounts_[rank] == 0) continue;
    for (size_t s = 0; s < credits.size(); ++s) {
      credits[s] += surplus_amounts_[rank] * table_->Slope(table_->SurplusKind(rank), s);
    }
  }
}

void Credits::Settle() {
  ApplyCounts(settled_);
  least_settled_ = std::ranges::min(settled_);
  std::ranges::fill(counts_, 0);
  std::ranges::fill(surplus_amounts_, 0);
  ruled_size_ = 0;
  opened_bins_ = 0;
}

void Credits::ChooseWatched() {
  std::vector<size_t> kinds;
  for (size_t kind = 0; kind < expected_.size(); ++kind) {
    if (expected_[kind] != 0) kinds.push_back(kind);
  }
  watch_left_ = kWatchItemsPerKind * std::ssize(kinds);
  watch_cut_short_ = false;
  const size_t least = std::ranges::min_element(settled_) - settled_.begin();
  watched_.assign(1, {least, settled_[least]});

  std::vector<Watched> rivals;
  for (size_t s = 0; s < settled_.size(); ++s) {
    if (CanOvertake(s, watched_[0], kinds)) rivals.push_back({s, settled_[s]});
  }
  std::ranges::sort(rivals, {}, &Watched::credit);
  for (const Watched& rival : rivals) {
    const auto leaders = std::span(watched_).subspan(1, std::min(watched_.size() - 1, kMaxLeaders));
    const auto overtakes = [&](const Watched& leader) {
      return CanOvertake(rival.scenario, leader, kinds);
    };
    if (std::ranges::all_of(leaders, overtakes)) watched_.push_back(rival);
  }
}

// Whether, during the watch, `scenario` could be short of credit while `leader` is not.
bool Credits::CanOvertake(size_t scenario, const Watched& leader,
                          const std::vector<size_t>& kinds) const {
  if (settled_[scenario] >= watch_left_ * one_bin_) return false;
  const absl::int128 lead = settled_[scenario] - leader.credit;
  return std::ranges::any_of(kinds, [&](size_t kind) {
    // The difference of the incomes is linear in the amount, so it is largest at one end.
    const bool surplus = kind >= table_->SurplusKind(0);
    const size_t interval = surplus ? kind - table_->SurplusKind(0) : kind;
    const bool steeper = table_->Slope(kind, leader.scenario) > table_->Slope(kind, scenario);
    const Size smallest = interval == 0 ? 0 : classify_.upper(interval - 1) + 1;
    const Size amount = ((steeper ? classify_.upper(interval) : smallest) << kSubunitBits) -
                        (surplus ? lowers_[interval] : 0);
    return (Income(kind, amount, leader.scenario) - Income(kind, amount, scenario)) * watch_left_ >
           lead;
  });
}

void Credits::UpdateWatched(size_t kind, Size amount) {
  if (expected_[kind] == 0) {
    watch_left_ = 0;
    watch_cut_short_ = true;
    return;
  }
  for (Watched& watched : watched_) watched.credit += Income(kind, amount, watched.scenario);
  --watch_left_;
}

void Credits::Excuse() {
  ++excused_bins_;
  --opened_bins_;
  for (Watched& watched : watched_) watched.credit += one_bin_;
}

void Credits::Cap() {
  Settle();
  for (absl::int128& credit : settled_) credit = std::min(credit, kMostBins * one_bin_);
  least_settled_ = std::ranges::min(settled_);
  paid_bins_ = 0;
  watch_left_ = 0;
}

void Credits::Save(ByteWriter& out) const {
  std::vector<absl::int128> credits = settled_;
  ApplyCounts(credits);
  out.Number(overruled_items_);
  out.Number(excused_bins_);
  for (const absl::int128 credit : credits) out.Wide(credit);
}

void Credits::Load(ByteReader& in) {
  overruled_items_ = in.Number();
  excused_bins_ = in.Number();
  for (absl::int128& credit : settled_) {
    credit = in.Wide();
    in.Require(credit >= 0 && credit <= 2 * kMostBins * one_bin_);
  }
  least_settled_ = std::ranges::min(settled_);
}

std::vector<Rational> Credits::Balances() const {
  std::vector<absl::int128> credits = settled_;
  ApplyCounts(credits);
  std::vector<Rational> balances;
  balances.reserve(credits.size());
  for (const absl::int128 credit : credits) balances.push_back(Fraction(credit, one_bin_));
  return balances;
}

size_t Credits::MemoryUsage() const {
  // The cache holds one reference to the table; the sessions that hold the rest share its cost.
  const size_t table_share = table_->MemoryUsage() / std::max(table_.use_count() - 1, 1L);
  return table_share + classify_.MemoryUsage() + HeapBytes(lowers_) + HeapBytes(settled_) +
         HeapBytes(counts_) + HeapBytes(surplus_amounts_) + HeapBytes(watched_) +
         HeapBytes(expected_);
}

}  // namespace ahpack
