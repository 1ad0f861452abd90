// A parameter set as rows of text, one for each container type.
#pragma once

#include <array>
#include <map>
#include <string>
#include <vector>

#include "ahpack/core/parameters/parameter_set.h"

namespace ahpack {

using ParameterRow = std::array<std::string, 5>;
inline constexpr std::array<const char*, 5> kParameterColumns = {"class", "lower", "upper", "type",
                                                                 "share"};

// Collects rows in any order.
class ParameterTable {
 public:
  absl::Status Add(const ParameterRow& row);
  absl::StatusOr<ParameterSet> Build(std::string name) const;

 private:
  std::map<std::int64_t, SizeClass> classes_;
  size_t rows_ = 0;
};

std::vector<ParameterRow> ToRows(const ParameterSet& parameters);

}  // namespace ahpack
