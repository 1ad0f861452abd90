// Where AH puts an item: section 2 of the paper. It is in a header so that a packer's loop can take
// it in.
#pragma once

#include <algorithm>

#include "ahpack/core/ah/advanced_harmonic.h"

namespace ahpack {

// Whether count <= floor(α × total).
inline bool WithinShare(std::uint64_t count, const Shape& shape, std::uint64_t total) {
  return absl::uint128(count) * shape.share_denominator <=
         absl::uint128(total) * shape.share_numerator;
}

inline Placement AdvancedHarmonic::Place(Size size, BinId& next_bin) {
  if (2 * size > capacity_) return PlaceHuge(size, next_bin);
  const size_t rank = classify_(size);
  return rank >= catalog_.first_large_rank() ? PlaceLarge(rank, size, next_bin)
                                             : PlaceSmallOrTiny(rank, size, next_bin);
}

// "A huge item."
inline Placement AdvancedHarmonic::PlaceHuge(Size size, BinId& next_bin) {
  const Size room = capacity_ - size;
  // Usually no fixed volume waits, and then there is no need to search the volumes.
  const bool any_fixed =
      by_volume_[kNegative].KeyAtMost(std::ssize(catalog_.volumes(kNegative))) >= 0;
  const KeyedBin best =
      TakeBest(kNegative, room, any_fixed ? catalog_.VolumeAtMost(kNegative, room) : -1);
  if (best.bin == kNoBin) {
    const BinId bin = OpenBin(next_bin);
    bins_[bin].by_sign[kPositive] = {Slot::kHuge, 0};
    const bool sealed = size > catalog_.largest_matchable();
    if (sealed) {
      least_gone_size_ = std::min(least_gone_size_, size);
    } else {
      by_size_[kPositive].Push(size, bin);
    }
    return {.bin = bin, .sealed = sealed};
  }
  if (best.found()) TemporaryToRegularType1(best);
  bins_[best.bin].by_sign[kPositive] = {Slot::kHuge, 0};
  return Close(best.bin, kPositive);
}

// "An item of a class of small or tiny items."
inline Placement AdvancedHarmonic::PlaceSmallOrTiny(size_t rank, Size size, BinId& next_bin) {
  OpenContainer& container = open_[rank];
  if (container.bin == kNoBin) {
    const size_t type = ChooseType(rank);
    const Shape& shape = catalog_.shapes()[type];
    const BinId bin = shape.sign == kNegative ? PackNegativeContainer(type, next_bin)
                                              : PackPositiveContainer(type, next_bin);
    AddContainer(bin, type, true);
    container = {bin, shape.sign, shape.open_up_to};
  }
  container.left -= rank == 0 ? size : 1;
  if (container.left >= 0) return {.bin = container.bin};
  return Close(std::exchange(container.bin, kNoBin), container.sign);
}

// The least type i with n_ij <= floor(α_ij × n_j). The shares sum to 1, so there is one.
inline size_t AdvancedHarmonic::ChooseType(size_t rank) const {
  const size_t last = catalog_.first_shape(rank + 1) - 1;
  size_t type = catalog_.first_shape(rank);
  std::uint64_t total = 0;
  for (size_t s = type; s <= last; ++s) total += shape_counts_[s];
  while (type < last && !WithinShare(shape_counts_[type], catalog_.shapes()[type], total)) ++type;
  return type;
}

inline BinId AdvancedHarmonic::PackNegativeContainer(size_t shape, BinId& next_bin) {
  const FixedVolume& volume = catalog_.volumes(kNegative)[catalog_.shapes()[shape].volume];
  const BinId positive = TakeBest(kPositive, capacity_ - volume.rounded_up, volume.partner).bin;
  if (positive != kNoBin) return positive;
  const int rank = volume.large_partner < 0 ? -1 : convertible_.AtMost(volume.large_partner);
  if (rank >= 0) return TemporaryToType2(rank, true);
  const BinId bin = OpenBin(next_bin);
  Wait(shape, bin);
  return bin;
}

inline BinId AdvancedHarmonic::PackPositiveContainer(size_t shape, BinId& next_bin) {
  const FixedVolume& volume = catalog_.volumes(kPositive)[catalog_.shapes()[shape].volume];
  if (volume.alone) return OpenBin(next_bin);
  if (const BinId negative = TakeFixed(kNegative, volume.partner); negative != kNoBin)
    return negative;
  if (const KeyedBin temporary = by_size_[kNegative].Take(capacity_ - volume.rounded_up);
      temporary.found()) {
    TemporaryToRegularType1(temporary);
    return temporary.bin;
  }
  const BinId bin = OpenBin(next_bin);
  Wait(shape, bin);
  return bin;
}

// "A large item of a class j."
inline Placement AdvancedHarmonic::PlaceLarge(size_t rank, Size size, BinId& next_bin) {
  if (large_[rank].declared_count > 0) return FillDeclaredType2(rank);
  const Placement placement =
      WantsType2(rank) ? PackType2(rank, next_bin) : PackType1(rank, size, next_bin);
  UpdateConvertible(rank);
  return placement;
}

inline Placement AdvancedHarmonic::FillDeclaredType2(size_t rank) {
  LargeClass& large = large_[rank];
  const BinId bin = large.declared[0];
  std::shift_left(large.declared.begin(), large.declared.end(), 1);
  --large.declared_count;
  return Close(bin, kPositive);
}

inline Placement AdvancedHarmonic::PackType1(size_t rank, Size size, BinId& next_bin) {
  const Size room = capacity_ - size;
  BinId bin = TakeBest(kPositive, room, catalog_.VolumeAtMost(kPositive, room)).bin;
  const bool temporary = bin == kNoBin;
  if (temporary) {
    bin = OpenBin(next_bin);
    by_size_[kNegative].Push(size, bin);
    ++large_[rank].temporary_count;
  }
  AddContainer(bin, catalog_.first_shape(rank), true);
  return temporary ? Placement{.bin = bin} : Close(bin, kNegative);
}

inline Placement AdvancedHarmonic::PackType2(size_t rank, BinId& next_bin) {
  const size_t shape = catalog_.first_shape(rank) + 1;
  // A type 2 container leaves less than 1/3, so no temporary type 1 container fits beside it.
  BinId bin =
      TakeFixed(kNegative, catalog_.volumes(kPositive)[catalog_.shapes()[shape].volume].partner);
  if (bin == kNoBin) {
    const bool pair_up = large_[rank].temporary_count > 0;
    bin = pair_up ? TemporaryToType2(rank, false) : OpenBin(next_bin);
    Wait(shape, bin);
    if (pair_up) return Close(bin, kPositive);
  }
  AddContainer(bin, shape, true);
  large_[rank].declared.at(large_[rank].declared_count++) = bin;
  return {.bin = bin};
}

inline void AdvancedHarmonic::TemporaryToRegularType1(const KeyedBin& temporary) {
  const size_t rank = classify_(temporary.key);
  --large_[rank].temporary_count;
  UpdateConvertible(rank);
  bins_[temporary.bin].by_sign[kNegative].open = 0;
}

// Takes the class's largest temporary type 1 container.
inline BinId AdvancedHarmonic::TemporaryToType2(size_t rank, bool declared) {
  const BinId bin = by_size_[kNegative].Take(classify_.upper(rank)).bin;
  LargeClass& large = large_[rank];
  --large.temporary_count;
  --shape_counts_[catalog_.first_shape(rank)];
  bins_[bin].by_sign[kNegative] = {};
  AddContainer(bin, catalog_.first_shape(rank) + 1, true);
  if (declared) large.declared.at(large.declared_count++) = bin;
  UpdateConvertible(rank);
  return bin;
}

inline KeyedBin AdvancedHarmonic::TakeBest(Sign sign, Size room, int volume_limit) {
  const int volume = volume_limit < 0 ? -1 : by_volume_[sign].KeyAtMost(volume_limit);
  if (volume < 0) return by_size_[sign].Take(room);
  const KeyedBin single = by_size_[sign].Find(room);
  const FixedVolume& fixed = catalog_.volumes(sign)[volume];
  // Only negative containers can tie here (see Wait), and those have waited since their bins
  // opened.
  const bool wins_tie =
      single.key == fixed.rounded_up && OpenedBefore(single.bin, by_volume_[sign].Front(volume));
  if (single.key > fixed.rounded_down || wins_tie) return by_size_[sign].Take(room);
  return {.bin = by_volume_[sign].Pop(volume)};
}

inline BinId AdvancedHarmonic::TakeFixed(Sign sign, int volume_limit) {
  const int volume = volume_limit < 0 ? -1 : by_volume_[sign].KeyAtMost(volume_limit);
  return volume < 0 ? kNoBin : by_volume_[sign].Pop(volume);
}

// Makes an unmatched container of fixed volume available to Best Fit.
inline void AdvancedHarmonic::Wait(size_t shape, BinId bin) {
  const Shape& s = catalog_.shapes()[shape];
  const FixedVolume& volume = catalog_.volumes(s.sign)[s.volume];
  if (volume.alone) return;
  // A whole positive volume queues with the huge items of that size, which settles their ties.
  if (s.sign == kPositive && volume.rounded_down == volume.rounded_up) {
    by_size_[kPositive].Push(volume.rounded_up, bin);
  } else {
    by_volume_[s.sign].Push(s.volume, bin);
  }
}

// Bins that others opened in between stay empty here.
inline BinId AdvancedHarmonic::OpenBin(BinId& next_bin) {
  if (bins_.size() <= next_bin) [[unlikely]]
    MakeRoomFor(next_bin);
  if (reuses_bins_) births_[next_bin] = bin_count_;
  ++bin_count_;
  return next_bin++;
}

inline void AdvancedHarmonic::AddContainer(BinId bin, size_t shape, bool open) {
  Slot& slot = bins_[bin].by_sign[catalog_.shapes()[shape].sign];
  slot.shape = shape & Slot::kNone;
  slot.open = open;
  ++shape_counts_[shape];
}

inline Placement AdvancedHarmonic::Close(BinId bin, Sign sign) {
  Slot& slot = bins_[bin].by_sign[sign];
  const Slot other = bins_[bin].by_sign[1 - sign];
  slot.open = 0;
  const bool sealed = other.used()
                          ? other.open == 0
                          : catalog_.volumes(sign)[catalog_.shapes()[slot.shape].volume].alone;
  return {.bin = bin, .sealed = sealed};
}

// Whether n_2j <= floor(α_2j × n_j) - 1.
inline bool AdvancedHarmonic::WantsType2(size_t rank) const {
  const size_t type1 = catalog_.first_shape(rank);
  const std::uint64_t pairs = shape_counts_[type1 + 1];
  return WithinShare(pairs + 1, catalog_.shapes()[type1 + 1], pairs + shape_counts_[type1]);
}

inline void AdvancedHarmonic::UpdateConvertible(size_t rank) {
  convertible_.Insert(static_cast<int>(rank));
  convertible_.EraseIf(static_cast<int>(rank),
                       large_[rank].temporary_count == 0 || !WantsType2(rank));
}

}  // namespace ahpack
