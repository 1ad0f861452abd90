#include "ahpack/server/session/types.h"

#include <chrono>

#include "ahpack/core/base/status.h"

namespace ahpack {

std::int64_t NowMicros() {
  return std::chrono::system_clock::now().time_since_epoch() / std::chrono::microseconds(1);
}

absl::Status ShuttingDown() {
  return Error(absl::StatusCode::kUnavailable, "SHUTTING_DOWN", "the server is shutting down");
}

}  // namespace ahpack
