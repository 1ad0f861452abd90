// The parameter sets that sessions can use. Stored sessions name them, so they never change.
#pragma once

#include <string_view>
#include <vector>

#include "ahpack/core/parameters/parameter_set.h"

namespace ahpack {

inline constexpr const char* kDefaultParameters = "paper";

// "paper", "tuned" and "refined". They live as long as the program.
const std::vector<ParameterSet>& BuiltinParameterSets();

// Returns NOT_FOUND, with the valid names, for any other name.
absl::StatusOr<const ParameterSet*> FindParameterSet(std::string_view name);

}  // namespace ahpack
