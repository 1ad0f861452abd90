#include "ahpack/core/ah/containers.h"

#include <algorithm>

namespace ahpack {

ContainerCatalog::ContainerCatalog(const ParameterSet& parameters, Size capacity)
    : parameters_(parameters) {
  for (size_t rank = 0; rank < parameters.classes().size(); ++rank) {
    const SizeClass& size_class = parameters.classes()[MirrorRank(parameters, rank)];
    if (!size_class.large()) first_large_rank_ = rank + 1;
    AddShapes(size_class, capacity);
  }
  first_shape_.push_back(static_cast<std::uint16_t>(shapes_.size()));
  shapes_.shrink_to_fit();
  AddVolumes(capacity);
}

void ContainerCatalog::AddShapes(const SizeClass& size_class, Size capacity) {
  const auto rank = static_cast<std::uint16_t>(first_shape_.size());
  first_shape_.push_back(static_cast<std::uint16_t>(shapes_.size()));
  if (size_class.large() && size_class.types.size() == 1) shapes_.push_back({.class_rank = rank});
  for (const ContainerType& type : size_class.types) {
    shapes_.push_back({.share_numerator = type.share.get_num().get_ui(),
                       .share_denominator = type.share.get_den().get_ui(),
                       .open_up_to = size_class.tiny()
                                         ? Floor((type.type - size_class.upper) * capacity)
                                         : Floor(type.type) - 1,
                       .class_rank = rank});
  }
}

void ContainerCatalog::AddVolumes(Size capacity) {
  std::vector<std::pair<Rational, std::uint16_t>> by_volume;
  for (size_t s = 0; s < shapes_.size(); ++s) {
    const size_t rank = shapes_[s].class_rank;
    if (rank < first_large_rank_ || s != first_shape_[rank])
      by_volume.emplace_back(ExactVolume(s), s);
  }
  std::ranges::sort(by_volume);

  std::array<std::vector<Rational>, 2> exact;
  for (const auto& [volume, s] : by_volume) {
    const Sign sign = volume > Rational(1, 2) ? kPositive : kNegative;
    if (exact[sign].empty() || exact[sign].back() != volume) {
      exact[sign].push_back(volume);
      const Rational scaled = volume * capacity;
      volumes_[sign].push_back(
          {.rounded_down = Floor(scaled), .rounded_up = Ceil(scaled), .shape = s});
    }
    shapes_[s].sign = sign;
    shapes_[s].volume = static_cast<std::int16_t>(exact[sign].size() - 1);
  }

  for (const Sign sign : {kNegative, kPositive}) {
    const std::vector<Rational>& others = exact[1 - sign];
    // The smallest item that is a container of the other sign by itself.
    const Size smallest_item = capacity / (sign == kNegative ? 2 : 3) + 1;
    for (size_t i = 0; i < exact[sign].size(); ++i) {
      FixedVolume& volume = volumes_[sign][i];
      const auto too_large = std::ranges::upper_bound(others, Rational(1 - exact[sign][i]));
      volume.partner = static_cast<std::int16_t>(too_large - others.begin() - 1);
      volume.alone = volume.partner < 0 && volume.rounded_up + smallest_item > capacity;
      for (size_t rank = first_large_rank_; sign == kNegative && rank < class_count(); ++rank) {
        if (shapes_[first_shape_[rank] + 1].volume > volume.partner) break;
        volume.large_partner = static_cast<std::int16_t>(rank);
      }
    }
  }
  Size least_negative = capacity / 3 + 1;
  if (!volumes_[kNegative].empty())
    least_negative = std::min(least_negative, volumes_[kNegative][0].rounded_up);
  largest_matchable_ = capacity - least_negative;
}

const SizeClass& ContainerCatalog::ClassOf(size_t shape) const {
  return parameters_.classes()[MirrorRank(parameters_, shapes_[shape].class_rank)];
}

Rational ContainerCatalog::TypeOf(size_t shape) const {
  const size_t rank = shapes_[shape].class_rank;
  const size_t position = shape - first_shape_[rank];
  return rank >= first_large_rank_ ? Rational(position + 1) : ClassOf(shape).types[position].type;
}

Rational ContainerCatalog::ExactVolume(size_t shape) const {
  return ClassOf(shape).Volume({TypeOf(shape), 0});
}

int ContainerCatalog::VolumeAtMost(Sign sign, Size room) const {
  const auto above = std::ranges::upper_bound(volumes_[sign], room, {}, &FixedVolume::rounded_up);
  return static_cast<int>(above - volumes_[sign].begin()) - 1;
}

Container ContainerCatalog::Describe(size_t shape, bool closed) const {
  using enum Container::Kind;
  const Shape& s = shapes_[shape];
  Container container{
      .kind = s.class_rank == 0 ? kTiny : kSmall,
      .size_class = ParameterSet::ClassNumber(MirrorRank(parameters_, s.class_rank)),
      .type = TypeOf(shape),
      .positive = s.sign == kPositive,
      .closed = closed};
  if (s.volume < 0) {
    container.kind = closed ? kRegularType1 : kTemporaryType1;
    return container;
  }
  container.volume = ExactVolume(shape);
  if (s.class_rank >= first_large_rank_) container.kind = closed ? kRegularType2 : kDeclaredType2;
  return container;
}

std::optional<std::array<PlanSlot, 2>> ContainerCatalog::DecodePlan(PlanCode code) const {
  std::array<PlanSlot, 2> slots;
  for (const Sign sign : {kPositive, kNegative}) {
    PlanSlot& slot = slots[sign];
    slot.open = code & 1;
    slot.shape = ((code >> 1) ^ PlanSlot::kNone) & PlanSlot::kNone;
    code >>= 16;
    const bool valid = slot.shape < shapes_.size()
                           ? shapes_[slot.shape].sign == sign
                           : !slot.used() || (sign == kPositive && slot.shape == PlanSlot::kHuge);
    if (!valid) return std::nullopt;
  }
  return slots;
}

std::vector<Container> ContainerCatalog::DescribePlan(PlanCode code) const {
  const auto slots = DecodePlan(code).value_or(std::array<PlanSlot, 2>());
  std::vector<Container> containers;
  for (const PlanSlot slot : {slots[kPositive], slots[kNegative]}) {
    if (slot.shape == PlanSlot::kHuge) {
      containers.push_back({.type = 1, .positive = true, .closed = true});
    } else if (slot.used()) {
      containers.push_back(Describe(slot.shape, slot.open == 0));
    }
  }
  return containers;
}

size_t ContainerCatalog::MemoryUsage() const {
  return HeapBytes(shapes_) + HeapBytes(first_shape_) + HeapBytes(volumes_[kNegative]) +
         HeapBytes(volumes_[kPositive]);
}

}  // namespace ahpack
