#include "ahpack/server/session/image.h"

#include "ahpack/core/base/status.h"
#include "ahpack/server/ledger/checksum.h"
#include "ahpack/server/ledger/records.h"
#include "ahpack/server/session/codec.h"
#include "ahpack/server/session/workers.h"

namespace ahpack {
namespace {

// The first number of a snapshot.
constexpr std::int64_t kSessionSnapshotVersion = 1;
// Fewer bytes of postings are worked in at once.
constexpr size_t kSmallBacklog = 16 << 10;
// More bytes of blobs hold the writer back.
constexpr std::int64_t kMostUnarchived = 4 << 20;
// Less is not worth the start of a thread.
constexpr size_t kBacklogForThread = 128 << 10;

}  // namespace

Image::Image(Store& store, const SessionInfo& info)
    : store_(store),
      state_(info),
      ledger_(std::make_shared<Ledger>(info.uid, info.settings)),
      archivist_(std::make_shared<Archivist>(store, ledger_)) {}

absl::StatusOr<std::unique_ptr<Image>> Image::Load(Store& store, const SessionInfo& info,
                                                   Poll poll) {
  AHPACK_ASSIGN(const LogHead head, store.Head(info.uid));
  auto image = std::make_unique<Image>(store, info);
  absl::Status snapshot;
  if (head.snapshot > 0) {
    const absl::StatusOr<std::string> bytes = ReadSnapshot(store, info.uid, head.snapshot);
    snapshot = bytes.ok() ? image->Restore(*bytes) : bytes.status();
    if (!absl::IsDataLoss(snapshot)) AHPACK_TRY(snapshot);
    if (image->end_.length != head.snapshot || image->ledger_->archived() > head.archived)
      snapshot.Update(DamagedArchive());
    if (!snapshot.ok()) {
      // Another server, or the archivist of an earlier image, may just have replaced it.
      AHPACK_ASSIGN(const LogHead now, store.Head(info.uid));
      if (now.snapshot != head.snapshot) return PositionMismatch();
      image = std::make_unique<Image>(store, info);
    }
  }
  const absl::Status status = image->ReadTo(head, poll);
  if (absl::IsDataLoss(status)) {
    AHPACK_ASSIGN(const LogHead now, store.Head(info.uid));
    if (now.snapshot != head.snapshot) return PositionMismatch();
    if (!snapshot.ok()) return Damaged("the log is no longer whole, and the session's snapshot");
  }
  AHPACK_TRY(status);
  if (image->end_ != head.end) return Damaged("the end of the session's log");
  // In format 1 the length has no checksum, so the records vouch for it.
  if (head.end.chain == 0) {
    AHPACK_ASSIGN(const std::vector<BlobInfo> beyond,
                  store.Keys(info.uid, {kLogKind, head.end.length}, 1));
    AHPACK_ASSIGN(const LogHead now, beyond.empty() ? head : store.Head(info.uid));
    if (!beyond.empty() && now.end == head.end) return Damaged("the length of the session's log");
  }
  image->loading_ = false;
  return image;
}

absl::Status Image::Restore(std::string_view snapshot) {
  ByteReader in(snapshot);
  in.Require(in.Number() == kSessionSnapshotVersion);
  end_ = {in.Number(), in.Bits()};
  state_.Load(in);
  // The packer has saved a byte or more for each of its slots.
  ledger_->Load(in, end_, snapshot.size());
  const Ledger::Extent extent = ledger_->extent();
  const Totals& totals = state_.info().totals;
  in.Require(in.rest().empty() && extent.items == totals.items && extent.bins == totals.bins &&
             extent.sealed == totals.sealed_bins);
  counted_items_ = totals.items;
  counted_drops_ = state_.dropped().items;
  return in.ok() ? absl::OkStatus() : Damaged("the session's snapshot");
}

Snapshot Image::Save() const { return ledger_->Save(StartSnapshot()); }

std::string Image::StartSnapshot() const {
  ByteWriter out;
  for (const std::int64_t number : {kSessionSnapshotVersion, end_.length, end_.chain})
    out.Number(number);
  state_.Save(out);
  return out.Release();
}

absl::Status Image::ReadTo(const LogHead& head, Poll poll) {
  ledger_->MarkArchived(head.archived);
  // The ledger works large records in while the packer replays the next.
  Workers helper(1);
  const auto replay = [&](std::string_view record) -> absl::Status {
    AHPACK_TRY(poll());
    AHPACK_ASSIGN(const size_t backlog, Repack(record));
    // A replay that writes the archive goes at the store's pace, and a helper would only crowd it.
    if (backlog < kBacklogForThread || has_work()) {
      ledger_->WorkIn();
    } else {
      helper.Post([this] { ledger_->WorkIn(); });
    }
    // A store that takes no writes can still be read.
    while (ledger_->unarchived_bytes() >= kMostUnarchived &&
           archivist_->Archive(ledger_->unarchived_bytes()).ok())
      AHPACK_TRY(poll());
    return absl::OkStatus();
  };
  return store_.Read(ledger_->uid(), end_.length, head.end.length, replay);
}

absl::Status Image::CatchUp(Poll poll) {
  constexpr std::int64_t kFarBehind = 64;
  const std::int64_t archived = ledger_->archived();
  AHPACK_ASSIGN(const LogHead head, store_.Head(ledger_->uid()));
  if (head.snapshot > end_.length + kFarBehind) return PositionMismatch();
  const absl::Status status = ReadTo(head, poll);
  // The records may have been dropped, or be of another history. A new load tells if not.
  if (absl::IsDataLoss(status)) return PositionMismatch();
  AHPACK_TRY(status);
  return Agree(head, archived);
}

absl::Status Image::Agree(const LogHead& head, std::int64_t archived) {
  if (head.end != end_ || head.archived < archived) return PositionMismatch();
  ledger_->MarkArchived(head.archived);
  return absl::OkStatus();
}

absl::Status Image::Replay(std::string_view bytes) {
  AHPACK_TRY(Repack(bytes).status());
  ledger_->WorkIn();
  return absl::OkStatus();
}

absl::StatusOr<size_t> Image::Repack(std::string_view bytes) {
  AHPACK_ASSIGN(log::v1::Record record, DecodeRecord(ledger_->uid(), end_.length, bytes));
  if (record.previous() != end_.chain)
    return Damaged(fmt::format("the link to record {} of the session's log", end_.length));
  AHPACK_ASSIGN(Posting posting, state_.Replay(std::move(record)));
  posting.end = end_ = {end_.length + 1, IsFormatOne(posting.record) ? 0 : ChecksumOf(bytes)};
  CountRecord(bytes.size());
  // A load starts from the last snapshot that was saved, so any later one was not.
  if (posting.record.checkpoint() && !loading_) log_bytes_ = work_ = 0;
  return ledger_->Post(std::move(posting));
}

void Image::CountRecord(size_t bytes) {
  // What reading a record costs, and about what a dropped item frees.
  constexpr std::int64_t kRecordItems = 32;
  constexpr std::int64_t kItemBytes = 8;
  const std::int64_t items =
      state_.info().totals.items - std::exchange(counted_items_, state_.info().totals.items);
  const std::int64_t drops =
      state_.dropped().items - std::exchange(counted_drops_, state_.dropped().items);
  const std::int64_t others = kRecordItems + std::clamp<std::int64_t>(drops, 0, INT32_MAX);
  work_ += items + others;
  log_bytes_ += static_cast<std::int64_t>(bytes) + kItemBytes * others;
}

bool Image::WantsSnapshot(std::int64_t checkpoint_bytes) const {
  constexpr std::int64_t kWorkPerSavedItem = 4;
  return log_bytes_ >= checkpoint_bytes &&
         (state_.info().finished || work_ >= kWorkPerSavedItem * ledger_->weight());
}

LogEntry Image::Compose(std::int64_t checkpoint_bytes, Posting& posting) {
  posting = state_.End();
  log::v1::Record& record = posting.record;
  CountRecord(record.ByteSizeLong());
  record.set_previous(end_.chain);
  record.set_checkpoint(WantsSnapshot(checkpoint_bytes));
  if (record.checkpoint()) log_bytes_ = work_ = 0;
  LogEntry entry{EncodeMessage(ledger_->uid(), end_.length, record), 0,
                 EncodeSummary(state_.info()), state_.due()};
  entry.chain = ChecksumOf(entry.record);
  posting.end = end_ = {end_.length + 1, entry.chain};
  return entry;
}

bool Image::Post(Posting posting) {
  const bool checkpoint = posting.record.checkpoint();
  if (checkpoint) posting.snapshot = StartSnapshot();
  const size_t backlog = ledger_->Post(std::move(posting));
  if (backlog < kSmallBacklog) ledger_->WorkIn();
  // The record is durable, so a failure here loses nothing.
  if (ledger_->unarchived_bytes() >= kMostUnarchived)
    archivist_->Archive(kMostUnarchived / 2).IgnoreError();
  return checkpoint || backlog >= kSmallBacklog || has_work();
}

}  // namespace ahpack
