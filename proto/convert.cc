#include "ahpack/proto/convert.h"

#include "ahpack/core/base/status.h"

namespace ahpack {
namespace {

absl::Status ReadField(std::string_view name, std::string_view text, Rational& value) {
  const absl::StatusOr<Rational> parsed = ParseRational(text);
  if (parsed.ok()) value = *parsed;
  return Annotate(parsed.status(), name);
}

absl::StatusOr<SizeClass> ReadClass(const v1::SizeClass& message) {
  if (std::ssize(message.types()) > std::int64_t{kMaxTypesPerClass}) {
    return Invalid("its {} types are over the limit of {}", message.types_size(),
                   kMaxTypesPerClass);
  }
  SizeClass size_class;
  AHPACK_TRY(ReadField("lower", message.lower(), size_class.lower));
  AHPACK_TRY(ReadField("upper", message.upper(), size_class.upper));
  for (const v1::ContainerType& type : message.types()) {
    ContainerType& added = size_class.types.emplace_back();
    AHPACK_TRY(ReadField("type", type.type(), added.type));
    AHPACK_TRY(ReadField("share", type.share(), added.share));
  }
  return size_class;
}

}  // namespace

v1::Exact ToProto(const Rational& value) {
  v1::Exact message;
  message.set_exact(ToString(value));
  // GMP truncates, which would show 17/10 as 1.6999…; dividing small terms rounds to the nearest.
  const bool small = value.get_num().fits_slong_p() && value.get_den().fits_slong_p();
  message.set_approximate(small ? value.get_num().get_d() / value.get_den().get_d()
                                : value.get_d());
  return message;
}

Rational FromProto(const v1::Exact& value) {
  return ParseRational(value.exact(), std::numeric_limits<int>::max()).value_or(0);
}

static_assert(v1::POLICY_HARMONIC == static_cast<int>(Policy::kHarmonic) + 1);

v1::Policy ToProto(Policy policy) { return static_cast<v1::Policy>(static_cast<int>(policy) + 1); }

absl::StatusOr<Policy> FromProto(v1::Policy policy) {
  if (policy == v1::POLICY_UNSPECIFIED) return Policy::kAh;
  if (policy > 0 && policy <= std::ssize(kPolicies)) return kPolicies.at(policy - 1);
  return ParsePolicy(std::to_string(policy));
}

v1::ParameterSet ToProto(const ParameterSet& parameters) {
  v1::ParameterSet message;
  message.set_name(parameters.name());
  for (const SizeClass& size_class : parameters.classes()) {
    v1::SizeClass& added = *message.add_classes();
    added.set_lower(ToString(size_class.lower));
    added.set_upper(ToString(size_class.upper));
    for (const ContainerType& type : size_class.types) {
      v1::ContainerType& added_type = *added.add_types();
      added_type.set_type(ToString(type.type));
      added_type.set_share(ToString(type.share));
    }
  }
  return message;
}

absl::StatusOr<ParameterSet> FromProto(const v1::ParameterSet& parameters) {
  std::vector<SizeClass> classes(parameters.classes_size());
  // Create refuses too many classes by their count alone.
  for (int i = 0; classes.size() <= kMaxClasses && i < parameters.classes_size(); ++i) {
    absl::StatusOr<SizeClass> size_class = ReadClass(parameters.classes(i));
    if (!size_class.ok()) {
      return WithDetail(
          Annotate(size_class.status(), fmt::format("class {}", ParameterSet::ClassNumber(i))),
          kReasonKey, "INVALID_PARAMETERS");
    }
    classes[i] = *std::move(size_class);
  }
  return ParameterSet::Create(parameters.name(), std::move(classes));
}

v1::Pattern ToProto(const Pattern& pattern) {
  v1::Pattern message;
  message.set_with_huge_item(pattern.with_huge_item);
  *message.mutable_sand() = ToProto(pattern.sand);
  for (const Pattern::Item& item : pattern.items) {
    v1::PatternItem& added = *message.add_items();
    *added.mutable_size() = ToProto(item.size);
    *added.mutable_weight() = ToProto(item.weight);
    added.set_count(item.count);
  }
  return message;
}

v1::Witness ToProto(const Witness& witness) {
  v1::Witness message;
  message.set_x(ToString(witness.x));
  message.set_y(ToString(witness.y));
  message.set_w(ToString(witness.w));
  message.set_u(ToString(witness.u));
  message.set_v(ToString(witness.v));
  return message;
}

absl::StatusOr<Witness> FromProto(const v1::Witness& witness) {
  Witness result;
  absl::Status status = ReadField("x", witness.x(), result.x);
  status.Update(ReadField("y", witness.y(), result.y));
  status.Update(ReadField("w", witness.w(), result.w));
  if (!witness.u().empty()) status.Update(ReadField("u", witness.u(), result.u));
  if (!witness.v().empty()) status.Update(ReadField("v", witness.v(), result.v));
  AHPACK_TRY(WithDetail(Annotate(status, "witness"), kReasonKey, "INVALID_WITNESS"));
  return result;
}

absl::StatusOr<std::optional<Rational>> ParseField(std::string_view name, std::string_view text) {
  std::optional<Rational> value;
  if (!text.empty()) AHPACK_TRY(ReadField(name, text, value.emplace()));
  return value;
}

}  // namespace ahpack
