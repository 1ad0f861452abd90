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
  std::int64_t max_label_bytes = 256;
  std::int64_t max_producers = 1000;
  std::int64_t max_session_items = 100'000'000;
  std::int64_t max_sessions = 100'000;
  std::int64_t max_streams = 4096;
  std::int64_t max_memory = std::int64_t{4} << 30;
};

struct SessionInfo {
  std::string id;
  Uid uid = 0;
  SessionSettings settings;
  Guarantee guarantee;
  std::int64_t create_time_micros = 0;
  Totals totals;
  bool finished = false;
  // If set, only `id` and `uid` are known.
  bool damaged = false;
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
  std::vector<BinId> bins;
  std::vector<BinId> sealed_bins;
  std::int64_t next_offset = 0;

  bool operator==(const Receipt&) const = default;
};

// The receipts of the batches before the first that failed, and that one's error.
struct PackOutcome {
  std::vector<Receipt> receipts;
  absl::Status status;
};

}  // namespace ahpack
