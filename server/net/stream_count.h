// Holds open streams to --max-streams, --max-watchers and --max-owner-streams.
#pragma once

#include <map>
#include <memory>

#include "ahpack/core/base/mutex.h"
#include "ahpack/server/session/types.h"

namespace ahpack {

// Thread-safe.
class StreamCount {
 public:
  enum class Kind : std::uint8_t { kPack, kWatcher };
  // A stream counts while its ticket lives.
  using Ticket = std::shared_ptr<void>;

  // `limits` must outlive the count, and the count its tickets.
  explicit StreamCount(const Limits& limits) : limits_(limits) {}

  absl::StatusOr<Ticket> Admit(Kind kind, const std::string& owner);
  std::int64_t open(Kind kind);

 private:
  const Limits& limits_;
  Mutex mutex_;
  std::map<Kind, std::int64_t> by_kind_ ABSL_GUARDED_BY(mutex_);
  std::map<std::string, std::int64_t> by_owner_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace ahpack
