// The parts of AdvancedHarmonic that place no item: saving, loading and shrinking its plan.
#include <algorithm>

#include "ahpack/core/ah/placement_rules.h"

namespace ahpack {
namespace {

template <class Index>
std::vector<KeyedBin> Waiting(const Index& index) {
  std::vector<KeyedBin> bins;
  index.List(bins);
  return bins;
}

}  // namespace

std::pair<Size, size_t> AdvancedHarmonic::LeastUnmatched() const {
  Size size = least_gone_size_;
  size_t volume = least_gone_volume_;
  for (const KeyedBin& bin : Waiting(by_size_[kPositive])) size = std::min(size, bin.key);
  for (const KeyedBin& bin : Waiting(by_volume_[kPositive]))
    volume = std::min<size_t>(volume, bin.key);
  for (size_t s = 0; s < shape_counts_.size(); ++s) {
    const Shape& shape = catalog_.shapes()[s];
    if (shape_counts_[s] > 0 && shape.sign == kPositive &&
        catalog_.volumes(kPositive)[shape.volume].alone)
      volume = std::min<size_t>(volume, shape.volume);
  }
  return {size, volume};
}

Rational AdvancedHarmonic::LeastUnmatchedVolume() const {
  const auto [size, volume] = LeastUnmatched();
  const std::vector<FixedVolume>& volumes = catalog_.volumes(kPositive);
  const Rational single = Fraction(size, capacity_);
  return volume == volumes.size() ? single
                                  : std::min(single, catalog_.ExactVolume(volumes[volume].shape));
}

void AdvancedHarmonic::ResetQueues() {
  by_size_ = {BinIndex(capacity_ / 2), BinIndex(capacity_)};
  for (const Sign sign : {kNegative, kPositive})
    by_volume_[sign] = BinQueues(std::ssize(catalog_.volumes(sign)));
}

std::vector<BinId> AdvancedHarmonic::Compact(absl::FunctionRef<bool(BinId)> is_cut) {
  const std::array singles = {Waiting(by_size_[kNegative]), Waiting(by_size_[kPositive])};
  const std::array fixed = {Waiting(by_volume_[kNegative]), Waiting(by_volume_[kPositive])};
  ResetQueues();
  counted_.resize(shape_counts_.size());
  // One bin of each shape stays, and keeps its volume on offer.
  std::vector<bool> stays(shape_counts_.size());
  std::vector<BinId> released;
  const auto release = [&](const KeyedBin& waiting, Sign sign) {
    if (!is_cut(waiting.bin)) return false;
    const Slot slot = bins_[waiting.bin].by_sign[sign];
    if (slot.shape == Slot::kHuge || catalog_.shapes()[slot.shape].volume < 0) {
      if (sign == kNegative) TemporaryToRegularType1(waiting);
      ++forgotten_;
    } else if (slot.open != 0 || !stays[slot.shape]) {
      stays[slot.shape] = stays[slot.shape] || slot.open == 0;
      return false;
    } else {
      ++counted_[slot.shape];
    }
    Release(released.emplace_back(waiting.bin));
    return true;
  };
  for (const Sign sign : {kNegative, kPositive}) {
    for (const KeyedBin& waiting : singles[sign]) {
      if (!release(waiting, sign)) by_size_[sign].Push(waiting.key, waiting.bin);
    }
    for (const KeyedBin& waiting : fixed[sign]) {
      if (!release(waiting, sign)) by_volume_[sign].Push(waiting.key, waiting.bin);
    }
  }
  return released;
}

void AdvancedHarmonic::Finish() {
  std::tie(least_gone_size_, least_gone_volume_) = LeastUnmatched();
  ResetQueues();
  std::ranges::fill(open_, OpenContainer());
  std::ranges::fill(large_, LargeClass());
  bins_ = {};
  births_ = {};
}

void AdvancedHarmonic::Save(ByteWriter& out) const {
  for (const std::int64_t number :
       {bin_count_, forgotten_, least_gone_size_, static_cast<std::int64_t>(least_gone_volume_)})
    out.Number(number);
  for (size_t s = 0; s < shape_counts_.size(); ++s) {
    out.Number(static_cast<std::int64_t>(shape_counts_[s]));
    out.Number(counted_.empty() ? 0 : counted_[s]);
  }
  for (BinId bin = 0; bin < bins_.size(); ++bin) {
    if (Plan(bin) == 0) continue;
    out.Number(Plan(bin));
    out.Number(bin);
    out.Number(bin_count_ - births_[bin]);
  }
  out.Number(0);
  for (const Sign sign : {kNegative, kPositive}) {
    for (const std::vector<KeyedBin>& queue :
         {Waiting(by_size_[sign]), Waiting(by_volume_[sign])}) {
      out.Number(std::ssize(queue));
      for (const KeyedBin& waiting : queue) {
        out.Number(waiting.key);
        out.Number(waiting.bin);
      }
    }
  }
  for (const OpenContainer& container : open_) {
    out.Number(container.bin == kNoBin ? 0 : 1 + container.sign);
    if (container.bin == kNoBin) continue;
    out.Number(container.bin);
    out.Number(container.left);
  }
  for (const LargeClass& large : std::span(large_).subspan(catalog_.first_large_rank())) {
    out.Number(large.declared_count);
    for (const BinId bin : std::span(large.declared).first(large.declared_count)) out.Number(bin);
  }
}

BinId AdvancedHarmonic::ReadOwnBin(ByteReader& in) const {
  const auto bin = static_cast<BinId>(in.Number(kNoBin));
  return in.Require(Plan(bin) != 0) ? bin : kNoBin;
}

void AdvancedHarmonic::LoadQueues(ByteReader& in) {
  for (const Sign sign : {kNegative, kPositive}) {
    for (std::int64_t count = in.Count(); count > 0 && in.ok(); --count) {
      const Size size = in.Number(sign == kNegative ? capacity_ / 2 : capacity_);
      by_size_[sign].Push(size, ReadOwnBin(in));
      if (sign == kNegative) ++large_[classify_(size)].temporary_count;
    }
    for (std::int64_t count = in.Count(); count > 0 && in.ok(); --count) {
      const Size volume = in.Number(std::ssize(catalog_.volumes(sign)) - 1);
      by_volume_[sign].Push(volume, ReadOwnBin(in));
    }
  }
}

void AdvancedHarmonic::Load(ByteReader& in, SavedBins& saved) {
  bin_count_ = in.Number();
  forgotten_ = in.Number();
  least_gone_size_ = in.Number(capacity_);
  least_gone_volume_ = in.Number(std::ssize(catalog_.volumes(kPositive)));
  counted_.resize(shape_counts_.size());
  for (size_t s = 0; s < shape_counts_.size(); ++s) {
    shape_counts_[s] = in.Number();
    counted_[s] = in.Number();
  }
  while (const auto code = static_cast<PlanCode>(in.Number(UINT32_MAX))) {
    const auto slots = catalog_.DecodePlan(code);
    const BinId bin = saved.Claim(in).bin;
    if (!in.Require(slots && bin != kNoBin)) return;
    MakeRoomFor(bin);
    bins_[bin].by_sign = *slots;
    births_[bin] = bin_count_ - in.Number(bin_count_);
  }
  LoadQueues(in);
  for (OpenContainer& container : open_) {
    const std::int64_t state = in.Number(2);
    if (state > 0) container = {ReadOwnBin(in), static_cast<Sign>(state - 1), in.Number()};
  }
  for (size_t rank = catalog_.first_large_rank(); rank < large_.size(); ++rank) {
    LargeClass& large = large_[rank];
    large.declared_count = static_cast<std::uint32_t>(in.Number(std::ssize(large.declared)));
    for (BinId& bin : std::span(large.declared).first(large.declared_count)) bin = ReadOwnBin(in);
    UpdateConvertible(rank);
  }
}

}  // namespace ahpack
