// The half of convert.h that is about a session's settings and totals.
#include <algorithm>

#include "ahpack/core/base/status.h"
#include "ahpack/proto/convert.h"

namespace ahpack {
namespace {

using google::protobuf::Duration;
using ProtoMessage = google::protobuf::Message;

constexpr std::int64_t kMicrosPerSecond = 1'000'000;

// Saturates, and rounds away from 0, so that no absurd value passes for a sound one or for none.
std::int64_t ToMicros(const Duration& duration) {
  constexpr std::int64_t kMost = INT64_MAX / kMicrosPerSecond / 2;
  const std::int64_t nanos = duration.nanos();
  return std::clamp(duration.seconds(), -kMost, kMost) * kMicrosPerSecond +
         (nanos + (nanos < 0 ? -999 : 999)) / 1000;
}

std::int64_t GetField(const ProtoMessage& message, const OptionalSetting& setting) {
  const auto* field = message.GetDescriptor()->FindFieldByName(setting.name);
  const auto& reflection = *message.GetReflection();
  if (setting.unit == OptionalSetting::Unit::kSwitch)
    return reflection.GetBool(message, field) ? 1 : 0;
  if (setting.unit != OptionalSetting::Unit::kMicroseconds)
    return reflection.GetInt64(message, field);
  return ToMicros(dynamic_cast<const Duration&>(reflection.GetMessage(message, field)));
}

void SetField(ProtoMessage& message, const OptionalSetting& setting, std::int64_t value) {
  const auto* field = message.GetDescriptor()->FindFieldByName(setting.name);
  const auto& reflection = *message.GetReflection();
  if (setting.unit == OptionalSetting::Unit::kSwitch)
    return reflection.SetBool(&message, field, true);
  if (setting.unit != OptionalSetting::Unit::kMicroseconds)
    return reflection.SetInt64(&message, field, value);
  auto& duration = dynamic_cast<Duration&>(*reflection.MutableMessage(&message, field));
  duration.set_seconds(value / kMicrosPerSecond);
  duration.set_nanos(static_cast<int>(value % kMicrosPerSecond * 1000));
}

// These two cover the fields that CreateSessionRequest and Session have alike.
template <class Settings>
absl::StatusOr<SessionSettings> ReadSettings(const Settings& message) {
  if (!v1::OversizeRule_IsValid(message.oversize_rule()))
    return Invalid("unknown oversize rule {}", static_cast<int>(message.oversize_rule()));
  SessionSettings settings{
      .packing = {.capacity = message.capacity(),
                  .parameters = message.parameter_set(),
                  .allow_oversize = message.oversize_rule() == v1::OVERSIZE_RULE_OWN_BIN},
      .decimal_places = message.decimal_places()};
  for (const OptionalSetting& setting : OptionalSettings())
    setting.member(settings) = GetField(message, setting);
  AHPACK_ASSIGN(settings.packing.policy, FromProto(message.policy()));
  if (message.policy() == v1::POLICY_UNSPECIFIED) settings.packing.policy = DefaultPolicy(settings);
  return settings;
}

template <class Settings>
Settings WriteSettings(SessionSettings settings) {
  const PackerOptions& packing = settings.packing;
  Settings message;
  message.set_capacity(packing.capacity);
  message.set_decimal_places(settings.decimal_places);
  message.set_policy(ToProto(packing.policy));
  message.set_parameter_set(packing.parameters);
  message.set_oversize_rule(packing.allow_oversize ? v1::OVERSIZE_RULE_OWN_BIN
                                                   : v1::OVERSIZE_RULE_REJECT);
  for (const OptionalSetting& setting : OptionalSettings()) {
    if (setting.member(settings) != 0) SetField(message, setting, setting.member(settings));
  }
  return message;
}

}  // namespace

absl::StatusOr<SessionSettings> FromProto(const v1::CreateSessionRequest& request) {
  AHPACK_ASSIGN(SessionSettings settings, ReadSettings(request));
  AHPACK_ASSIGN(settings.packing.max_ratio, ParseField("max_ratio", request.max_ratio()));
  return settings;
}

v1::CreateSessionRequest ToProto(const SessionSettings& settings) {
  auto request = WriteSettings<v1::CreateSessionRequest>(settings);
  if (settings.packing.max_ratio) request.set_max_ratio(ToString(*settings.packing.max_ratio));
  return request;
}

absl::StatusOr<SessionSettings> SettingsOf(const v1::Session& session) {
  AHPACK_ASSIGN(SessionSettings settings, ReadSettings(session));
  if (session.has_max_ratio()) settings.packing.max_ratio = FromProto(session.max_ratio());
  return settings;
}

v1::Session DescribeSession(const SessionSettings& settings, const Guarantee& proved,
                            const Totals& totals, const SealCounts& seals) {
  static_assert(v1::SEAL_REASON_FINISH == static_cast<int>(SealReason::kFinish));
  const PackerOptions& packing = settings.packing;
  auto session = WriteSettings<v1::Session>(settings);
  if (packing.max_ratio) *session.mutable_max_ratio() = ToProto(*packing.max_ratio);
  if (const std::optional<Guarantee> kept = GuaranteeAfter(packing.policy, proved, totals)) {
    v1::Guarantee& guarantee = *session.mutable_guarantee();
    *guarantee.mutable_ratio() = ToProto(kept->ratio);
    guarantee.set_additive_constant(kept->additive_constant);
    if (packing.max_ratio) *guarantee.mutable_floor() = ToProto(Fraction(kept->floor, kFloorScale));
  }
  session.set_item_count(totals.items);
  session.set_bin_count(totals.bins);
  session.set_sealed_bin_count(totals.sealed_bins);
  session.set_open_bin_count(totals.bins - totals.sealed_bins);
  session.set_oversize_item_count(totals.oversize_items);
  session.set_overruled_item_count(totals.overruled_items);
  session.set_excused_bin_count(totals.excused_bins);
  session.set_lower_bound(totals.lower_bound);
  *session.mutable_total_size() = ToProto(Fraction(totals.packed_size + totals.oversize_size));
  const absl::int128 room = absl::int128(totals.bins - totals.oversize_items) * packing.capacity;
  if (room > 0)
    session.set_fill(static_cast<double>(totals.packed_size) / static_cast<double>(room));
  for (size_t reason = 0; reason < seals.size(); ++reason) {
    if (seals[reason] == 0) continue;
    v1::SealCount& count = *session.add_seal_counts();
    count.set_reason(static_cast<v1::SealReason>(reason));
    count.set_count(seals[reason]);
  }
  return session;
}

}  // namespace ahpack
