// A parameter set's containers in the integers of one capacity, so that AH needs no fractions.
#pragma once

#include <array>
#include <vector>

#include "ahpack/core/ah/classifier.h"
#include "ahpack/core/ah/container.h"

namespace ahpack {

enum Sign : std::uint8_t { kNegative, kPositive };

// One container type of one class. Large classes always have both type 1 and type 2.
struct Shape {
  // The type's share α.
  std::uint64_t share_numerator = 0;
  std::uint64_t share_denominator = 1;
  // A container closes when its contents exceed this: a count, or a total size in the tiny class.
  Size open_up_to = 0;
  std::uint16_t class_rank = 0;
  std::int16_t volume = -1;  // Index into volumes(sign); -1 for a large class's type 1.
  Sign sign = kNegative;
};

// A volume that the parameters fix, as opposed to the size of a single item.
struct FixedVolume {
  Size rounded_down = 0;
  Size rounded_up = 0;
  // The largest volume of the other sign that fits together with it, or -1.
  std::int16_t partner = -1;
  // For a negative volume, the highest rank of a large class whose type 2 fits with it, or -1.
  std::int16_t large_partner = -1;
  // Whether no container at all fits together with it.
  bool alone = false;
  std::uint16_t shape = 0;  // Any shape with this volume.
};

// The container of one sign in a bin.
struct PlanSlot {
  static constexpr std::uint16_t kNone = 0x7FFF;
  static constexpr std::uint16_t kHuge = 0x7FFE;
  std::uint16_t shape : 15 = kNone;
  std::uint16_t open : 1 = 0;

  bool used() const { return shape != kNone; }
};

// A bin's two slots as a number, which is 0 for none. Sessions store it.
using PlanCode = std::uint32_t;

inline PlanCode EncodePlan(const std::array<PlanSlot, 2>& slots) {
  const auto half = [](PlanSlot slot) { return PlanCode{slot.shape ^ 0x7FFFU} << 1 | slot.open; };
  return half(slots[kPositive]) | half(slots[kNegative]) << 16;
}

class ContainerCatalog {
 public:
  // `parameters` must outlive the catalog, and its shares must fit 64 bits.
  ContainerCatalog(const ParameterSet& parameters, Size capacity);

  size_t class_count() const { return first_shape_.size() - 1; }
  size_t first_large_rank() const { return first_large_rank_; }
  // A class's shapes run from first_shape(rank) up to first_shape(rank + 1), by ascending type.
  size_t first_shape(size_t rank) const { return first_shape_[rank]; }
  const std::vector<Shape>& shapes() const { return shapes_; }
  // Distinct and ascending.
  const std::vector<FixedVolume>& volumes(Sign sign) const { return volumes_[sign]; }
  // Huge items above this size leave room for no container.
  Size largest_matchable() const { return largest_matchable_; }

  // The largest volume of a sign that is at most `room`, or -1.
  int VolumeAtMost(Sign sign, Size room) const;
  // As a fraction of the capacity.
  Rational ExactVolume(size_t shape) const;
  // Absent for a code that names no shapes of this catalog.
  std::optional<std::array<PlanSlot, 2>> DecodePlan(PlanCode code) const;
  // The positive container first.
  std::vector<Container> DescribePlan(PlanCode code) const;
  size_t MemoryUsage() const;

 private:
  Container Describe(size_t shape, bool closed) const;
  const SizeClass& ClassOf(size_t shape) const;
  Rational TypeOf(size_t shape) const;
  void AddShapes(const SizeClass& size_class, Size capacity);
  void AddVolumes(Size capacity);

  const ParameterSet& parameters_;
  std::vector<Shape> shapes_;
  std::vector<std::uint16_t> first_shape_;
  std::array<std::vector<FixedVolume>, 2> volumes_;
  size_t first_large_rank_ = 0;
  Size largest_matchable_ = 0;
};

}  // namespace ahpack
