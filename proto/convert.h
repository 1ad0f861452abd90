// Between the core's types and the API's messages, for both the server and the client.
#pragma once

#include "ahpack/core/analysis/proof.h"
#include "ahpack/core/packing/live_packer.h"
#include "ahpack/core/packing/settings.h"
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

v1::Pattern ToProto(const Pattern& pattern);

v1::Witness ToProto(const Witness& witness);
absl::StatusOr<Witness> FromProto(const v1::Witness& witness);

// Reads an optional number. An error names the field.
absl::StatusOr<std::optional<Rational>> ParseField(std::string_view name, std::string_view text);

// Both ways, for CreateSessionRequest. Reading applies DefaultPolicy, and writing names the policy.
absl::StatusOr<SessionSettings> FromProto(const v1::CreateSessionRequest& request);
v1::CreateSessionRequest ToProto(const SessionSettings& settings);
// The settings that a session has.
absl::StatusOr<SessionSettings> SettingsOf(const v1::Session& session);

// A session as callers see it, but for its name, its times, its producers and its consumers.
v1::Session DescribeSession(const SessionSettings& settings, const Guarantee& proved,
                            const Totals& totals, const SealCounts& seals);

}  // namespace ahpack
