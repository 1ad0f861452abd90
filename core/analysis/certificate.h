// A proof as a JSON document that can be checked offline. docs/guarantee.md gives the format.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "ahpack/core/analysis/proof.h"
#include "ahpack/core/parameters/parameter_set.h"

namespace ahpack {

struct Certificate {
  struct Scenario {
    Witness witness;
    Rational bound;
  };
  ParameterSet parameters;
  Rational floor;  // The guard's λ; 0 for AH's own bound.
  Rational bound;
  std::vector<Scenario> scenarios;
};

Certificate MakeCertificate(const ParameterSet& parameters, const Proof& proof);

std::string ToJson(const Certificate& certificate);

// Checks the form only. CheckCertificate decides whether it proves anything.
absl::StatusOr<Certificate> ParseCertificate(std::string_view json);

}  // namespace ahpack
