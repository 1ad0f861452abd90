#include "ahpack/server/ledger/archivist.h"

#include "ahpack/core/base/status.h"
#include "ahpack/server/ledger/checksum.h"
#include "ahpack/server/store/pacer.h"

namespace ahpack {
namespace {

// A snapshot is in parts. Each has their number as `needed_until`.
std::int64_t PartKey(std::int64_t length, std::int64_t part) {
  constexpr int kPartBits = 20;
  return (length << kPartBits) + part;
}

}  // namespace

absl::StatusOr<std::string> ReadSnapshot(BlobSource& store, Uid uid, std::int64_t length) {
  std::string bytes;
  for (std::int64_t part = 0, parts = 1; part < parts; ++part) {
    AHPACK_ASSIGN(const BlobPtr blob, store.Last(uid, {kSnapshotKind, PartKey(length, part),
                                                       PartKey(length, part + 1)}));
    AHPACK_ASSIGN(const std::string_view payload, PayloadOf(uid, blob));
    bytes += payload;
    parts = blob->needed_until;
  }
  return bytes;
}

absl::Status Archivist::Amend(const Amendment& amendment) {
  absl::Status status = store_.Amend(ledger_->uid(), amendment);
  if (absl::IsAborted(status)) outdated_ = true;
  return status;
}

absl::Status Archivist::Archive(std::int64_t spare_bytes) {
  const MutexLock lock(archiving_);
  // What arrives meanwhile is left, so that this ends.
  for (std::int64_t left = ledger_->unarchived_bytes(); left > 0 && left >= spare_bytes;
       left -= kStepBytes) {
    Ledger::Unarchived next = ledger_->NextUnarchived(kStepBytes);
    if (next.blobs.empty()) break;
    const std::int64_t end = next.first + std::ssize(next.blobs);
    AHPACK_TRY(Amend({.needs = {next.end, next.first}, .archive = std::move(next.blobs)}));
    ledger_->MarkArchived(end);
  }
  return absl::OkStatus();
}

absl::Status Archivist::Run(absl::FunctionRef<absl::Status()> give_way) {
  awake_ = false;
  ledger_->WorkIn();
  AHPACK_TRY(Archive(kStepBytes));
  {
    // The thread that has it looks for another snapshot when it is done.
    const MutexLock lock(mutex_);
    if (std::exchange(publishing_, true)) return absl::OkStatus();
  }
  absl::Status status;
  for (;;) {
    std::optional<Snapshot> snapshot;
    {
      const MutexLock lock(mutex_);
      snapshot = ledger_->TakeSnapshot();
      publishing_ = snapshot.has_value();
    }
    if (!snapshot) return status;
    status = Publish(*snapshot, give_way);
    if (status.ok()) status = Trim(*snapshot, give_way);
  }
}

absl::Status Archivist::Publish(const Snapshot& snapshot,
                                absl::FunctionRef<absl::Status()> give_way) {
  AHPACK_TRY(Archive(0));
  const std::int64_t length = snapshot.end.length;
  const std::int64_t parts = (std::ssize(snapshot.bytes) + kStepBytes - 1) / kStepBytes;
  Pacer pacer;
  for (std::int64_t part = 0; part < parts; ++part) {
    if (part > 0) pacer.Rest();
    Amendment amendment{
        .needs = {snapshot.end, snapshot.archived},
        .put = {MakeBlob(ledger_->uid(), {kSnapshotKind, PartKey(length, part), parts,
                                          snapshot.bytes.substr(part * kStepBytes, kStepBytes)})}};
    if (part + 1 == parts) {
      amendment.needs_range = {kSnapshotKind, PartKey(length, 0), PartKey(length, part)};
      amendment.needs_count = part;
      amendment.publish = length;
    }
    AHPACK_TRY(Amend(amendment));
    AHPACK_TRY(give_way());
  }
  return absl::OkStatus();
}

absl::Status Archivist::Trim(const Snapshot& snapshot, absl::FunctionRef<absl::Status()> give_way) {
  constexpr int kMostKeys = 128;
  const std::int64_t length = snapshot.end.length;
  // Erases the blobs of `range` that are needed only until `until`, and are not `kept`.
  const auto trim = [&](BlobRange range, std::int64_t until,
                        const std::set<std::int64_t>& kept) -> absl::Status {
    for (bool more = true; more;) {
      AHPACK_ASSIGN(const std::vector<BlobInfo> blobs,
                    store_.Keys(ledger_->uid(), range, kMostKeys));
      Amendment amendment{.needs = {.end = snapshot.end, .snapshot = length}};
      std::int64_t bytes = 0;
      bool in_run = false;
      more = false;
      for (auto blob = blobs.begin(); blob != blobs.end() && bytes < kStepBytes; ++blob) {
        range.first = blob->key + 1;
        more |= blob->needed_until <= until;
        const bool goes = blob->needed_until <= until && !kept.contains(blob->key);
        // Pages are archived out of order, so one may yet arrive in a gap.
        if (in_run && range.kind == kPageKind) in_run = blob->key == amendment.erase.back().end;
        if (goes && !in_run) amendment.erase.push_back({range.kind, blob->key});
        if (goes) amendment.erase.back().end = blob->key + 1;
        bytes += goes ? blob->bytes : 0;
        in_run = goes;
      }
      if (!amendment.erase.empty()) AHPACK_TRY(Amend(amendment));
      AHPACK_TRY(give_way());
    }
    return absl::OkStatus();
  };
  AHPACK_TRY(trim({kSnapshotKind, 0, PartKey(length, 0)}, INT64_MAX, {}));
  if (snapshot.dropped.sequence == 0) return absl::OkStatus();
  for (const std::int64_t kind : {kSegmentKind, kOverflowKind, kPageKind})
    AHPACK_TRY(trim({kind}, snapshot.dropped.sequence, {}));
  const std::int64_t horizon = std::min(snapshot.dropped.position, length);
  AHPACK_TRY(trim({kItemIndexKind}, horizon, {}));
  return trim({kLogKind, 0, horizon}, horizon, snapshot.pinned);
}

}  // namespace ahpack
