#include "ahpack/server/session/producers.h"

#include "ahpack/core/base/status.h"
#include "ahpack/core/base/text.h"
#include "ahpack/server/ledger/checksum.h"
#include "ahpack/server/ledger/records.h"

namespace ahpack {
namespace {

const log::v1::Batch* BatchWith(const log::v1::Record& record, std::int64_t producer,
                                std::int64_t offset) {
  for (const log::v1::Entry& entry : record.entries()) {
    const log::v1::Batch& batch = entry.batch();
    if (batch.producer_id() == producer && batch.offset() <= offset &&
        batch.offset() > offset - batch.count())
      return &batch;
  }
  return nullptr;
}

}  // namespace

const Producers::Producer* Producers::Find(std::string_view name) const {
  const auto found = by_name_.find(name);
  return found == by_name_.end() ? nullptr : &found->second;
}

void Producers::Add(log::v1::Batch& batch) {
  const auto [entry, is_new] = by_name_.try_emplace(batch.producer());
  Producer& producer = entry->second;
  if (is_new) producer.id = next_id_++;
  batch.set_producer_id(producer.id);
  batch.set_offset(producer.next_offset);
  producer.next_offset += batch.count();
}

void Producers::Save(ByteWriter& out) const {
  out.Number(next_id_);
  out.Number(std::ssize(by_name_));
  for (const auto& [name, producer] : by_name_) {
    out.Text(name);
    out.Number(producer.id);
    out.Number(producer.next_offset);
  }
}

void Producers::Load(ByteReader& in) {
  next_id_ = in.Number();
  for (std::int64_t count = in.Count(); count > 0 && in.ok(); --count) {
    Producer& producer = by_name_[std::string(in.Text())];
    producer = {in.Number(next_id_), in.Number()};
  }
}

absl::Status Recall(const Producers::Producer& producer, const Batch& batch, std::int64_t offset,
                    size_t count, const log::v1::Record& latest, History& history,
                    Receipt& receipt) {
  std::optional<log::v1::Record> record;
  for (size_t i = 0; i < count;) {
    const log::v1::Batch* logged = BatchWith(latest, producer.id, offset);
    if (logged == nullptr && (!record || BatchWith(*record, producer.id, offset) == nullptr)) {
      AHPACK_ASSIGN(record, history.FindRecord(producer.id, offset));
      if (!record) {
        return Error(absl::StatusCode::kOutOfRange, "RETRY_TOO_OLD",
                     "producer {} has already sent an item at offset {}, and the session keeps the "
                     "answers to its last {} batches only; its next offset is {}",
                     Quote(batch.producer), offset, kRetryWindowBatches, producer.next_offset);
      }
    }
    if (logged == nullptr) logged = BatchWith(*record, producer.id, offset);
    if (logged == nullptr) return DamagedArchive();
    AHPACK_ASSIGN(const LoggedItems items, LoggedItems::Read(*logged));
    for (size_t at = offset - logged->offset(); at < items.sizes.size() && i < count;
         ++at, ++i, ++offset) {
      const bool same_size = items.sizes[at] == batch.sizes[i];
      if (!same_size || items.label(at) != (batch.labels.empty() ? "" : batch.labels[i])) {
        return Error(absl::StatusCode::kAlreadyExists, "OFFSET_CONFLICT",
                     "producer {} has already sent an item with another {} at offset {}; its next "
                     "offset is {}",
                     Quote(batch.producer), same_size ? "label" : "size", offset,
                     producer.next_offset);
      }
      receipt.bins.push_back(items.bins[at]);
      if (items.left_behind[at] >= 0) receipt.sealed_bins.push_back(items.left_behind[at]);
      if (items.sealed[at]) receipt.sealed_bins.push_back(items.bins[at]);
    }
  }
  return absl::OkStatus();
}

}  // namespace ahpack
