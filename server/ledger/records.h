// The records of log.proto, and the batches in them.
#pragma once

#include <span>

#include "ahpack/core/packing/live_packer.h"
#include "ahpack/log/v1/log.pb.h"
#include "ahpack/server/store/store.h"

namespace ahpack {

// Gives a record of format 1 its entries, which still lack what only a replay can tell.
absl::StatusOr<log::v1::Record> DecodeRecord(Uid uid, std::int64_t position,
                                             std::string_view bytes);
inline bool IsFormatOne(const log::v1::Record& record) { return record.time_micros() == 0; }
// What a replay has added to a record of format 1, and the way to add it again.
log::v1::Record AddendumOf(const log::v1::Record& record);
bool ApplyAddendum(const log::v1::Record& addendum, log::v1::Record& record);

// `labels` is empty, or as long as `sizes`.
void PutItems(std::span<const Size> sizes, std::span<const std::string_view> labels,
              log::v1::Batch& batch);
// Sets `first_bin`, `promises` and `left_behind`.
void PutPromises(const Steps& steps, std::int64_t first_bin, log::v1::Batch& batch);

// These are empty if the batch is malformed. The labels refer to it, and are empty too if it has
// none.
std::vector<Size> SizesOf(const log::v1::Batch& batch);
std::vector<std::string_view> LabelsOf(const log::v1::Batch& batch);

// All that a batch says of its items.
struct LoggedItems {
  // The batch must outlive the result.
  static absl::StatusOr<LoggedItems> Read(const log::v1::Batch& batch);

  std::string_view label(size_t i) const { return labels.empty() ? std::string_view() : labels[i]; }

  std::vector<Size> sizes;
  std::vector<std::string_view> labels;
  std::vector<std::int64_t> bins;
  std::vector<bool> sealed;
  // -1 for none.
  std::vector<std::int64_t> left_behind;
};

}  // namespace ahpack
