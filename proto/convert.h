// Between the core's types and the API's messages, for both the server and the client.
#pragma once

#include "ahpack/core/analysis/proof.h"
#include "ahpack/core/packing/policy.h"
#include "ahpack/core/parameters/parameter_set.h"
#include "ahpack/v1/analysis.pb.h"
#include "ahpack/v1/packing.pb.h"

namespace ahpack {

v1::Exact ToProto(const Rational& value);
// For a message from the server. 0 if it is absent.
Rational FromProto(const v1::Exact& value);

v1::Policy ToProto(Policy policy);
absl::StatusOr<Policy> FromProto(v1::Policy policy);

v1::ParameterSet ToProto(const ParameterSet& parameters);
absl::StatusOr<ParameterSet> FromProto(const v1::ParameterSet& parameters);

v1::Witness ToProto(const Witness& witness);
absl::StatusOr<Witness> FromProto(const v1::Witness& witness);

// Reads an optional number. An error names the field.
absl::StatusOr<std::optional<Rational>> ParseField(std::string_view name, std::string_view text);

}  // namespace ahpack
