#include "ahpack/server/session/state.h"

#include <algorithm>

#include "ahpack/core/base/status.h"
#include "ahpack/core/base/text.h"
#include "ahpack/core/packing/live_engine.h"
#include "ahpack/server/ledger/records.h"

namespace ahpack {

void SessionState::Begin(std::int64_t now) {
  posting_ = {};
  posting_.record.set_time_micros(now);
  posting_.record.set_first_item(info_.totals.items);
  if (seal_due() > now) return;
  const auto young =
      std::ranges::upper_bound(openings_, now - info_.settings.max_wait_micros, {}, &Opening::time);
  log::v1::Sealing& sealing = *posting_.record.add_entries()->mutable_sealing();
  sealing.set_before(young == openings_.end() ? info_.totals.bins : young->first_bin);
  sealing.set_reason(static_cast<int>(SealReason::kWait));
  Seal(sealing);
}

void SessionState::Touch() {
  if (info_.settings.expire_after_micros != 0) posting_.record.set_active(true);
}

Posting SessionState::End() {
  if (posting_.record.active())
    info_.active_micros = std::max(info_.active_micros, posting_.record.time_micros());
  posting_.dropped = dropped_;
  posting_.finished = info_.finished;
  return std::exchange(posting_, {});
}

absl::Status SessionState::MakePacker(std::string_view snapshot) {
  AHPACK_ASSIGN(packer_,
                LivePacker::Restore(info_.settings.packing, info_.guarantee.floor, snapshot));
  return absl::OkStatus();
}

void SessionState::Count() {
  info_.totals = packer_->totals();
  info_.seals = packer_->seal_counts();
  if (info_.totals.sealed_bins == info_.totals.bins) openings_.clear();
}

absl::Status SessionState::Pack(int entry, std::span<const Size> sizes) {
  if (!packer_) AHPACK_TRY(MakePacker());
  Steps steps;
  AHPACK_TRY(packer_->Pack(sizes, steps));
  log::v1::Batch& batch = *posting_.record.mutable_entries(entry)->mutable_batch();
  const std::int64_t first_bin = info_.totals.bins;
  producers_.Add(batch);
  PutPromises(steps, first_bin, batch);
  posting_.parts.push_back({entry, std::move(steps)});
  Count();
  const std::int64_t wait = info_.settings.max_wait_micros;
  if (wait == 0 || info_.totals.bins == first_bin || info_.totals.sealed_bins == info_.totals.bins)
    return absl::OkStatus();
  // Rounding up bounds the list and the rate of seals by the clock, and makes no bin early.
  const std::int64_t step = std::max<std::int64_t>(wait / 64, 1000);
  const std::int64_t time = (posting_.record.time_micros() + step - 1) / step * step;
  if (openings_.empty() || openings_.back().time < time) openings_.push_back({time, first_bin});
  return absl::OkStatus();
}

std::int64_t SessionState::Seal(const log::v1::Sealing& sealing) {
  const auto reason = static_cast<SealReason>(sealing.reason());
  info_.finished |= reason == SealReason::kFinish;
  if (!packer_) return 0;
  Steps& steps = posting_.parts.emplace_back().steps;
  packer_->SealBins(std::span<const std::int64_t>(sealing.bins().data(), sealing.bins().size()),
                    sealing.before(), reason, steps);
  Count();
  if (!openings_.empty()) {
    const auto after =
        std::ranges::upper_bound(openings_, packer_->OldestOpenBin(), {}, &Opening::first_bin);
    if (after != openings_.begin()) openings_.erase(openings_.begin(), std::prev(after));
  }
  return std::ssize(steps.seals);
}

void SessionState::Move(const log::v1::Entry& entry) {
  if (entry.has_consumer()) {
    const log::v1::Consumer& consumer = entry.consumer();
    consumers_[consumer.name()] = {consumer.sequence(), consumer.items(), consumer.position()};
  } else {
    consumers_.erase(entry.deleted_consumer());
  }
  if (info_.settings.drop_shipped == 0 || consumers_.empty()) return;
  dropped_ = std::ranges::min_element(consumers_, {}, [](const auto& consumer) {
               return consumer.second.sequence;
             })->second;
  info_.dropped_bins = dropped_.sequence;
  info_.dropped_items = dropped_.items;
}

void SessionState::Retire(const std::string& producer) {
  if (const Producers::Producer* known = producers_.Find(producer))
    posting_.parts.push_back({.retired = known->id});
  producers_.Retire(producer);
}

absl::Status SessionState::ReplayEntry(int index) {
  const log::v1::Entry& entry = posting_.record.entries(index);
  const auto sound = [](std::int64_t number) { return number >= 0 && number < INT64_MAX / 8; };
  switch (entry.change_case()) {
    case log::v1::Entry::kBatch: {
      const log::v1::Batch& batch = entry.batch();
      const std::int64_t first = info_.totals.items;
      const std::vector<Size> sizes = SizesOf(batch);
      const std::string promises = batch.promises();
      const std::string left_behind = batch.left_behind();
      if (!sizes.empty() && !info_.finished &&
          LabelsOf(batch).empty() == batch.label_text().empty() && Pack(index, sizes).ok() &&
          batch.promises() == promises &&
          (IsFormatOne(posting_.record) || batch.left_behind() == left_behind)) {
        return absl::OkStatus();
      }
      return Error(absl::StatusCode::kDataLoss, "SESSION_DAMAGED",
                   "the batch from item {} on does not pack into the bins that the log promised",
                   first);
    }
    case log::v1::Entry::kSealing:
      if (entry.sealing().reason() < static_cast<int>(SealReason::kWait) ||
          entry.sealing().reason() > static_cast<int>(SealReason::kFinish))
        break;
      Seal(entry.sealing());
      return absl::OkStatus();
    case log::v1::Entry::kConsumer:
      if (!sound(entry.consumer().sequence()) || !sound(entry.consumer().items()) ||
          !sound(entry.consumer().position()))
        break;
      [[fallthrough]];
    case log::v1::Entry::kDeletedConsumer:
      Move(entry);
      return absl::OkStatus();
    case log::v1::Entry::kRetiredProducer:
      Retire(entry.retired_producer());
      return absl::OkStatus();
    default:
      break;
  }
  return Damaged("an entry of the session's log");
}

absl::StatusOr<Posting> SessionState::Replay(log::v1::Record record) {
  if (record.time_micros() < 0 || record.time_micros() > INT64_MAX / 8)
    return Damaged("a time in the session's log");
  posting_ = {std::move(record)};
  posting_.record.set_first_item(info_.totals.items);
  for (int entry = 0; entry < posting_.record.entries_size(); ++entry)
    AHPACK_TRY(ReplayEntry(entry));
  return End();
}

void SessionState::Save(ByteWriter& out) const {
  out.Text(packer_ ? packer_->Save() : "");
  out.Number(info_.finished ? 1 : 0);
  out.Number(info_.active_micros);
  producers_.Save(out);
  dropped_.Save(out);
  out.Number(std::ssize(consumers_));
  for (const auto& [name, place] : consumers_) {
    out.Text(name);
    place.Save(out);
  }
  out.Number(std::ssize(openings_));
  for (const Opening& opening : openings_) {
    out.Number(opening.time);
    out.Number(opening.first_bin);
  }
}

void SessionState::Load(ByteReader& in) {
  if (const std::string_view packer = in.Text();
      !packer.empty() && in.Require(MakePacker(packer).ok()))
    Count();
  info_.finished = in.Number(1) == 1;
  info_.active_micros = in.Number();
  producers_.Load(in);
  dropped_.Load(in);
  info_.dropped_bins = dropped_.sequence;
  info_.dropped_items = dropped_.items;
  for (std::int64_t count = in.Count(); count > 0 && in.ok(); --count)
    consumers_[std::string(in.Text())].Load(in);
  openings_.resize(in.Count());
  for (Opening& opening : openings_) opening = {in.Number(), in.Number()};
}

absl::StatusOr<Auditor> SessionState::BeginAudit() const {
  if (packer_)
    return Auditor::Begin(info_.settings.packing, info_.totals, packer_->engine().parts());
  AHPACK_ASSIGN(const std::unique_ptr<LivePacker> empty,
                LivePacker::Restore(info_.settings.packing, info_.guarantee.floor));
  return Auditor::Begin(info_.settings.packing, info_.totals, empty->engine().parts());
}

size_t SessionState::MemoryUsage() const {
  constexpr size_t kBytesPerName = 160;
  return sizeof(*this) + (packer_ ? packer_->MemoryUsage() : 0) + HeapBytes(openings_) +
         (producers_.by_name().size() + consumers_.size()) * kBytesPerName;
}

}  // namespace ahpack
