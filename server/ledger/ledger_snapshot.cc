// The parts of Ledger that write and read its share of a snapshot.
#include "ahpack/server/ledger/ledger.h"

namespace ahpack {

Snapshot Ledger::Save(std::string_view start) {
  const Current current(*this);
  return MakeSnapshot(start);
}

std::optional<Snapshot> Ledger::TakeSnapshot() {
  const MutexLock lock(mutex_);
  return std::exchange(snapshot_, std::nullopt);
}

Snapshot Ledger::MakeSnapshot(std::string_view start) {
  ByteWriter out;
  out.Raw(start);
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
  Snapshot snapshot{end_, emitted_, out.Release(), extent_.dropped};
  if (extent_.dropped.sequence == 0) return snapshot;
  for (const auto& [id, index] : by_producer_) {
    for (const PositionIndex::Entry& entry : index.entries())
      snapshot.pinned.insert(entry.position);
  }
  return snapshot;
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
    directory_.Open(bin, {&number, 1});
    open_items_ += contents.count;
  }
  Measure();
}

}  // namespace ahpack
