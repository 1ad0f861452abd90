#include "ahpack/core/rules/forecast/prices.h"

namespace ahpack::forecast {

void Prices::Learn(const std::vector<Fixed>& shares, const Pricing& constants) {
  const int top = cells() - 1;
  const Fixed run = std::min(Factor(constants.run), kOne);
  const Fixed contest = Factor(constants.contest);
  const Fixed detour = Factor(constants.detour);
  const auto crowded = [&](int cell) { return empty(cell) ? 0 : at(cell).held - at(cell).waste; };

  // Both have 31 fractional bits, and `steps` runs backwards, so that compilers vectorise the sum.
  std::vector<std::uint32_t> steps(cells());
  std::vector<std::uint32_t> rests(cells());
  Fixed bid = 0;
  for (int size = top; size > 0; --size) {
    // What a crowded bin would gain from an item of this size, which a run must then outbid.
    bid = std::max(crowded(size), bid - kOne);
    Fixed step = Times(shares[size], run);
    if (bid > 0) step = Times(step, Exp2(-Times(bid, contest) / size, 0));
    steps[top - size] = static_cast<std::uint32_t>(step >> 1);
  }
  for (int gap = sealed_ + 1; gap <= top; ++gap) {
    std::uint64_t runs = 0;
    const std::uint32_t* step = &steps[top - gap];
    for (int rest = 1; rest < gap; ++rest) runs += std::uint64_t{rests[rest]} * step[rest];
    Fixed reach = std::min(shares[gap] + static_cast<Fixed>(runs >> 30), kOne);
    at(gap).reach = reach;
    if (crowded(gap) > 0) reach = Times(reach, Exp2(-Times(crowded(gap), detour) / gap, 0));
    rests[gap] = static_cast<std::uint32_t>(reach >> 1);
  }
  Weigh(shares, constants);
}

void Prices::Weigh(const std::vector<Fixed>& shares, const Pricing& constants) {
  const Fixed log_quarter = Log2(Whole(cells())) - Whole(2);
  Fixed fitting = kOne / 4096;
  for (int cell = 1; cell < cells(); ++cell) {
    fitting += shares[cell];
    const Fixed gap = Log2(Whole(cell)) - log_quarter;
    const Fixed reach = Log2(at(cell).reach * cells() + kOne / 16) - kOne;
    at(cell).weight = Exp2(Power(gap, constants.crowding_by_gap) - gap +
                               Power(Log2(fitting), constants.crowding_by_fitting) +
                               Power(reach, constants.crowding_by_reach),
                           16);
  }
}

void Prices::Survey(const Outlook& outlook) {
  for (Cell& cell : padded_) cell.surveyed = std::min(cell.count, kMostBins);
  FindWaste(outlook);
  FindPressure(outlook);
}

// Unless something fills it exactly, a gap wastes a cell more than the gap below it.
void Prices::FindWaste(const Outlook& outlook) {
  const Pricing& k = *outlook.constants;
  const Fixed supply = Exp2(outlook.Log(k.supply), 29);
  const Fixed sharing = std::min(Factor(k.sharing), kOne);
  const Fixed least_slope = std::min(Factor(k.slope), kOne);
  at(0).slope = kOne;
  Fixed waste = 0;
  for (int gap = 1; gap < cells(); ++gap) {
    Cell& cell = at(gap);
    const Fixed takers = kOne + cell.surveyed * sharing;
    const Fixed miss = Fraction(takers, takers + Times(supply, cell.reach));
    cell.waste = waste = Times(waste + kOne, miss);
    cell.near_miss = std::max<Fixed>(at(gap - 1).waste - waste, 0);
    cell.slope = miss + Times(kOne - miss, least_slope);
    cell.live = kOne - waste / gap;
  }
}

void Prices::FindPressure(const Outlook& outlook) {
  const Pricing& k = *outlook.constants;
  const Fixed crowding =
      Exp2(outlook.Log(k.crowding) + Power(outlook.behind, k.crowding_by_behind), 8);
  // A far bin's part in the crowd falls by the same factor with each cell between.
  const Fixed range = Exp2(Thousandths(k.far_range) + outlook.traits[kFineness], 10);
  const Fixed decay = Fraction(range, range + kOne);
  const Fixed far = Power(outlook.traits[kHorizon], k.far_by_horizon);
  const Fixed far_above = Exp2(Thousandths(k.far_above) + far, 0);
  const Fixed far_below = Exp2(Thousandths(k.far_below) + far, 0);
  constexpr Fixed kMostOdds = Whole(16);
  Fixed crowd = 0;
  for (int gap = 1; gap < cells(); ++gap) {
    Cell& cell = at(gap);
    cell.pressure = std::min(Times(cell.weight, crowding), kMostOdds);
    cell.far = std::min(Times(cell.pressure, Times(crowd, far_below)), kMostOdds);
    crowd = Times(crowd + cell.surveyed * cell.live, decay);
  }
  crowd = 0;
  for (int gap = cells() - 1; gap > 0; --gap) {
    Cell& cell = at(gap);
    cell.far = cell.far + std::min(Times(cell.pressure, Times(crowd, far_above)), kMostOdds);
    crowd = Times(crowd + cell.surveyed * cell.live, decay);
  }

  alone_ = Thousandths(k.alone);
  const auto near = [](int constant) { return Exp2(Thousandths(constant), 2); };
  neighbours_ = {near(k.below + k.second), near(k.below), 0, near(k.above),
                 near(k.above + k.second)};
  Reprice(1, cells() - 1);
}

// A crowd moves the price from the waste toward the whole gap.
void Prices::Reprice(int first, int last) {
  const auto bins = [&](int cell) { return std::int64_t{std::min(at(cell).count, kMostBins)}; };
  for (int gap = first; gap <= last; ++gap) {
    Fixed crowd = Whole(bins(gap)) + alone_;
    for (const int step : {-2, -1, 1, 2}) {
      crowd += bins(gap + step) * at(gap + step).live.bits() * neighbours_[step + kNear].bits();
    }
    Cell& cell = at(gap);
    const Fixed odds = Times(cell.pressure, crowd) + cell.far;
    const auto room = static_cast<std::uint64_t>(Whole(gap) - cell.waste) << 21;
    const auto price = [&](Fixed y) {
      return Whole(gap) - static_cast<Fixed>(room / (kOne + std::max<Fixed>(y, 0)) << 11);
    };
    cell.added = price(odds);
    cell.held = price(odds - cell.pressure);
  }
}

void Prices::Count(int cell, int change) {
  at(cell).count += change;
  // Many bins end in a cell that nothing can fill, and count in no crowd.
  if (at(cell).waste == Whole(cell)) return;
  Reprice(std::max(cell - kNear, 1), std::min(cell + kNear, cells() - 1));
}

void Prices::Save(ByteWriter& out) const {
  for (int gap = 1; gap < cells(); ++gap) {
    out.Number(at(gap).reach.bits());
    out.Number(at(gap).surveyed);
    if (!grid_.exact()) out.Number(at(gap).least);
  }
}

void Prices::Load(ByteReader& in, const std::vector<Fixed>& shares, const Outlook& outlook) {
  for (int gap = 1; gap < cells(); ++gap) {
    at(gap).reach = in.Number(1 << 30) << 2;
    at(gap).surveyed = static_cast<std::uint32_t>(in.Number(kMostBins));
    if (!grid_.exact()) at(gap).least = in.Number(grid_.capacity());
  }
  Weigh(shares, *outlook.constants);
  FindWaste(outlook);
  FindPressure(outlook);
}

}  // namespace ahpack::forecast
