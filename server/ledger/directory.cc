#include "ahpack/server/ledger/directory.h"

#include "ahpack/server/ledger/checksum.h"

namespace ahpack {
namespace {

constexpr std::int64_t kReasons = 16;

}  // namespace

Directory::Page& Directory::PageOf(std::int64_t bin) {
  const std::int64_t number = bin / kBinsPerPage;
  const auto& [known, page] = index_[PlaceOf(number)];
  return known == number ? *page : FindPage(number);
}

Directory::Page& Directory::FindPage(std::int64_t number) {
  const auto [place, is_new] = pages_.try_emplace(number);
  Page& page = place->second;
  if (is_new) seal_bytes_ += page.seals.MemoryUsage();
  if (index_.size() < 2 * pages_.size())
    index_.assign(std::bit_ceil(2 * pages_.size()), {-1, nullptr});
  index_[PlaceOf(number)] = {number, &page};
  return page;
}

void Directory::Open(std::int64_t first, std::span<const BinSlot> slots) {
  while (!slots.empty()) {
    const std::int64_t index = first % kBinsPerPage;
    const std::int64_t count = std::min(kBinsPerPage - index, std::ssize(slots));
    std::copy_n(slots.begin(), count, &PageOf(first).slots[index]);
    first += count;
    slots = slots.subspan(count);
  }
}

void Directory::Prefetch(std::int64_t soon, std::int64_t later) const {
  if (const Page* page = index_[PlaceOf(later / kBinsPerPage)].second) {
    __builtin_prefetch(page, 1);
    __builtin_prefetch(&page->slots[later % kBinsPerPage], 1);
  }
  if (const Page* page = index_[PlaceOf(soon / kBinsPerPage)].second)
    __builtin_prefetch(std::to_address(page->seals.bytes().end()), 1);
}

void Directory::Seal(const BinSummary& bin, const BlobSink& sink) {
  Page& page = PageOf(bin.bin);
  const std::int64_t number = bin.bin / kBinsPerPage;
  const std::int64_t index = bin.bin % kBinsPerPage;
  const std::int64_t step = bin.sequence - std::exchange(page.last_sequence, bin.sequence);
  seal_bytes_ -= page.seals.MemoryUsage();
  page.seals.Write(4 * kLongestVarint, [&](char* next) {
    next = PutUnevenVarint(step, PutVarint(index * kReasons + static_cast<int>(bin.reason), next));
    return PutVarint(bin.count, PutVarint(bin.load, next));
  });
  page.slots[index] = kNoBin;
  if (++page.sealed < kBinsPerPage) {
    seal_bytes_ += page.seals.MemoryUsage();
    return;
  }
  sink({kPageKind, number, bin.sequence + 1, PayloadFrom(page.seals.bytes())});
  index_[PlaceOf(number)] = {-1, nullptr};
  pages_.erase(number);
}

void Directory::Save(ByteWriter& out) const {
  out.Number(std::ssize(pages_));
  for (const auto& [number, page] : pages_) {
    out.Number(number);
    out.Text(page.seals.bytes());
  }
}

void Directory::Load(ByteReader& in) {
  std::vector<BinSummary> bins;
  for (std::int64_t count = in.Count(); count > 0 && in.ok(); --count, bins.clear()) {
    const std::int64_t number = in.Number(INT64_MAX / 8 / kBinsPerPage);
    Page& page = FindPage(number);
    seal_bytes_ -= page.seals.MemoryUsage();
    page.seals.Raw(in.Text());
    in.Require(ReadPage(number, page.seals.bytes(), bins) && std::ssize(bins) < kBinsPerPage);
    page.sealed = std::ssize(bins);
    page.last_sequence = bins.empty() ? 0 : bins.back().sequence;
    seal_bytes_ += page.seals.MemoryUsage();
  }
}

[[gnu::flatten]] bool ReadPage(std::int64_t number, std::string_view seals,
                               std::vector<BinSummary>& bins) {
  ByteReader in(seals);
  bins.reserve(kBinsPerPage);
  for (std::int64_t sequence = 0; !in.rest().empty();) {
    const std::int64_t head = in.Number(kBinsPerPage * kReasons - 1);
    sequence += in.Number(INT64_MAX / 2 - sequence);
    bins.push_back({number * kBinsPerPage + head / kReasons, sequence, in.Number(INT64_MAX),
                    in.Number(), static_cast<SealReason>(head % kReasons)});
  }
  return in.ok();
}

}  // namespace ahpack
