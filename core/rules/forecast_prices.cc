#include "ahpack/core/rules/forecast_prices.h"

namespace ahpack::forecast {
namespace {
constexpr std::int64_t kMostCount = 1 << 16;
}

Prices::Prices(const RuleOptions& options, const Constants& constants)
    : grid_(options.capacity),
      constants_(&constants),
      limits_(options.limits),
      expected_items_(options.expected_items),
      sealed_cells_(limits_.seal_at > 0 && limits_.seal_at < options.capacity
                        ? grid_.Cell(options.capacity - limits_.seal_at)
                        : 0),
      sizes_(grid_, constants.learning),
      rival_(grid_, limits_),
      cells_(grid_.cells() + 4 * kNear) {}

Prices::Outlook Prices::Look() const {
  const Constants& k = *constants_;
  Outlook outlook{&k.open_ended, sizes_.age() + (Factor(k.open_ended.horizon) >> kPoint), 0};
  if (surveyed_items_ <= expected_items_) {
    outlook = {&k.known_length,
               std::min(expected_items_ - surveyed_items_,
                        Times(sizes_.age() + (Factor(k.known_length.lead) >> kPoint),
                              Factor(k.known_length.horizon)))};
  }
  outlook.pace = std::clamp<std::int64_t>(outlook.horizon / 8, 1, 256);
  const std::int64_t stay =
      Times(std::min(limits_.max_open_bins, SizeModel::kOldest * 8), Factor(k.few_open.horizon));
  if (limits_.max_open_bins > 0 && stay < outlook.horizon)
    return {&k.few_open, limits_.max_open_bins * 10, outlook.pace};
  return outlook;
}

void Prices::Survey(bool learned) {
  surveyed_items_ = items_;
  if (learned) Relearn();
  for (Cell& cell : cells_) cell.surveyed = std::min(cell.count, kMostCount);
  surveyed_behind_ = behind_;
  Reprice();
  behind_ = std::clamp(behind_, -Whole(6) / per_bin_ - 1, Whole(6) / per_bin_ + 1);
  until_survey_ = Look().pace;
}

void Prices::Relearn() {
  const int cells = grid_.cells();
  Cell* const cell = &cells_[kNear];
  std::vector<Fixed> shares = sizes_.Shares();
  if (limits_.max_items_per_bin > 0) {
    slots_ =
        SlotPrices(constants_->slots, limits_.max_items_per_bin, grid_.Position(grid_.capacity()),
                   sizes_.mean(), Spread(shares, sizes_.mean()));
  }
  Fixed same = 0;
  for (const Fixed share : shares) same += Times(share, share);
  variety_ = -Log2(same) - Whole(5);
  small_ = 0;
  for (int c = 0; 2 * c < cells; ++c) small_ += shares[c];
  small_ = Log2(small_ + kOne / 8) * 2;
  if (!grid_.exact()) shares[1] += shares[0];
  const Outlook outlook = Look();
  const Pricing& k = *outlook.constants;
  shaped_ = nullptr;
  const Fixed run = std::min(Factor(k.run), kOne);
  const Fixed hz = Power(Log2(Whole(outlook.horizon) + kOne / 4) - Whole(8), k.contest_by_horizon);
  const Fixed contest = Exp2(Thousandths(k.contest) + hz, 12),
              contest_abs = Exp2(Thousandths(k.contest_abs) + hz, 12) / cells,
              through = Exp2(Thousandths(k.through) + hz, 12), direct = Factor(k.direct);
  std::vector<Fixed> own(cells), pass(cells);
  // In 31 bits, and one of them backwards, so that compilers vectorise the sum of products.
  std::vector<std::uint32_t> steps(cells), reach(cells);
  Fixed bid = 0;
  for (int c = cells - 1; c > 0; --c) {
    const Fixed crowded = cell[c].count > 0 ? cell[c].held - cell[c].base : 0;
    bid = std::max(crowded, bid - kOne);
    own[c] = shares[c];
    Fixed step = Times(shares[c], run);
    if (bid > 0) {
      const Fixed cut = Times(bid, contest) / c + Times(bid, contest_abs);
      step = Times(step, Exp2(-cut, 0));
      own[c] = Times(own[c], Exp2(-Times(cut, direct), 0));
    }
    pass[c] = crowded > 0 ? Exp2(-Times(crowded, through) / c, 0) : kOne;
    steps[cells - 1 - c] = static_cast<std::uint32_t>(step >> 1);
  }
  Fixed fitting = 0;
  for (int c = 1; c < cells; ++c) {
    std::uint64_t runs = 0;
    const std::uint32_t* step = &steps[cells - 1 - c];
    for (int rest = 1; rest < c; ++rest) runs += std::uint64_t{reach[rest]} * step[rest];
    cell[c].reach =
        c <= sealed_cells_ ? 0 : std::min(own[c] + static_cast<Fixed>(runs >> 30), kOne);
    reach[c] = static_cast<std::uint32_t>(Times(cell[c].reach, pass[c]) >> 1);
    cell[c].reach =
        Times(cell[c].reach, Exp2(Power(Log2(Whole(c) / cells) + Whole(2), k.supply_by_gap), 4));
    fitting += shares[c];
    cell[c].log_fitting = Log2(fitting + kOne / 4096);
    cell[c].log_reach = Log2(cell[c].reach * cells + kOne / 16);
    cell[c].inflow = 2 * c < cells ? shares[cells - 1 - c] : 0;
  }
}

void Prices::Reprice() {
  const int cells = grid_.cells();
  Cell* const cell = &cells_[kNear];
  const Outlook outlook = Look();
  const Pricing& k = *outlook.constants;
  const Fixed horizon = Log2(Whole(outlook.horizon) + kOne / 4) - Whole(8);
  const Fixed log_cells = Log2(Whole(cells));
  const Fixed fineness = log_cells - Whole(7);
  const Fixed mean = std::max(Log2(sizes_.mean()) - log_cells + Whole(2), Whole(-6));
  per_bin_ =
      Exp2(-Whole(1) + Power(Log2(sizes_.mean() / cells * sizes_.age() + Whole(16)) - Whole(6),
                             k.noise_by_bins - 500),
           4);
  const Fixed behind = std::clamp(surveyed_behind_ * per_bin_, Whole(-4), Whole(4));
  const Fixed doubt = &k == &constants_->known_length
                          ? std::clamp(Log2(Whole(expected_items_)) - Log2(Whole(surveyed_items_)),
                                       Fixed{0}, Whole(4)) -
                                Whole(2)
                          : 0;
  toll_ = Thousandths(k.toll) + log_cells + Power(horizon, k.toll_by_horizon) +
          Power(doubt, 3 * k.toll_by_doubt);
  toll_behind_ = Factor(k.toll_behind);
  const Fixed supply =
      Exp2(Power(behind, k.supply_by_behind) + Thousandths(k.supply) +
               Power(horizon, k.supply_by_horizon) + Power(mean, k.supply_by_mean) +
               Power(variety_, k.supply_by_variety) + Power(fineness, k.supply_by_cells),
           28);
  const Fixed rival = Factor(k.rivals), backlog = Factor(k.backlog),
              inflow =
                  Times(Factor(k.inflow), Whole(std::min<std::int64_t>(outlook.horizon, 1 << 20)));

  // Downwards: the chance that nothing fills a gap exactly.
  Fixed flowing = 0;
  for (int c = cells - 1; c > 0; --c) {
    const Fixed rivals = kOne + cell[c].surveyed * rival + Times(flowing, backlog) +
                         Times(Times(inflow, cell[c].inflow), rival);
    cell[c].slope = Fraction(rivals, rivals + Times(supply, cell[c].reach));
    flowing = Times(flowing + Whole(cell[c].surveyed), cell[c].slope);
  }
  cell[0].slope = kOne;
  // Upwards: the waste.
  const Fixed far_range = Exp2(Thousandths(k.far_range) + log_cells, 10);
  const Fixed far_decay = Fraction(far_range, far_range + kOne);
  const Fixed far = Power(horizon, k.far_by_horizon);
  const Fixed far_below = Exp2(Thousandths(k.far_below) + far, 4),
              far_above = Exp2(Thousandths(k.far_above) + far, 4);
  const Fixed least_slope = std::min(Factor(k.slope), kOne);
  Fixed stock = 0;
  flowing = 0;
  for (int c = 1; c < cells; ++c) {
    cell[c].base = Times(cell[c - 1].base + kOne, cell[c].slope);
    cell[c].slope += Times(kOne - cell[c].slope, least_slope);
    cell[c].room = Whole(c) - cell[c].base;
    cell[c].live = Fraction(cell[c].room, Whole(c));
    cell[c].presence = std::min(cell[c].count, kMostCount) * cell[c].live;
    stock += cell[c].surveyed * (cell[c].room >> 8);
    cell[c].ambient = Times(flowing, far_below);
    flowing = Times(flowing + cell[c].surveyed * cell[c].live, far_decay);
  }
  const Fixed demand =
      Times((sizes_.mean() >> 8) * std::min<std::int64_t>(outlook.horizon, 1 << 20),
            Factor(k.stock_scale));
  const Fixed glut = Times(Fraction(stock, stock + demand),
                           Exp2(Thousandths(k.stock) + Power(variety_, k.stock_by_variety), 8));
  const Fixed crowding =
      Exp2(Power(behind, k.crowding_by_behind) + Power(doubt, k.crowding_by_doubt) +
               Thousandths(k.crowding) + Power(horizon, k.crowding_by_horizon) +
               Power(mean, k.crowding_by_mean) + Power(variety_, k.crowding_by_variety) +
               Power(small_, k.crowding_by_small) + Power(fineness, k.crowding_by_cells) -
               Whole(1) + fineness,
           8);
  flowing = 0;
  for (int c = cells - 1; c > 0; --c) {
    if (shaped_ != &k) {
      const Fixed gap = Log2(Whole(c)) - log_cells + Whole(2);
      cell[c].shape = Exp2(-gap + Power(gap, k.crowding_by_gap) +
                               Power(cell[c].log_fitting, k.crowding_by_fitting) +
                               Power(cell[c].log_reach - Whole(1), k.crowding_by_reach),
                           22);
    }
    cell[c].pressure = std::min(Times(cell[c].shape, crowding), Whole(64));
    cell[c].ambient = Times(cell[c].pressure, cell[c].ambient + Times(flowing, far_above)) + glut;
    flowing = Times(flowing + cell[c].surveyed * cell[c].live, far_decay);
  }
  shaped_ = &k;
  const Fixed near = Power(fineness, k.near_by_cells);
  above_ = Exp2(Thousandths(k.above) + near, 2);
  below_ = Exp2(Thousandths(k.below) + near, 2);
  const Fixed second = Exp2(Thousandths(k.second) + near, 1);
  above2_ = Times(above_, second);
  below2_ = Times(below_, second);
  alone_ = Thousandths(k.alone) + Power(variety_, k.alone_by_variety) / 2 - kOne;
  for (int c = 1; c < cells; ++c) {
    const Fixed crowd = Crowd(cell + c);
    cell[c].held = Price(cell[c], crowd);
    cell[c].added = Price(cell[c], crowd + kOne);
  }
}

inline Fixed Prices::Crowd(const Cell* c) const {
  return Whole(std::min(c->count, kMostCount)) + alone_ + Times(c[1].presence, above_) +
         Times(c[2].presence, above2_) + Times(c[-1].presence, below_) +
         Times(c[-2].presence, below2_);
}

inline Fixed Prices::Price(const Cell& c, Fixed crowd) {
  const Fixed y = std::max<Fixed>(Times(c.pressure, crowd) + c.ambient, 0);
  return c.base + Times(c.room, Fraction(y, y + kOne));
}

void Prices::Count(int index, int change) {
  Cell* const cell = &cells_[kNear];
  cell[index].count += change;
  cell[index].presence = std::min(cell[index].count, kMostCount) * cell[index].live;
  for (int c = std::max(index - kNear, 1); c <= std::min(index + kNear, grid_.cells() - 1); ++c) {
    const Fixed crowd = Crowd(cell + c);
    cell[c].held = Price(cell[c], crowd);
    cell[c].added = Price(cell[c], crowd + kOne);
  }
}

void Prices::Save(ByteWriter& out) const {
  sizes_.Save(out);
  out.Number(items_);
  out.Number(surveyed_items_);
  out.Number(until_survey_);
  out.Signed(behind_);
  out.Signed(surveyed_behind_);
  rival_.Save(out);
  for (int c = 0; c < grid_.cells(); ++c) out.Number(cells_[c + kNear].reach);
  for (int c = 0; c < grid_.cells(); ++c) out.Number(cells_[c + kNear].surveyed);
}

void Prices::Load(ByteReader& in) {
  sizes_.Load(in);
  items_ = in.Number(kMostItems);
  surveyed_items_ = in.Number(items_);
  until_survey_ = in.Number(256);
  behind_ = std::clamp<std::int64_t>(in.Signed(), -kMostCount, kMostCount);
  surveyed_behind_ = std::clamp<std::int64_t>(in.Signed(), -kMostCount, kMostCount);
  rival_.Load(in);
  Relearn();
  for (int c = 0; c < grid_.cells(); ++c) {
    Cell& cell = cells_[c + kNear];
    cell.reach = in.Number(Whole(16));
    cell.log_reach = Log2(cell.reach * grid_.cells() + kOne / 16);
  }
  for (int c = 0; c < grid_.cells(); ++c) cells_[c + kNear].surveyed = in.Number(kMostCount);
  Reprice();
}

}  // namespace ahpack::forecast
