// Between the session layer's types and the API's messages.
#pragma once

#include "ahpack/server/session/state.h"
#include "ahpack/v1/packing.pb.h"

namespace ahpack {

// Without the producers and the consumers.
v1::Session ToProto(const SessionInfo& info);
v1::Session ToProto(const SessionState& state);
v1::Container ToProto(const Container& container);

inline v1::SealReason ToProto(SealReason reason) {
  static_assert(v1::SEAL_REASON_FINISH == static_cast<int>(SealReason::kFinish));
  return static_cast<v1::SealReason>(reason);
}

// For PackRequest and PackBatchRequest. The batch refers to `request`.
template <class Request>
Batch ToBatch(const Request& request, size_t bytes) {
  return {.sizes = std::span<const Size>(request.sizes().data(), request.sizes().size()),
          .labels = {request.labels().begin(), request.labels().end()},
          .producer = request.producer(),
          .offset = request.has_offset() ? std::optional(request.offset()) : std::nullopt,
          .uid = request.session_uid(),
          .bytes = bytes};
}

}  // namespace ahpack
