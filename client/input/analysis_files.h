// Parameter sets, witnesses and certificates. The first two are tables or JSON, saved in any of the
// ways that a file of items may be.
#pragma once

#include "ahpack/client/input/input.h"
#include "ahpack/core/analysis/certificate.h"
#include "ahpack/core/parameters/parameter_set.h"

namespace ahpack {

// The columns are class, lower, upper, type and share, in any order.
absl::StatusOr<ParameterSet> ReadParameterFile(Input& input, const std::string& name);

// The columns are x, y, w, u and v. An empty u or v is 0.
absl::StatusOr<std::vector<Witness>> ReadWitnessFile(Input& input);

// Checks the form only.
absl::StatusOr<Certificate> ReadCertificateFile(Input& input);

}  // namespace ahpack
