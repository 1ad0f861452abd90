#include "ahpack/core/parameters/parameter_set.h"

#include <algorithm>

#include "ahpack/core/base/status.h"

namespace ahpack {
namespace {

absl::Status CheckInterval(const SizeClass& c, const Rational& expected_upper, bool last) {
  if (c.upper != expected_upper) {
    return Invalid(
        "its upper boundary is {}, but classes must run without gaps from 1/2 down, so "
        "it must be {}",
        ToString(c.upper), ToString(expected_upper));
  }
  if (c.lower < 0 || c.lower >= c.upper) {
    return Invalid("its lower boundary {} must be at least 0 and below its upper boundary {}",
                   ToString(c.lower), ToString(c.upper));
  }
  if (c.tiny() != last) return Invalid("the last class, and no other, must end at 0");
  if (c.large() && c.lower < Rational(1, 3))
    return Invalid("it spans 1/3, which must be a boundary");
  if (c.upper * kMaxItemsPerContainer < 1) {
    return Invalid("its upper boundary is under the limit of 1/{}", kMaxItemsPerContainer);
  }
  return absl::OkStatus();
}

absl::Status CheckType(const SizeClass& c, const ContainerType& t) {
  if (t.share <= 0) return Invalid("the share of type {} must be positive", ToString(t.type));
  // Ψ grows with the inverse of a share, and must fit 64 bits.
  if (t.share * kMaxInverseShare < 1) {
    return Invalid("the share of type {} is under the limit of 1/{}", ToString(t.type),
                   kMaxInverseShare);
  }
  if (c.tiny()) {
    if (t.type <= c.upper || t.type > 1) {
      return Invalid("the tiny volume {} must be above {} and at most 1", ToString(t.type),
                     ToString(c.upper));
    }
  } else if (t.type.get_den() != 1 || t.type < 1 || c.Volume(t) > 1) {
    return Invalid("type {} must be a whole number of items that fit a bin, from 1 to {}",
                   ToString(t.type), Floor(1 / c.upper));
  }
  return absl::OkStatus();
}

absl::Status CheckTypes(const SizeClass& c) {
  if (c.types.size() > kMaxTypesPerClass) {
    return Invalid("its {} types are over the limit of {}", c.types.size(), kMaxTypesPerClass);
  }
  Rational total;
  Rational tiny_fill;
  for (const ContainerType& t : c.types) {
    AHPACK_TRY(CheckType(c, t));
    total += t.share;
    tiny_fill += t.share * (t.type - c.upper);
  }
  if (const auto twin = std::ranges::adjacent_find(c.types, {}, &ContainerType::type);
      twin != c.types.end()) {
    return Invalid("type {} appears twice, and types must be distinct", ToString(twin->type));
  }
  if (total != 1) return Invalid("its shares sum to {}, and must sum to 1", ToString(total));
  if (c.large() && c.Share(2) == 0) return Invalid("a large class needs a type 2 share");
  if (c.tiny() && tiny_fill < Rational(1, 2)) {
    return Invalid("closed tiny containers hold only {} on average, and must hold at least 1/2",
                   ToString(tiny_fill));
  }
  return absl::OkStatus();
}

absl::Status CheckClasses(const std::vector<SizeClass>& classes) {
  if (classes.empty()) return Invalid("a parameter set needs classes, and this one has none");
  if (classes.size() > kMaxClasses) {
    return Invalid("{} classes are over the limit of {}", classes.size(), kMaxClasses);
  }
  size_t types = 0;
  Rational upper(1, 2);
  for (size_t i = 0; i < classes.size(); ++i) {
    absl::Status status = CheckInterval(classes[i], upper, i + 1 == classes.size());
    if (status.ok()) status = CheckTypes(classes[i]);
    AHPACK_TRY(Annotate(status, fmt::format("class {}", ParameterSet::ClassNumber(i))));
    upper = classes[i].lower;
    types += classes[i].types.size();
  }
  if (types > kMaxTypes) return Invalid("{} types are over the limit of {}", types, kMaxTypes);
  return absl::OkStatus();
}

}  // namespace

Rational SizeClass::Volume(const ContainerType& container) const {
  return tiny() ? container.type : Rational(container.type * upper);
}

Rational SizeClass::Share(int type) const {
  for (const ContainerType& container : types) {
    if (container.type == type) return container.share;
  }
  return 0;
}

absl::StatusOr<ParameterSet> ParameterSet::Create(std::string name,
                                                  std::vector<SizeClass> classes) {
  for (SizeClass& c : classes) std::ranges::sort(c.types, {}, &ContainerType::type);
  AHPACK_TRY(WithDetail(CheckClasses(classes), kReasonKey, "INVALID_PARAMETERS"));
  return ParameterSet(std::move(name), std::move(classes));
}

}  // namespace ahpack
