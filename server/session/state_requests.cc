// The parts of SessionState that check a caller's request, and turn it into an entry.
#include <algorithm>

#include "ahpack/core/base/status.h"
#include "ahpack/core/base/text.h"
#include "ahpack/server/ledger/records.h"
#include "ahpack/server/session/codec.h"
#include "ahpack/server/session/state.h"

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

absl::Status NoSuchConsumer(std::string_view name) {
  return Error(absl::StatusCode::kNotFound, "CONSUMER_NOT_FOUND",
               "the session has no consumer {}; watching with a name makes one", Quote(name));
}

void PutConsumer(const std::string& name, const FeedPlace& place, log::v1::Entry& entry) {
  log::v1::Consumer& consumer = *entry.mutable_consumer();
  consumer.set_name(name);
  consumer.set_sequence(place.sequence);
  consumer.set_items(place.items);
  consumer.set_position(place.position);
}

}  // namespace

absl::Status SessionState::CheckRoom(bool new_producer, size_t items, const Limits& limits) const {
  if (info_.finished) {
    return Error(absl::StatusCode::kFailedPrecondition, "SESSION_FINISHED",
                 "session {} is finished and takes no new items", Quote(info_.id));
  }
  if (new_producer && std::ssize(producers_.by_name()) >= limits.max_producers) {
    return Error(absl::StatusCode::kResourceExhausted, "PRODUCER_LIMIT",
                 "the session is at its limit of {} producers (--max-producers); retire some",
                 limits.max_producers);
  }
  if (std::cmp_greater(info_.totals.items - info_.dropped_items + items,
                       limits.max_session_items)) {
    return Error(absl::StatusCode::kResourceExhausted, "ITEM_LIMIT",
                 "the batch would take the session over its limit of {} retained items "
                 "(--max-session-items)",
                 limits.max_session_items);
  }
  return absl::OkStatus();
}

absl::StatusOr<Receipt> SessionState::Apply(const Batch& batch, const Limits& limits,
                                            const absl::Status& room, const Past& past) {
  AHPACK_TRY(CheckUid(info_.uid, batch.uid));
  AHPACK_TRY(CheckBatch(batch, limits));
  AHPACK_TRY(CheckSizes(info_.settings.packing, batch.sizes));
  // The numbers in the reply grow with the bins, and it must still fit 4 MiB.
  const size_t number_bytes = VarintBytes(info_.totals.bins + std::ssize(batch.sizes));
  if (const size_t most = ((4 << 20) - 64) / (3 * number_bytes); batch.sizes.size() > most) {
    return Error(absl::StatusCode::kResourceExhausted, "BATCH_TOO_LARGE",
                 "with this many bins, a batch has at most {} items", most);
  }
  const Producers::Producer* producer = producers_.Find(batch.producer);
  Receipt receipt{.next_offset = producer == nullptr ? 0 : producer->next_offset};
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
  if (known > 0) {
    History history(past);
    AHPACK_TRY(
        with_offset(Recall(*producer, batch, offset, known, posting_.record, history, receipt)));
  }
  if (known == batch.sizes.size()) return receipt;

  const std::span<const Size> sizes = batch.sizes.subspan(known);
  AHPACK_TRY(CheckLabels(batch, known, limits));
  AHPACK_TRY(CheckRoom(producer == nullptr, sizes.size(), limits));
  AHPACK_TRY(room);
  auto& entries = *posting_.record.mutable_entries();
  log::v1::Batch& logged = *entries.Add()->mutable_batch();
  logged.set_producer(std::string(batch.producer));
  PutItems(sizes, std::span(batch.labels).subspan(std::min(known, batch.labels.size())), logged);
  if (absl::Status packed = Pack(entries.size() - 1, sizes); !packed.ok()) {
    entries.RemoveLast();
    return packed;
  }
  const Steps& steps = posting_.parts.back().steps;
  const auto append = [](const auto& from, std::vector<std::int64_t>& to) {
    to.resize(to.size() + from.size());
    std::ranges::transform(from, to.end() - std::ssize(from),
                           [](const auto& step) { return step.bin; });
  };
  append(steps.moves, receipt.bins);
  append(steps.seals, receipt.sealed_bins);
  receipt.next_offset += std::ssize(sizes);
  return receipt;
}

absl::StatusOr<std::int64_t> SessionState::SealBins(std::span<const std::int64_t> bins,
                                                    std::int64_t before) {
  if (std::ssize(bins) > Limits::kMostBatchItems)
    return Invalid("{} bins are named, over the limit of {}", bins.size(), Limits::kMostBatchItems);
  if (before < 0) return Invalid("before_bin {} is negative", before);
  if (before > info_.totals.bins) return NoSuchBin(before - 1, info_.totals.bins);
  for (const std::int64_t bin : bins) {
    if (bin < 0 || bin >= info_.totals.bins) return NoSuchBin(bin, info_.totals.bins);
  }
  if (info_.totals.sealed_bins == info_.totals.bins) return 0;
  log::v1::Sealing& sealing = *posting_.record.add_entries()->mutable_sealing();
  sealing.mutable_bins()->Assign(bins.begin(), bins.end());
  sealing.set_before(before);
  sealing.set_reason(static_cast<int>(SealReason::kManual));
  return Seal(sealing);
}

void SessionState::Finish() {
  if (info_.finished) return;
  log::v1::Sealing& sealing = *posting_.record.add_entries()->mutable_sealing();
  sealing.set_reason(static_cast<int>(SealReason::kFinish));
  Seal(sealing);
}

absl::Status SessionState::Subscribe(const std::string& consumer, const FeedPlace& place,
                                     const Limits& limits) {
  if (consumers_.contains(consumer)) return absl::OkStatus();
  if (consumer.size() > kMaxNameBytes)
    return Invalid("the consumer's name has {} bytes, over the limit of {}", consumer.size(),
                   kMaxNameBytes);
  if (std::ssize(consumers_) >= limits.max_consumers) {
    return Error(absl::StatusCode::kResourceExhausted, "CONSUMER_LIMIT",
                 "the session is at its limit of {} consumers (--max-consumers); delete some",
                 limits.max_consumers);
  }
  log::v1::Entry& entry = *posting_.record.add_entries();
  // Bins may have been dropped since the place was found.
  PutConsumer(consumer, place.sequence < dropped_.sequence ? dropped_ : place, entry);
  Move(entry);
  return absl::OkStatus();
}

absl::Status SessionState::Acknowledge(const std::string& consumer, const FeedPlace& place) {
  const auto known = consumers_.find(consumer);
  if (known == consumers_.end()) return NoSuchConsumer(consumer);
  if (place.sequence <= known->second.sequence) return absl::OkStatus();
  log::v1::Entry& entry = *posting_.record.add_entries();
  PutConsumer(consumer, place, entry);
  Move(entry);
  return absl::OkStatus();
}

absl::Status SessionState::DeleteConsumer(const std::string& consumer) {
  if (!consumers_.contains(consumer)) return NoSuchConsumer(consumer);
  log::v1::Entry& entry = *posting_.record.add_entries();
  entry.set_deleted_consumer(consumer);
  Move(entry);
  return absl::OkStatus();
}

absl::Status SessionState::RetireProducer(const std::string& producer) {
  if (producers_.Find(producer) == nullptr)
    return Error(absl::StatusCode::kNotFound, "PRODUCER_NOT_FOUND",
                 "the session has no producer {}", Quote(producer));
  posting_.record.add_entries()->set_retired_producer(producer);
  Retire(producer);
  return absl::OkStatus();
}

}  // namespace ahpack
