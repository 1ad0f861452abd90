#include "ahpack/server/session/state.h"

#include <algorithm>

#include "ahpack/core/base/memory.h"
#include "ahpack/core/base/status.h"
#include "ahpack/core/base/text.h"
#include "ahpack/server/session/codec.h"
#include "ahpack/server/session/fixed_width.h"

namespace ahpack {
namespace {

absl::Status CheckBatch(const Batch& batch, const Limits& limits) {
  if (std::ssize(batch.sizes) > limits.max_batch_items ||
      std::cmp_greater(batch.bytes, limits.max_batch_bytes)) {
    return Error(absl::StatusCode::kResourceExhausted, "BATCH_TOO_LARGE",
                 "the batch has {} items in {} bytes, over the limit of {} items "
                 "(--max-batch-items) or {} bytes (--max-batch-bytes)",
                 batch.sizes.size(), batch.bytes, limits.max_batch_items, limits.max_batch_bytes);
  }
  if (!batch.labels.empty() && batch.labels.size() != batch.sizes.size()) {
    return Error(absl::StatusCode::kInvalidArgument, "LABEL_COUNT_MISMATCH",
                 "the batch has {} labels for {} sizes; give one for each, or none",
                 batch.labels.size(), batch.sizes.size());
  }
  if (batch.producer.size() > kMaxNameBytes) {
    return Invalid("the producer's name has {} bytes, over the limit of {}", batch.producer.size(),
                   kMaxNameBytes);
  }
  if (batch.offset.value_or(0) < 0)
    return Invalid("the offset {} is negative", batch.offset.value_or(0));
  return absl::OkStatus();
}

absl::Status CheckLabels(const Batch& batch, size_t first, const Limits& limits) {
  for (size_t i = first; i < batch.labels.size(); ++i) {
    if (std::ssize(batch.labels[i]) <= limits.max_label_bytes) continue;
    return Error(
        absl::StatusCode::kInvalidArgument, "LABEL_TOO_LONG",
        "the label of item {} of the batch has {} bytes, over the limit of {} (--max-label-bytes)",
        i, batch.labels[i].size(), limits.max_label_bytes);
  }
  return absl::OkStatus();
}

void AddToReceipt(std::span<const Placement> placements, Receipt& receipt) {
  size_t bins = receipt.bins.size();
  size_t sealed = receipt.sealed_bins.size();
  receipt.bins.resize(bins + placements.size());
  receipt.sealed_bins.resize(sealed + 2 * placements.size());
  // Writes first and keeps by counting, since seals are hard to predict.
  for (const Placement& placement : placements) {
    receipt.bins[bins++] = placement.bin;
    if (placement.left_behind != kNoBin) receipt.sealed_bins[sealed++] = placement.left_behind;
    receipt.sealed_bins[sealed] = placement.bin;
    sealed += placement.sealed ? 1 : 0;
  }
  receipt.sealed_bins.resize(sealed);
  receipt.sealed_bins.shrink_to_fit();
}

// As in log.proto. Items mostly go to recent bins, which keeps the numbers small.
std::vector<std::int64_t> Promises(std::span<const Placement> placements, std::int64_t bin_count) {
  std::vector<std::int64_t> promises(placements.size());
  for (size_t i = 0; i < placements.size(); ++i) {
    promises[i] = 2 * (bin_count - placements[i].bin) + std::int64_t{placements[i].sealed};
    bin_count = std::max<std::int64_t>(bin_count, placements[i].bin + 1);
  }
  return promises;
}

}  // namespace

absl::StatusOr<Receipt> SessionState::Apply(const Batch& batch, const Limits& limits,
                                            const absl::Status& room, log::v1::Record& record) {
  AHPACK_TRY(CheckUid(info_.uid, batch.uid));
  AHPACK_TRY(CheckBatch(batch, limits));
  AHPACK_TRY(CheckSizes(info_.settings.packing, batch.sizes));
  const auto producer = producers_.find(batch.producer);
  Receipt receipt{.next_offset = producer == producers_.end() ? 0 : producer->second.next_offset};
  const auto with_offset = [&](const absl::Status& status) {
    return WithDetail(status, kNextOffsetKey, std::to_string(receipt.next_offset));
  };
  const std::int64_t offset = batch.offset.value_or(receipt.next_offset);
  if (offset > receipt.next_offset) {
    return with_offset(Error(absl::StatusCode::kOutOfRange, "OFFSET_AHEAD",
                             "the offset {} leaves a gap: the next offset of producer {} is {}",
                             offset, Quote(batch.producer), receipt.next_offset));
  }
  const size_t known = std::min<size_t>(receipt.next_offset - offset, batch.sizes.size());
  if (known > 0) AHPACK_TRY(with_offset(Recall(producer->second, batch, offset, known, receipt)));
  if (known == batch.sizes.size()) return receipt;

  const std::span<const Size> sizes = batch.sizes.subspan(known);
  const auto labels = std::span(batch.labels).subspan(std::min(known, batch.labels.size()));
  AHPACK_TRY(CheckLabels(batch, known, limits));
  AHPACK_TRY(CheckRoom(producer == producers_.end(), sizes.size(), limits));
  AHPACK_TRY(room);
  const std::int64_t bin_count = ledger_.bin_count();
  AHPACK_ASSIGN(const std::vector<Placement> placements, Append(batch.producer, sizes, labels));
  AddToReceipt(placements, receipt);
  receipt.next_offset += std::ssize(sizes);

  log::v1::Batch& logged = *record.add_batches();
  logged.set_producer(std::string(batch.producer));
  logged.set_count(static_cast<std::uint32_t>(sizes.size()));
  logged.set_sizes(EncodeFixedWidth(sizes));
  logged.set_promises(EncodeFixedWidth(Promises(placements, bin_count)));
  for (const std::string_view label : labels) logged.add_labels(label.data(), label.size());
  return receipt;
}

absl::Status SessionState::Recall(const Producer& producer, const Batch& batch, std::int64_t offset,
                                  size_t count, Receipt& receipt) const {
  std::vector<Placement> placements;
  auto run = std::prev(std::ranges::upper_bound(
      producer.runs, offset, {}, [](const Producer::Run& r) { return std::int64_t{r.offset}; }));
  for (size_t i = 0; i < count; ++i, ++offset) {
    if (std::next(run) != producer.runs.end() && std::next(run)->offset == offset) ++run;
    const std::int64_t item = run->item + (offset - run->offset);
    const bool same_size = ledger_.size(item) == batch.sizes[i];
    if (!same_size || ledger_.label(item) != (batch.labels.empty() ? "" : batch.labels[i])) {
      return Error(absl::StatusCode::kAlreadyExists, "OFFSET_CONFLICT",
                   "producer {} has already sent an item with another {} at offset {}; its next "
                   "offset is {}",
                   Quote(batch.producer), same_size ? "label" : "size", offset,
                   producer.next_offset);
    }
    placements.push_back(ledger_.placement(item));
  }
  AddToReceipt(placements, receipt);
  return absl::OkStatus();
}

absl::Status SessionState::CheckRoom(bool new_producer, size_t items, const Limits& limits) const {
  if (info_.finished) {
    return Error(absl::StatusCode::kFailedPrecondition, "SESSION_FINISHED",
                 "session {} is finished and takes no new items", Quote(info_.id));
  }
  if (new_producer && std::ssize(producers_) >= limits.max_producers) {
    return Error(absl::StatusCode::kResourceExhausted, "PRODUCER_LIMIT",
                 "the session is at its limit of {} producers (--max-producers)",
                 limits.max_producers);
  }
  if (std::cmp_greater(info_.totals.items + items, limits.max_session_items)) {
    return Error(
        absl::StatusCode::kResourceExhausted, "ITEM_LIMIT",
        "the batch would take the session over its limit of {} items (--max-session-items)",
        limits.max_session_items);
  }
  return absl::OkStatus();
}

absl::StatusOr<std::vector<Placement>> SessionState::Append(
    std::string_view producer_name, std::span<const Size> sizes,
    std::span<const std::string_view> labels) {
  if (!packer_) {
    AHPACK_ASSIGN(packer_, Packer::Restore(info_.settings.packing, info_.guarantee.floor));
  }
  std::vector<Placement> placements(sizes.size());
  AHPACK_TRY(packer_->Pack(sizes, placements));

  const auto [entry, is_new] = producers_.try_emplace(std::string(producer_name));
  if (is_new) producer_bytes_ += sizeof(*entry) + producer_name.size();
  Producer& producer = entry->second;
  const Producer::Run run{static_cast<std::uint32_t>(producer.next_offset),
                          static_cast<std::uint32_t>(ledger_.item_count())};
  if (is_new || run.item - run.offset != producer.runs.back().item - producer.runs.back().offset) {
    producer_bytes_ -= HeapBytes(producer.runs);
    producer.runs.push_back(run);
    producer_bytes_ += HeapBytes(producer.runs);
  }
  producer.next_offset += std::ssize(sizes);
  info_.totals = packer_->totals();
  ledger_.Append(sizes, placements, labels, info_.totals.bins);
  return placements;
}

void SessionState::Finish(log::v1::Record& record) {
  if (!info_.finished) record.set_finish(true);
  info_.finished = true;
  info_.totals.sealed_bins = info_.totals.bins;
}

absl::Status SessionState::Replay(const log::v1::Record& record) {
  for (const log::v1::Batch& batch : record.batches()) {
    const std::vector<std::string_view> labels(batch.labels().begin(), batch.labels().end());
    const std::int64_t first = ledger_.item_count();
    const std::int64_t bin_count = ledger_.bin_count();
    const std::vector<Size> sizes = DecodeFixedWidth(batch.sizes(), batch.count());
    const bool whole = !sizes.empty() && (labels.empty() || labels.size() == sizes.size());
    const auto placements =
        whole ? Append(batch.producer(), sizes, labels) : absl::DataLossError("");
    if (!placements.ok() ||
        Promises(*placements, bin_count) != DecodeFixedWidth(batch.promises(), batch.count())) {
      return Error(absl::StatusCode::kDataLoss, "SESSION_DAMAGED",
                   "the batch from item {} on does not pack into the bins that the log promised",
                   first);
    }
  }
  if (log::v1::Record unused; record.finish()) Finish(unused);
  return absl::OkStatus();
}

std::map<std::string, std::int64_t> SessionState::NextOffsets() const {
  std::map<std::string, std::int64_t> offsets;
  for (const auto& [name, producer] : producers_) offsets[name] = producer.next_offset;
  return offsets;
}

std::int64_t SessionState::FindBin(std::int64_t bin, bool sealed) const {
  if (!info_.finished) return ledger_.FindBin(bin, sealed);
  return sealed ? std::min(bin, ledger_.bin_count()) : ledger_.bin_count();
}

absl::StatusOr<Audit> SessionState::RunAudit() const {
  const auto item_at = [&](std::int64_t i) {
    return PackedItem{ledger_.size(i), ledger_.bin_of(i)};
  };
  if (packer_) return AuditPacking(*packer_, item_at);
  AHPACK_ASSIGN(const std::unique_ptr<Packer> empty,
                Packer::Restore(info_.settings.packing, info_.guarantee.floor));
  return AuditPacking(*empty, item_at);
}

size_t SessionState::MemoryUsage() const {
  return sizeof(*this) + (packer_ ? packer_->MemoryUsage() : 0) + ledger_.MemoryUsage() +
         producer_bytes_;
}

}  // namespace ahpack
