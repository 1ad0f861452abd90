#include "ahpack/core/rules/forecast/planner.h"

namespace ahpack::forecast {
namespace {

// In units of its noise, how far the race with Best Fit can move the prices, and how much of a lead
// or a lag is remembered.
constexpr Fixed kMostBehind = Whole(4);
constexpr Fixed kRememberedBehind = Whole(6);
// An expected length is doubted until one part in this many has come.
constexpr std::int64_t kDoubt = 8;
constexpr std::int64_t kLongestHorizon = std::int64_t{1} << 26;

}  // namespace

Planner::Planner(const RuleOptions& options, const Constants& constants)
    : options_(options),
      constants_(&constants),
      grid_(options.capacity),
      sizes_(grid_, constants.learning),
      rival_(grid_, options.limits),
      prices_(grid_, SealedGap(options.capacity, options.limits)) {
  outlook_.traits[kFineness] = Log2(Whole(grid_.cells())) - Whole(7);
}

void Planner::Observe(Size size, std::int64_t open_bins) {
  if (cuts_ > 0) hazard_ += Fraction(cuts_, cuts_ + open_bins);
  cuts_ = 0;
  prices_.Note(size);
  const bool learned = sizes_.Add(size);
  if (++items_ >= pace_ || learned) Survey(learned);
  behind_ -= int{rival_.Place(size)};
  SetToll();
}

void Planner::Survey(bool learned) {
  surveyed_ = {.items = std::min(surveyed_.items + items_, kMost),
               .behind = behind_,
               .prize = learned ? rival_.Waste(prices_) : surveyed_.prize,
               .hazard = surveyed_.hazard * 7 / 8 + hazard_,
               .exposure = surveyed_.exposure * 7 / 8 + items_};
  items_ = hazard_ = 0;
  const Pricing* const before = outlook_.constants;
  std::vector<Fixed> shares;
  if (learned || before == nullptr) shares = Describe();
  pace_ = Look();
  if (shares.empty() && outlook_.constants != before) shares = Describe();
  if (!shares.empty()) prices_.Learn(shares, *outlook_.constants);
  prices_.Survey(outlook_);
  // The rival's bins are never cut, so under cuts the race says nothing.
  const std::int64_t most =
      outlook_.constants == &constants_->hurried ? 0 : kRememberedBehind / behind_unit_ + 1;
  behind_ = std::clamp(behind_, -most, most);
}

// The horizon is the shortest of those that the stream, the limit on open bins and the cuts allow.
std::int64_t Planner::Look() {
  const Constants& all = *constants_;
  const auto scaled = [](const Pricing& k, std::int64_t items) {
    return Times(std::min(items, kLongestHorizon) + Floor(Factor(k.head_start)), Factor(k.horizon));
  };
  // A stream may go on for about as long as it has been like this. An expected length counts only
  // up to a multiple of that, and not at all once it has run out.
  const std::int64_t expected = options_.expected_items;
  const std::int64_t left = expected - surveyed_.items;
  const Pricing* k = surveyed_.items <= expected / kDoubt ? &all.doubted : &all.trusted;
  if (left < 0) k = &all.open_ended;
  std::int64_t horizon = std::min(scaled(*k, sizes_.age()), left >= 0 ? left : kLongestHorizon);
  const std::int64_t pace =
      std::clamp<std::int64_t>(std::min(horizon, sizes_.age()) / 8, 1, kSlowestPace);
  const auto shorten = [&](const Pricing& constants, std::int64_t items) {
    if (scaled(constants, items) >= horizon) return;
    k = &constants;
    horizon = scaled(constants, items);
  };
  if (options_.limits.max_open_bins > 0) shorten(all.few_open, options_.limits.max_open_bins);
  if (surveyed_.hazard > 0) shorten(all.hurried, Whole(surveyed_.exposure) / surveyed_.hazard);

  // Two rules' counts of bins drift apart by chance, as the square root of the count.
  const Fixed bins = sizes_.mean() / grid_.cells() * sizes_.age() + Whole(16);
  behind_unit_ = Exp2(Whole(2) - Log2(bins) / 2, 0);
  outlook_.constants = k;
  outlook_.behind = std::clamp(surveyed_.behind * behind_unit_, -kMostBehind, kMostBehind);
  auto& traits = outlook_.traits;
  traits[kHorizon] = Log2(Whole(std::min(horizon, kLongestHorizon)) + kOne / 4) - Whole(8);
  std::int64_t span = sizes_.age();
  if (k == &all.doubted) span = std::min(expected / (2 * kDoubt), kLongestHorizon);
  if (k == &all.trusted) span = horizon;
  traits[kBrevity] = Log2(kOne + Factor(k->brief) / (span + 4));
  traits[kPrize] = Log2(surveyed_.prize + kOne / 256) + Whole(5);
  const bool told = k == &all.doubted || k == &all.trusted;
  traits[kProgress] = told ? Log2(Fraction(surveyed_.items, expected) + kOne / 128) + Whole(3) : 0;

  log_toll_ = outlook_.Log(k->toll);
  toll_behind_ = Exp2(outlook_.Log(k->toll_behind), 8);
  toll_ahead_ = Factor(k->toll_ahead);
  lean_share_ = Factor(k->lean) / grid_.cells();
  return pace;
}

std::vector<Fixed> Planner::Describe() {
  std::vector<Fixed> shares = sizes_.Shares();
  const Fixed mean = sizes_.mean();
  const Fixed spread = Spread(shares, mean);
  if (options_.limits.max_items_per_bin > 0) {
    slots_ = SlotPrices(constants_->slots, options_.limits.max_items_per_bin,
                        grid_.Position(grid_.capacity()), mean, spread);
  }
  Fixed same = 0;
  Fixed sand = 0;
  for (int cell = 0; cell < grid_.cells(); ++cell) {
    same += Times(shares[cell], shares[cell]);
    if (cell * 8 < grid_.cells()) sand += shares[cell];
  }
  auto& traits = outlook_.traits;
  traits[kMean] = std::max(Log2(mean / grid_.cells()) + Whole(2), Whole(-6));
  traits[kSpread] = std::min(Log2(spread + mean / 8 + 1) - Log2(mean) + kOne, Whole(3));
  traits[kSand] = Log2(sand + kOne / 32) + Whole(3);
  traits[kVariety] = -Log2(same) - Whole(5);
  // Sizes below a cell fill gaps too.
  if (!grid_.exact()) shares[1] += shares[0];
  return shares;
}

// By where the race would stand if the item opened a bin.
void Planner::SetToll() {
  const Fixed behind = std::clamp((behind_ + 1) * behind_unit_, -kMostBehind, kMostBehind);
  toll_ = Exp2(log_toll_ + Times(behind, behind > 0 ? toll_behind_ : toll_ahead_), 16);
  lean_ = Times(toll_, lean_share_);
}

void Planner::Save(ByteWriter& out) const {
  sizes_.Save(out);
  rival_.Save(out);
  for (const std::int64_t number : {surveyed_.items, surveyed_.prize, surveyed_.hazard,
                                    surveyed_.exposure, items_, hazard_, cuts_}) {
    out.Number(number);
  }
  out.Signed(surveyed_.behind);
  out.Signed(behind_);
  if (surveyed_.items > 0) prices_.Save(out);
}

void Planner::Load(ByteReader& in) {
  sizes_.Load(in);
  rival_.Load(in);
  surveyed_.items = in.Number(kMost);
  surveyed_.prize = in.Number(kOne);
  surveyed_.hazard = in.Number(Whole(8 * kSlowestPace));
  surveyed_.exposure = in.Number(8 * kSlowestPace);
  items_ = in.Number(kSlowestPace - 1);
  hazard_ = in.Number(Whole(items_));
  cuts_ = in.Number(kMost);
  for (std::int64_t* behind : {&surveyed_.behind, &behind_}) {
    const std::int64_t number = in.Signed();
    *behind = in.Require(number > -(1 << 20) && number < 1 << 20) ? number : 0;
  }
  if (surveyed_.items == 0) return;
  const std::vector<Fixed> shares = Describe();
  pace_ = Look();
  prices_.Load(in, shares, outlook_);
}

}  // namespace ahpack::forecast
