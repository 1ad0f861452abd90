#include "ahpack/server/rpc/messages.h"

#include <google/protobuf/util/time_util.h>

#include "ahpack/proto/convert.h"
#include "ahpack/server/session/codec.h"

namespace ahpack {

v1::Session ToProto(const SessionInfo& info) {
  v1::Session session;
  if (!info.damaged) {
    session = DescribeSession(info.settings, info.guarantee, info.totals, info.seals);
    *session.mutable_create_time() =
        google::protobuf::util::TimeUtil::MicrosecondsToTimestamp(info.create_time_micros);
    session.set_finished(info.finished);
    session.set_dropped_bin_count(info.dropped_bins);
    session.set_dropped_item_count(info.dropped_items);
  }
  session.set_id(info.id);
  session.set_uid(UidText(info.uid));
  session.set_damaged(info.damaged);
  return session;
}

v1::Session ToProto(const SessionState& state) {
  v1::Session session = ToProto(state.info());
  for (const auto& [name, producer] : state.producers().by_name())
    (*session.mutable_next_offsets())[name] = producer.next_offset;
  for (const auto& [name, place] : state.consumers()) {
    v1::Consumer& consumer = *session.add_consumers();
    consumer.set_name(name);
    consumer.set_next_sequence(place.sequence);
    consumer.set_lag(session.sealed_bin_count() - place.sequence);
  }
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
