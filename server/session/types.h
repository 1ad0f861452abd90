// What callers of the session layer send and get.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "ahpack/core/packing/live_packer.h"
#include "ahpack/core/packing/settings.h"
#include "ahpack/server/store/store.h"

namespace ahpack {

inline constexpr size_t kMaxNameBytes = 128;

// Each has a flag of the same name. They apply to new work, never to what is stored.
struct Limits {
  // With more, a reply might not fit 4 MiB.
  static constexpr std::int64_t kMostBatchItems = 250'000;

  std::int64_t max_batch_items = kMostBatchItems;
  std::int64_t max_batch_bytes = 4 << 20;
  std::int64_t max_label_bytes = 4096;
  std::int64_t max_producers = 1000;
  std::int64_t max_consumers = 100;
  std::int64_t max_session_items = 100'000'000;
  std::int64_t max_sessions = 100'000;
  std::int64_t max_streams = 4096;
  std::int64_t max_watchers = 1024;
  std::int64_t max_memory = std::int64_t{4} << 30;
  // 0 for none.
  std::int64_t max_owner_sessions = 0;
  std::int64_t max_owner_streams = 0;
  std::int64_t max_owner_memory = 0;
  std::int64_t max_owner_rate = 0;
};

// Each owner has ids of its own.
struct SessionKey {
  std::string owner;
  std::string id;

  auto operator<=>(const SessionKey&) const = default;
};

struct SessionInfo {
  std::string id;
  Uid uid = 0;
  SessionSettings settings;
  Guarantee guarantee;
  std::int64_t create_time_micros = 0;
  // When a caller last wrote.
  std::int64_t active_micros = 0;
  Totals totals;
  SealCounts seals{};
  std::int64_t dropped_bins = 0;
  std::int64_t dropped_items = 0;
  bool finished = false;
  // If set, only `id` and `uid` are known.
  bool damaged = false;

  // kNeverDue if it does not expire.
  std::int64_t expiry_micros() const {
    return settings.expire_after_micros == 0 ? kNeverDue
                                             : active_micros + settings.expire_after_micros;
  }
};

// Refers to the caller's memory.
struct Batch {
  std::span<const Size> sizes;
  std::vector<std::string_view> labels;
  std::string_view producer;
  std::optional<std::int64_t> offset;
  // The UidText that the session must have, or empty for any.
  std::string_view uid;
  // Its size on the wire.
  size_t bytes = 0;
};

struct Receipt {
  std::vector<std::int64_t> bins;
  std::vector<std::int64_t> sealed_bins;
  std::int64_t next_offset = 0;

  bool operator==(const Receipt&) const = default;
};

// The receipts of the batches before the first that failed, and that one's error.
struct PackOutcome {
  std::vector<Receipt> receipts;
  absl::Status status;
};

// The system's clock, in microseconds since 1970.
std::int64_t NowMicros();

// Ends a call that another server, or this one after a restart, can answer.
absl::Status ShuttingDown();

}  // namespace ahpack
