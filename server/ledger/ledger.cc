#include "ahpack/server/ledger/ledger.h"

#include <algorithm>

#include "ahpack/server/ledger/checksum.h"
#include "ahpack/server/ledger/records.h"

namespace ahpack {
namespace {

size_t BytesOf(const Posting& posting) {
  size_t bytes = sizeof(Posting) + posting.snapshot.size();
  for (const Posting::Part& part : posting.parts) {
    bytes += HeapBytes(part.steps.moves) + HeapBytes(part.steps.seals);
    if (part.entry >= 0) bytes += posting.record.entries(part.entry).batch().label_text().size();
  }
  return bytes;
}

// With the row's cost in the store, which bounds the number of small blobs in a step.
std::int64_t CostOf(const Blob& blob) { return std::ssize(blob.bytes) + 512; }

}  // namespace

Ledger::Ledger(Uid uid, const SessionSettings& settings)
    : uid_(uid),
      settings_(settings),
      sink_([this](Blob blob) {
        mutex_.AssertHeld();
        Emit(std::move(blob));
      }),
      open_(settings.packing.limits),
      segment_(uid) {}

size_t Ledger::Post(Posting posting) {
  constexpr size_t kMostWaiting = 6 << 20;
  // Before this one is posted, so that another thread can work on it while the next is packed.
  if (posted_bytes_ > kMostWaiting) WorkIn();
  const size_t bytes = BytesOf(posting);
  const MutexLock lock(posted_mutex_);
  posted_.push_back(std::move(posting));
  return posted_bytes_ += bytes;
}

void Ledger::CatchUp() {
  std::vector<Posting> postings;
  {
    const MutexLock lock(posted_mutex_);
    postings.swap(posted_);
  }
  for (const Posting& posting : postings) {
    Apply(posting);
    posted_bytes_ -= BytesOf(posting);
  }
  if (!postings.empty()) Measure();
}

void Ledger::Apply(const Posting& posting) {
  const log::v1::Record& record = posting.record;
  const std::int64_t first_item = extent_.items;
  for (const Posting::Part& part : posting.parts) {
    if (part.entry >= 0) {
      AddBatch(record.entries(part.entry).batch(), part.steps);
    } else if (part.retired) {
      producer_bytes_ -= by_producer_[*part.retired].MemoryUsage();
      by_producer_.erase(*part.retired);
    } else {
      for (const Seal& seal : part.steps.seals) SealBin(seal);
    }
  }
  if (extent_.items > first_item) {
    by_item_.Add({first_item, end_.length}, kItemIndexKind, 0, sink_);
    if (IsFormatOne(record))
      Emit({kAddendumKind, end_.length, end_.length + 1, AddendumOf(record).SerializeAsString()});
  }
  end_ = posting.end;
  extent_.records = end_.length;
  extent_.sealed = segment_.sealed();
  extent_.dropped = posting.dropped;
  extent_.finished = posting.finished;
  if (posting.finished) open_ = OpenBins(settings_.packing.limits);
  if (!posting.snapshot.empty()) snapshot_ = MakeSnapshot(posting.snapshot);
}

[[gnu::flatten]] void Ledger::AddBatch(const log::v1::Batch& batch, const Steps& steps) {
  const bool drops = settings_.drop_shipped != 0;
  PositionIndex& index = by_producer_[batch.producer_id()];
  producer_bytes_ -= index.MemoryUsage();
  index.Add({batch.offset(), end_.length}, kProducerIndexKind + batch.producer_id(),
            drops ? kRetryWindowBatches : 0, sink_);
  producer_bytes_ += index.MemoryUsage();

  const std::vector<Size> sizes = SizesOf(batch);
  const std::vector<std::string_view> labels = LabelsOf(batch);
  extent_.has_labels |= !labels.empty();
  const std::span<const Move> moves = steps.moves;
  OpenNewBins(moves);
  const std::int64_t first_item = extent_.items;
  extent_.items += std::ssize(moves);
  open_items_ += std::ssize(moves);
  constexpr int kAhead = 16;
  auto seal = steps.seals.begin();
  for (size_t i = 0;; SealBin(*seal++)) {
    for (const size_t end = seal == steps.seals.end() ? moves.size() : seal->after; i < end; ++i) {
      open_.Prefetch(moves[std::min(i + kAhead, moves.size() - 1)].slot);
      open_.Add(moves[i].slot,
                {first_item + static_cast<std::int64_t>(i), sizes[i],
                 labels.empty() ? std::string_view() : labels[i]},
                moves[i].plan);
    }
    if (seal == steps.seals.end()) break;
    if (steps.seals.end() - seal > kAhead / 2)
      directory_.Prefetch(seal[kAhead / 4].bin, seal[kAhead / 2].bin);
  }
  for (size_t i = 0; drops && i < moves.size(); ++i) {
    if (moves[i].plan != 0)
      (tally_ ? *tally_ : tally_.emplace(settings_.packing))
          .Add(settings_.packing.limits.Taken(sizes[i]));
  }
}

void Ledger::OpenNewBins(std::span<const Move> moves) {
  // Without a branch, since no processor can tell which items open a bin.
  std::vector<BinSlot> slots(moves.size());
  const std::int64_t first = extent_.bins;
  std::int64_t count = 0;
  BinSlot highest = 0;
  for (const Move& move : moves) {
    slots[count] = move.slot;
    count += static_cast<std::int64_t>(move.bin == first + count);
    highest = std::max(highest, move.slot);
  }
  open_.Reserve(size_t{highest} + 1);
  directory_.Open(first, std::span(slots).first(count));
  extent_.bins += count;
}

void Ledger::SealBin(const Seal& seal) {
  // Only a snapshot that disagrees with itself could lead here.
  if (!open_.is_open(seal.slot)) return;
  const BinView bin = open_.View(seal.slot);
  const std::int64_t sequence = segment_.sealed();
  segment_.Add(seal.bin, seal.reason, bin, end_.length, sink_);
  directory_.Seal({seal.bin, sequence, bin.load, bin.count, seal.reason}, sink_);
  open_items_ -= bin.count;
  open_.Close(seal.slot);
}

void Ledger::Emit(Blob blob) {
  if (emitted_++ < archived_) return;
  unarchived_bytes_ += CostOf(*unarchived_.emplace_back(MakeBlob(uid_, std::move(blob))));
}

void Ledger::Measure() {
  constexpr std::int64_t kItemsPerPage = 64;
  constexpr size_t kNodeBytes = 96;
  weight_ = open_items_ + kItemsPerPage * std::ssize(directory_.pages());
  bytes_ = sizeof(*this) + open_.MemoryUsage() + directory_.MemoryUsage() + segment_.MemoryUsage() +
           by_item_.MemoryUsage() + by_producer_.size() * kNodeBytes + producer_bytes_ +
           (tally_ ? tally_->MemoryUsage() : 0);
}

Ledger::Unarchived Ledger::NextUnarchived(std::int64_t most_bytes) {
  const MutexLock lock(mutex_);
  Unarchived next{end_, emitted_ - std::ssize(unarchived_)};
  for (auto blob = unarchived_.begin(); blob != unarchived_.end() && most_bytes > 0; ++blob)
    most_bytes -= CostOf(*next.blobs.emplace_back(*blob));
  return next;
}

void Ledger::MarkArchived(std::int64_t count) {
  if (count <= archived_) return;
  const MutexLock lock(mutex_);
  archived_ = std::max(archived_.load(), count);
  for (; !unarchived_.empty() && emitted_ - std::ssize(unarchived_) < count;
       unarchived_.pop_front())
    unarchived_bytes_ -= CostOf(*unarchived_.front());
}

}  // namespace ahpack
