#include "ahpack/server/ledger/records.h"

#include "ahpack/core/base/bytes.h"
#include "ahpack/core/base/status.h"
#include "ahpack/server/ledger/checksum.h"
#include "ahpack/server/ledger/fixed_width.h"

namespace ahpack {
namespace {

void PutLabels(std::span<const std::string_view> labels, log::v1::Batch& batch) {
  std::vector<std::int64_t> lengths(labels.size());
  size_t total = 0;
  for (size_t i = 0; i < labels.size(); ++i) total += lengths[i] = std::ssize(labels[i]);
  if (total == 0) return;
  std::string& text = *batch.mutable_label_text();
  text.reserve(total);
  for (const std::string_view label : labels) text += label;
  batch.set_label_lengths(EncodeFixedWidth(lengths));
}

}  // namespace

absl::StatusOr<log::v1::Record> DecodeRecord(Uid uid, std::int64_t position,
                                             std::string_view bytes) {
  log::v1::Record record;
  if (!DecodeMessage(uid, position, bytes, record))
    return Damaged(fmt::format("record {} of the session's log", position));
  for (log::v1::Batch& batch : *record.mutable_batches()) {
    PutLabels(std::vector<std::string_view>(batch.labels().begin(), batch.labels().end()), batch);
    google::protobuf::RepeatedPtrField<std::string>().Swap(batch.mutable_labels());
    record.add_entries()->mutable_batch()->Swap(&batch);
  }
  record.clear_batches();
  if (record.finish())
    record.add_entries()->mutable_sealing()->set_reason(static_cast<int>(SealReason::kFinish));
  return record;
}

log::v1::Record AddendumOf(const log::v1::Record& record) {
  log::v1::Record addendum;
  addendum.set_first_item(record.first_item());
  for (const log::v1::Entry& entry : record.entries()) {
    if (!entry.has_batch()) continue;
    log::v1::Batch& batch = *addendum.add_batches();
    batch.set_producer_id(entry.batch().producer_id());
    batch.set_offset(entry.batch().offset());
    batch.set_first_bin(entry.batch().first_bin());
    batch.set_left_behind(entry.batch().left_behind());
  }
  return addendum;
}

bool ApplyAddendum(const log::v1::Record& addendum, log::v1::Record& record) {
  if (addendum.batches_size() > record.entries_size()) return false;
  record.set_first_item(addendum.first_item());
  for (int i = 0; i < addendum.batches_size(); ++i)
    record.mutable_entries(i)->mutable_batch()->MergeFrom(addendum.batches(i));
  return true;
}

void PutItems(std::span<const Size> sizes, std::span<const std::string_view> labels,
              log::v1::Batch& batch) {
  batch.set_count(static_cast<std::uint32_t>(sizes.size()));
  batch.set_sizes(EncodeFixedWidth(sizes));
  PutLabels(labels, batch);
}

// Items mostly go to recent bins, which keeps the numbers small.
void PutPromises(const Steps& steps, std::int64_t first_bin, log::v1::Batch& batch) {
  const std::span<const Move> moves = steps.moves;
  std::vector<std::int64_t> promises(moves.size());
  for (std::int64_t i = 0, bins = first_bin; i < std::ssize(moves); ++i) {
    promises[i] = 2 * (bins - moves[i].bin);
    bins = std::max(bins, moves[i].bin + 1);
  }
  ByteWriter others;
  for (std::int64_t last = 0; const Seal& seal : steps.seals) {
    const std::int64_t item = seal.after - 1;
    if (seal.bin == moves[item].bin) {
      ++promises[item];
    } else {
      others.Number(item - std::exchange(last, item));
      others.Number(first_bin + std::ssize(moves) - seal.bin);
    }
  }
  batch.set_first_bin(first_bin);
  batch.set_promises(EncodeFixedWidth(promises));
  batch.set_left_behind(std::string(others.bytes()));
}

std::vector<Size> SizesOf(const log::v1::Batch& batch) {
  return DecodeFixedWidth(batch.sizes(), batch.count());
}

std::vector<std::string_view> LabelsOf(const log::v1::Batch& batch) {
  const std::vector<std::int64_t> lengths = DecodeFixedWidth(batch.label_lengths(), batch.count());
  std::vector<std::string_view> labels(lengths.size());
  ByteReader text(batch.label_text());
  for (size_t i = 0; i < labels.size(); ++i) labels[i] = text.Raw(lengths[i]);
  if (!text.ok() || !text.rest().empty()) labels.clear();
  return labels;
}

absl::StatusOr<LoggedItems> LoggedItems::Read(const log::v1::Batch& batch) {
  LoggedItems items{SizesOf(batch), LabelsOf(batch),
                    DecodeFixedWidth(batch.promises(), batch.count())};
  const std::int64_t count = std::ssize(items.sizes);
  ByteReader others(batch.left_behind());
  if (!others.Require(count > 0 && std::ssize(items.bins) == count &&
                      items.labels.empty() == batch.label_text().empty() &&
                      batch.first_bin() >= 0 && batch.first_bin() < INT64_MAX / 4)) {
    return Damaged("a batch of the session's log");
  }
  items.sealed.resize(count);
  for (std::int64_t i = 0, bins = batch.first_bin(); i < count; ++i) {
    items.sealed[i] = (items.bins[i] & 1) != 0;
    items.bins[i] = bins - std::clamp<std::int64_t>(items.bins[i] / 2, 0, bins);
    bins = std::max(bins, items.bins[i] + 1);
  }
  items.left_behind.assign(count, -1);
  for (std::int64_t item = 0; !others.rest().empty();) {
    item += others.Number(count - 1 - item);
    items.left_behind[item] = batch.first_bin() + count - others.Number();
  }
  if (!others.ok()) return Damaged("a batch of the session's log");
  return items;
}

}  // namespace ahpack
