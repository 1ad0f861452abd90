#include "ahpack/core/rules/forecast.h"

#include "ahpack/core/index/removal.h"

namespace ahpack {

Forecast::Forecast(const RuleOptions& options, const forecast::Constants& constants)
    : options_(options),
      constants_(&constants),
      grid_(options.capacity),
      by_load_(options.capacity) {}

void Forecast::Start() {
  if (planner_) return;
  planner_.emplace(options_, *constants_);
  heads_.resize(grid_.cells());
}

Forecast::Bin Forecast::Tightest(Size gap) {
  const KeyedBin found = by_load_.Find(grid_.capacity() - gap);
  return found.found() ? Bin{grid_.capacity() - found.key, found.bin} : Bin{};
}

Forecast::Fixed Forecast::Loss(Bin bin) const {
  const Fixed gap = grid_.Position(bin.gap);
  const Fixed waste = planner_->prices().Held(bin.gap);
  if (!counts_items()) return gap - waste;
  const forecast::SlotPrices& prices = planner_->slots();
  return prices.Sealed(gap, slots_[bin.id]) - prices.Price(gap, waste, slots_[bin.id]);
}

bool Forecast::PrefersNew(Size size, Fixed change) const {
  const Fixed gap = grid_.Position(grid_.capacity() - size);
  Fixed cost = planner_->prices().Added(grid_.capacity() - size);
  if (counts_items()) cost = planner_->slots().Price(gap, cost, limits().max_items_per_bin - 1);
  cost += planner_->toll() + planner_->lean() * grid_.cells();
  if (cost >= change) return false;
  if (limits().max_open_bins == 0 || open_bins_ < limits().max_open_bins) return true;
  // Another bin would have to go.
  for (int cell = occupied_.First(0); cell >= 0; cell = occupied_.First(cell + 1)) {
    if (cost + Loss(heads_[cell]) < change) return true;
  }
  return false;
}

template <bool kCountsItems>
Size Forecast::Choose(Size size) {
  const forecast::Prices& prices = planner_->prices();
  Size chosen = 0;
  Fixed least = INT64_MAX;
  const Fixed lean = planner_->lean();
  const auto consider = [&](Bin bin, int cell) {
    const Size rest = bin.gap - size;
    Fixed before = prices.Held(bin.gap);
    Fixed after = grid_.Cell(rest) == cell ? prices.Held(rest) : prices.Added(rest);
    if constexpr (kCountsItems) {
      before = planner_->slots().Price(grid_.Position(bin.gap), before, slots_[bin.id]);
      after = planner_->slots().Price(grid_.Position(rest), after, slots_[bin.id] - 1);
    }
    const Fixed change = after - before + lean * cell;
    chosen = change < least ? bin.gap : chosen;
    least = std::min(least, change);
  };

  // The item's own cell may hold gaps on both sides of its size.
  const int own = grid_.Cell(size);
  if (!prices.empty(own)) {
    const Bin bin = heads_[own].gap >= size ? heads_[own] : Tightest(size);
    if (!kCountsItems && bin.gap == size) return size;
    if (bin.gap > 0 && grid_.Cell(bin.gap) == own) consider(bin, own);
  }
  occupied_.ForEach(own + 1, [&](int cell) { consider(heads_[cell], cell); });
  return chosen == 0 || PrefersNew(size, least) ? 0 : chosen;
}

Placement Forecast::TryPlace(Size size) {
  Start();
  planner_->Observe(size, open_bins_);
  if (planner_->too_early() || (size == 0 && !counts_items())) return TryBestFit(size);
  const Size gap = counts_items() ? Choose<true>(size) : Choose<false>(size);
  return gap == 0 ? Placement{} : MoveUp(gap, size);
}

Placement Forecast::TryBestFit(Size size) {
  const Size gap = Tightest(size).gap;
  return gap == 0 ? Placement{} : MoveUp(gap, size);
}

Placement Forecast::Open(Size size, BinId bin) {
  Start();
  planner_->Opened();
  if (counts_items()) {
    if (bin >= slots_.size()) slots_.resize(size_t{bin} + 1);
    slots_[bin] = limits().max_items_per_bin - 1;
  }
  return Insert({grid_.capacity() - size, bin});
}

Placement Forecast::MoveUp(Size gap, Size size) {
  const BinId bin = by_load_.Take(grid_.capacity() - gap).bin;
  if (counts_items()) --slots_[bin];
  Forget({gap, bin});
  return Insert({gap - size, bin});
}

Placement Forecast::Insert(Bin bin) {
  if (bin.gap == 0) return {.bin = bin.id, .sealed = true};
  const int cell = grid_.Cell(bin.gap);
  by_load_.Push(grid_.capacity() - bin.gap, bin.id);
  ++open_bins_;
  if (planner_->prices().empty(cell) || bin.gap < heads_[cell].gap) heads_[cell] = bin;
  occupied_.Set(cell, true);
  planner_->prices().Count(cell, 1);
  return {.bin = bin.id};
}

void Forecast::Forget(Bin bin) {
  const int cell = grid_.Cell(bin.gap);
  --open_bins_;
  planner_->prices().Count(cell, -1);
  if (planner_->prices().empty(cell)) {
    occupied_.Set(cell, false);
  } else if (heads_[cell].id == bin.id) {
    heads_[cell] = Tightest(bin.gap);
  }
}

KeyedBin Forecast::Victim(BinId spared) {
  Bin chosen;
  Fixed least = INT64_MAX;
  occupied_.ForEach(0, [&](int cell) {
    Bin bin = heads_[cell];
    if (bin.id == spared) {
      if (planner_->prices().single(cell)) return;
      // It is the newest bin of its gap, so as the first it is also the only one.
      bin = Tightest(bin.gap + 1);
    }
    const Fixed loss = Loss(bin);
    if (loss < least) chosen = bin;
    least = std::min(least, loss);
  });
  return chosen.gap == 0 ? KeyedBin{} : KeyedBin{grid_.capacity() - chosen.gap, chosen.id};
}

void Forecast::Remove(std::span<const KeyedBin> bins) {
  RemoveFrom(by_load_, bins);
  const Size sealed_gap = forecast::SealedGap(grid_.capacity(), limits());
  for (const auto& [load, bin] : bins) {
    const Size gap = grid_.capacity() - load;
    const bool foreseen = gap <= sealed_gap || (counts_items() && slots_[bin] <= 0) ||
                          (limits().max_open_bins > 0 && open_bins_ > limits().max_open_bins);
    if (!foreseen) planner_->Cut();
    Forget({gap, bin});
  }
}

void Forecast::Save(ByteWriter& out) const {
  out.Number(planner_ ? 1 : 0);
  if (!planner_) return;
  std::vector<KeyedBin> bins;
  by_load_.List(bins);
  out.Number(std::ssize(bins));
  for (const KeyedBin& bin : bins) {
    out.Number(bin.bin);
    if (counts_items()) out.Number(slots_[bin.bin]);
  }
  planner_->Save(out);
}

void Forecast::Load(ByteReader& in, SavedBins& saved) {
  if (in.Number(1) == 0) return;
  Start();
  for (std::int64_t left = in.Count(); left > 0; --left) {
    const KeyedBin bin = saved.Claim(in);
    if (!in.Require(bin.found() && bin.key < grid_.capacity())) return;
    Open(bin.key, bin.bin);
    if (counts_items()) slots_[bin.bin] = in.Number(limits().max_items_per_bin - 1);
  }
  planner_->Load(in);
}

size_t Forecast::MemoryUsage() const {
  return (planner_ ? planner_->MemoryUsage() : 0) + by_load_.MemoryUsage() + HeapBytes(heads_) +
         HeapBytes(slots_);
}

}  // namespace ahpack
