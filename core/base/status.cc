#include "ahpack/core/base/status.h"

#include <absl/strings/cord.h>

namespace ahpack {

absl::Status WithDetail(absl::Status status, std::string_view key, const std::string& value) {
  status.SetPayload({key.data(), key.size()}, absl::Cord(value));
  return status;
}

std::string Detail(const absl::Status& status, std::string_view key) {
  const auto payload = status.GetPayload({key.data(), key.size()});
  return payload ? std::string(*payload) : "";
}

absl::Status Annotate(const absl::Status& status, std::string_view context) {
  if (status.ok()) return status;
  absl::Status result(status.code(), fmt::format("{}: {}", context, Message(status)));
  status.ForEachPayload(
      [&](absl::string_view key, const absl::Cord& value) { result.SetPayload(key, value); });
  return result;
}

}  // namespace ahpack
