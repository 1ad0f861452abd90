// Parameter sets as the commands take and write them.
#pragma once

#include "ahpack/core/parameters/parameter_set.h"

namespace ahpack::cli {

// A built-in set, or else a file. An empty name is the default set.
absl::StatusOr<ParameterSet> LoadParameters(const std::string& name);

// A table with tabs, which LoadParameters reads.
std::string ParameterText(const ParameterSet& parameters);

}  // namespace ahpack::cli
