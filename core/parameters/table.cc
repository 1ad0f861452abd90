#include "ahpack/core/parameters/table.h"

#include "ahpack/core/base/status.h"
#include "ahpack/core/base/text.h"

namespace ahpack {

absl::Status ParameterTable::Add(const ParameterRow& row) {
  if (++rows_ > kMaxTypes) return Invalid("the set is over the limit of {} types", kMaxTypes);
  std::array<Rational, 5> values;
  for (size_t i = 0; i < row.size(); ++i) {
    const absl::StatusOr<Rational> value = ParseRational(row[i]);
    if (!value.ok()) return Annotate(value.status(), kParameterColumns[i]);
    values[i] = *value;
  }
  const auto& [number, lower, upper, type, share] = values;
  if (number.get_den() != 1 || number < 2 || number > kMaxClasses + 1) {
    return Invalid(
        "class {} must be a whole number from 2 (class 1, the huge items, has no row) "
        "to the limit of {}",
        Quote(row[0]), kMaxClasses + 1);
  }
  SizeClass& c = classes_.try_emplace(Floor(number), SizeClass{lower, upper, {}}).first->second;
  if (c.lower != lower || c.upper != upper) {
    return Invalid("class {} has other boundaries in an earlier row", Floor(number));
  }
  c.types.push_back({type, share});
  return absl::OkStatus();
}

absl::StatusOr<ParameterSet> ParameterTable::Build(std::string name) const {
  std::vector<SizeClass> classes;
  for (const auto& [number, c] : classes_) {
    if (const int expected = ParameterSet::ClassNumber(classes.size()); number != expected) {
      return Invalid("class {} is missing, and classes must run without gaps", expected);
    }
    classes.push_back(c);
  }
  return ParameterSet::Create(std::move(name), std::move(classes));
}

std::vector<ParameterRow> ToRows(const ParameterSet& parameters) {
  std::vector<ParameterRow> rows;
  for (size_t i = 0; i < parameters.classes().size(); ++i) {
    const SizeClass& c = parameters.classes()[i];
    for (const ContainerType& t : c.types) {
      rows.push_back({std::to_string(ParameterSet::ClassNumber(i)), ToString(c.lower),
                      ToString(c.upper), ToString(t.type), ToString(t.share)});
    }
  }
  return rows;
}

}  // namespace ahpack
