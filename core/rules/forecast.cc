#include "ahpack/core/rules/forecast.h"

#include "ahpack/core/index/removal.h"

namespace ahpack {

Forecast::Forecast(const RuleOptions& options, const forecast::Constants& constants)
    : options_(options),
      constants_(&constants),
      grid_(options.capacity),
      by_load_(options.capacity) {}

void Forecast::Start() {
  prices_.emplace(options_, *constants_);
  heads_.resize(grid_.cells());
}

Forecast::Head Forecast::Tightest(Size gap) {
  const KeyedBin found = by_load_.Find(grid_.capacity() - gap);
  return found.found() ? Head{grid_.capacity() - found.key, found.bin} : Head{};
}

Forecast::Fixed Forecast::Loss(Head head) const {
  const Fixed gap = grid_.Position(head.gap);
  const Fixed waste = prices_->Held(gap);
  if (!counts_items()) return gap - waste;
  const std::int64_t slots = Slots(head.bin);
  return prices_->slots().Sealed(gap, slots) - prices_->slots().Price(gap, waste, slots);
}

template <bool kSlots>
Size Forecast::Choose(Size size) {
  const forecast::Prices& prices = *prices_;
  Size chosen = 0;
  Fixed least = INT64_MAX;
  const auto consider = [&](Head head) {
    const Fixed from = grid_.Position(head.gap);
    const Fixed to = grid_.Position(head.gap - size);
    Fixed before = prices.Held(from);
    Fixed after = (from ^ to) < forecast::kOne ? prices.Held(to) : prices.Added(to);
    if constexpr (kSlots) {
      before = prices.slots().Price(from, before, Slots(head.bin));
      after = prices.slots().Price(to, after, Slots(head.bin) - 1);
    }
    chosen = after - before < least ? head.gap : chosen;
    least = std::min(least, after - before);
  };

  // The item's own cell may hold bins on both sides of its size.
  const int own = grid_.Cell(size);
  if (prices.count(own) > 0) {
    const Head head = heads_[own].gap >= size ? heads_[own] : Tightest(size);
    if (!kSlots && head.gap == size) return size;
    if (head.gap > 0 && grid_.Cell(head.gap) == own) consider(head);
  }
  occupied_.ForEach(own + 1, [&](int cell) { consider(heads_[cell]); });
  if (chosen == 0) return 0;

  const Fixed rest = grid_.Position(grid_.capacity() - size);
  Fixed opening = prices.Added(rest);
  if constexpr (kSlots)
    opening = prices.slots().Price(rest, opening, options_.limits.max_items_per_bin - 1);
  if (opening >= least) return chosen;
  opening += prices.Toll();
  if (opening >= least) return chosen;
  if (options_.limits.max_open_bins > 0 && open_bins_ >= options_.limits.max_open_bins) {
    Fixed loss = INT64_MAX;
    occupied_.ForEach(0, [&](int cell) { loss = std::min(loss, Loss(heads_[cell])); });
    if (opening + loss >= least) return chosen;
  }
  return 0;
}

Placement Forecast::TryPlace(Size size) {
  if (!prices_) [[unlikely]]
    Start();
  prices_->Observe(size);
  if (size == 0 && !counts_items()) return TryBestFit(size);
  const Size gap = counts_items() ? Choose<true>(size) : Choose<false>(size);
  return gap == 0 ? Placement{} : MoveUp(gap, size);
}

Placement Forecast::TryBestFit(Size size) {
  const Head head = Tightest(size);
  return head.gap == 0 ? Placement{} : MoveUp(head.gap, size);
}

Placement Forecast::Open(Size size, BinId bin) {
  if (!prices_) [[unlikely]]
    Start();
  prices_->Opened();
  if (counts_items()) {
    if (bin >= items_.size()) items_.resize(size_t{bin} + 1);
    items_[bin] = 1;
  }
  return Insert(grid_.capacity() - size, bin);
}

Placement Forecast::MoveUp(Size gap, Size size) {
  const BinId bin = by_load_.Take(grid_.capacity() - gap).bin;
  if (counts_items()) ++items_[bin];
  Left({gap, bin});
  return Insert(gap - size, bin);
}

Placement Forecast::Insert(Size gap, BinId bin) {
  if (gap == 0) return {.bin = bin, .sealed = true};
  const int cell = grid_.Cell(gap);
  by_load_.Push(grid_.capacity() - gap, bin);
  if (prices_->count(cell) == 0 || gap < heads_[cell].gap) heads_[cell] = {gap, bin};
  occupied_.Set(cell, true);
  prices_->Count(cell, 1);
  ++open_bins_;
  return {.bin = bin};
}

void Forecast::Left(Head bin) {
  const int cell = grid_.Cell(bin.gap);
  --open_bins_;
  prices_->Count(cell, -1);
  if (prices_->count(cell) == 0) {
    occupied_.Set(cell, false);
  } else if (heads_[cell].bin == bin.bin) {
    heads_[cell] = Tightest(bin.gap);
  }
}

KeyedBin Forecast::Victim(BinId bin) {
  Head chosen;
  Fixed least = INT64_MAX;
  occupied_.ForEach(0, [&](int cell) {
    Head head = heads_[cell];
    if (head.bin == bin) {
      if (prices_->count(cell) == 1) return;
      // It is the newest bin of its load, so as the first it has no equals.
      head = Tightest(head.gap + 1);
      if (head.gap == 0) return;
    }
    const Fixed loss = Loss(head);
    if (loss < least) least = loss, chosen = head;
  });
  return chosen.gap == 0 ? KeyedBin{} : KeyedBin{grid_.capacity() - chosen.gap, chosen.bin};
}

void Forecast::Remove(std::span<const KeyedBin> bins) {
  RemoveFrom(by_load_, bins);
  for (const KeyedBin& bin : bins) Left({grid_.capacity() - bin.key, bin.bin});
}

void Forecast::Save(ByteWriter& out) const {
  out.Number(int{prices_.has_value()});
  if (!prices_) return;
  std::vector<KeyedBin> bins;
  by_load_.List(bins);
  out.Number(std::ssize(bins));
  for (const KeyedBin& bin : bins) {
    out.Number(bin.bin);
    if (counts_items()) out.Number(items_[bin.bin]);
  }
  prices_->Save(out);
}

void Forecast::Load(ByteReader& in, SavedBins& saved) {
  if (in.Number(1) == 0) return;
  Start();
  for (std::int64_t left = in.Count(); left > 0; --left) {
    const KeyedBin bin = saved.Claim(in);
    if (!in.Require(bin.found() && bin.key < grid_.capacity())) return;
    Open(bin.key, bin.bin);
    if (counts_items()) items_[bin.bin] = in.Number(options_.limits.max_items_per_bin - 1);
  }
  prices_->Load(in);
}

size_t Forecast::MemoryUsage() const {
  return (prices_ ? prices_->MemoryUsage() : 0) + by_load_.MemoryUsage() + HeapBytes(heads_) +
         HeapBytes(items_);
}

}  // namespace ahpack
