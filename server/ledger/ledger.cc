#include "ahpack/server/ledger/ledger.h"

#include <algorithm>

#include "ahpack/server/ledger/checksum.h"
#include "ahpack/server/ledger/records.h"

namespace ahpack {
namespace {

size_t BytesOf(const Posting& posting) {
  size_t bytes = sizeof(Posting);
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
  const BinLimits limits = settings_.packing.limits;
  const std::span<const Move> moves = steps.moves;
  auto seal = steps.seals.begin();
  for (size_t i = 0; i < moves.size(); ++i) {
    constexpr size_t kAhead = 16;
    if (i + kAhead < moves.size()) open_.Prefetch(moves[i + kAhead].slot);
    const Move& move = moves[i];
    if (move.bin == extent_.bins) directory_.Open(extent_.bins++, move.slot);
    open_.Add(move.slot,
              {extent_.items++, sizes[i], labels.empty() ? std::string_view() : labels[i]},
              move.plan);
    ++open_items_;
    if (drops && move.plan != 0)
      (tally_ ? *tally_ : tally_.emplace(settings_.packing)).Add(limits.Taken(sizes[i]));
    for (; seal != steps.seals.end() && seal->after == i + 1; ++seal) SealBin(*seal);
  }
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

std::int64_t Ledger::Save(ByteWriter& out) {
  const Current current(*this);
  for (const std::int64_t number : {emitted_, extent_.items, extent_.bins}) out.Number(number);
  extent_.dropped.Save(out);
  for (const bool flag : {extent_.finished, extent_.has_labels, tally_.has_value()})
    out.Number(flag ? 1 : 0);
  if (tally_) tally_->Save(out);
  segment_.Save(out);
  directory_.Save(out);
  by_item_.Save(out);
  out.Number(std::ssize(by_producer_));
  for (const auto& [id, index] : by_producer_) {
    out.Number(id);
    index.Save(out);
  }
  out.Number(extent_.bins - extent_.sealed);
  for (const auto& [number, page] : directory_.pages()) {
    for (std::int64_t i = 0; i < kBinsPerPage; ++i) {
      if (page.slots[i] == kNoBin) continue;
      const BinView contents = open_.View(page.slots[i]);
      for (const std::int64_t field :
           {number * kBinsPerPage + i, std::int64_t{page.slots[i]}, contents.load, contents.count,
            contents.last_item, std::int64_t{contents.plan}})
        out.Number(field);
      out.Text(contents.items);
    }
  }
  return emitted_;
}

void Ledger::Load(ByteReader& in, LogMark end, size_t most_slots) {
  const MutexLock lock(mutex_);
  end_ = end;
  extent_.records = end.length;
  archived_ = emitted_ = in.Number();
  extent_.items = in.Number();
  extent_.bins = in.Number();
  extent_.dropped.Load(in);
  extent_.finished = in.Number(1) == 1;
  extent_.has_labels = in.Number(1) == 1;
  if (in.Number(UsesParameters(settings_.packing.policy) ? 1 : 0) == 1)
    tally_.emplace(settings_.packing).Load(in);
  segment_.Load(in);
  extent_.sealed = segment_.sealed();
  directory_.Load(in);
  by_item_.Load(in);
  for (std::int64_t count = in.Count(); count > 0 && in.ok(); --count) {
    PositionIndex& index = by_producer_[in.Number()];
    index.Load(in);
    producer_bytes_ += index.MemoryUsage();
  }
  const std::int64_t open = in.Count();
  in.Require(open == extent_.bins - extent_.sealed);
  for (std::int64_t i = 0; i < open && in.ok(); ++i) {
    const std::int64_t bin = in.Number(extent_.bins - 1);
    const auto number = static_cast<BinSlot>(in.Number(static_cast<std::int64_t>(most_slots)));
    const BinView contents = {in.Number(), in.Count(), in.Number(),
                              static_cast<PlanCode>(in.Number(UINT32_MAX)), in.Text()};
    if (!in.Require(in.ok() && !open_.is_open(number))) break;
    open_.Restore(number, contents);
    directory_.Open(bin, number);
    open_items_ += contents.count;
  }
  Measure();
}

}  // namespace ahpack
