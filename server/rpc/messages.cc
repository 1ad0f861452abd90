#include "ahpack/server/rpc/messages.h"

#include <google/protobuf/util/time_util.h>

#include "ahpack/core/base/status.h"
#include "ahpack/proto/convert.h"
#include "ahpack/server/session/codec.h"

namespace ahpack {

absl::StatusOr<SessionSettings> ToSettings(const v1::CreateSessionRequest& request) {
  if (!v1::OversizeRule_IsValid(request.oversize_rule())) {
    return Invalid("unknown oversize rule {}", static_cast<int>(request.oversize_rule()));
  }
  SessionSettings settings{
      .packing = {.capacity = request.capacity(),
                  .parameters = request.parameter_set(),
                  .allow_oversize = request.oversize_rule() == v1::OVERSIZE_RULE_OWN_BIN},
      .decimal_places = request.decimal_places()};
  AHPACK_ASSIGN(settings.packing.policy, FromProto(request.policy()));
  AHPACK_ASSIGN(settings.packing.max_ratio, ParseField("max_ratio", request.max_ratio()));
  return settings;
}

v1::Session ToProto(const SessionInfo& info) {
  v1::Session session;
  session.set_id(info.id);
  session.set_uid(UidText(info.uid));
  session.set_damaged(info.damaged);
  if (info.damaged) return session;

  const PackerOptions& packing = info.settings.packing;
  session.set_capacity(packing.capacity);
  session.set_decimal_places(info.settings.decimal_places);
  session.set_policy(ToProto(packing.policy));
  session.set_parameter_set(packing.parameters);
  session.set_oversize_rule(packing.allow_oversize ? v1::OVERSIZE_RULE_OWN_BIN
                                                   : v1::OVERSIZE_RULE_REJECT);
  *session.mutable_create_time() =
      google::protobuf::util::TimeUtil::MicrosecondsToTimestamp(info.create_time_micros);
  v1::Guarantee& guarantee = *session.mutable_guarantee();
  *guarantee.mutable_ratio() = ToProto(info.guarantee.ratio);
  guarantee.set_additive_constant(info.guarantee.additive_constant);
  if (packing.max_ratio) {
    *session.mutable_max_ratio() = ToProto(*packing.max_ratio);
    *guarantee.mutable_floor() = ToProto(Fraction(info.guarantee.floor, kFloorScale));
  }

  const Totals& totals = info.totals;
  session.set_finished(info.finished);
  session.set_item_count(totals.items);
  session.set_bin_count(totals.bins);
  session.set_sealed_bin_count(totals.sealed_bins);
  session.set_oversize_item_count(totals.oversize_items);
  session.set_overruled_item_count(totals.overruled_items);
  session.set_lower_bound(totals.lower_bound);
  *session.mutable_total_size() = ToProto(Fraction(totals.packed_size + totals.oversize_size));
  const absl::int128 room = absl::int128(totals.bins - totals.oversize_items) * packing.capacity;
  if (room > 0)
    session.set_fill(static_cast<double>(totals.packed_size) / static_cast<double>(room));
  return session;
}

v1::Session ToProto(const SessionState& state) {
  v1::Session session = ToProto(state.info());
  for (const auto& [producer, offset] : state.NextOffsets())
    (*session.mutable_next_offsets())[producer] = offset;
  return session;
}

v1::Container ToProto(const Container& container) {
  static_assert(v1::CONTAINER_KIND_TINY == static_cast<int>(Container::Kind::kTiny) + 1);
  v1::Container message;
  message.set_kind(static_cast<v1::ContainerKind>(static_cast<int>(container.kind) + 1));
  message.set_size_class(container.size_class);
  *message.mutable_type() = ToProto(container.type);
  if (container.volume) *message.mutable_volume() = ToProto(*container.volume);
  message.set_positive(container.positive);
  message.set_closed(container.closed);
  return message;
}

}  // namespace ahpack
