#include "ahpack/server/ledger/directory.h"

#include "ahpack/server/ledger/checksum.h"

namespace ahpack {
namespace {

constexpr std::int64_t kReasons = 16;

}  // namespace

Directory::Page& Directory::PageOf(std::int64_t bin) {
  const std::int64_t number = bin / kBinsPerPage;
  if (number == last_.first) return *last_.second;
  Page*& page = index_[number];
  if (page == nullptr) page = &pages_[number];
  if (number > last_.first) last_ = {number, page};
  return *page;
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

void Directory::Seal(const BinSummary& bin, const BlobSink& sink) {
  Page& page = PageOf(bin.bin);
  const std::int64_t index = bin.bin % kBinsPerPage;
  std::array<char, 40> entry;
  char* end = PutVarint(index * kReasons + static_cast<int>(bin.reason), entry.data());
  end = PutVarint(bin.sequence - std::exchange(page.last_sequence, bin.sequence), end);
  end = PutVarint(bin.count, PutVarint(bin.load, end));
  page.seals.append(entry.data(), end - entry.data());
  // With what the string keeps in reserve.
  seal_bytes_ += 2 * (end - entry.data());
  page.slots[index] = kNoBin;
  if (++page.sealed < kBinsPerPage) return;
  seal_bytes_ -= 2 * page.seals.size();
  sink({kPageKind, bin.bin / kBinsPerPage, bin.sequence + 1, std::move(page.seals)});
  if (last_.second == &page) last_ = {-1, nullptr};
  index_.erase(bin.bin / kBinsPerPage);
  pages_.erase(bin.bin / kBinsPerPage);
}

void Directory::Save(ByteWriter& out) const {
  out.Number(std::ssize(pages_));
  for (const auto& [number, page] : pages_) {
    out.Number(number);
    out.Text(page.seals);
  }
}

void Directory::Load(ByteReader& in) {
  std::vector<BinSummary> bins;
  for (std::int64_t count = in.Count(); count > 0 && in.ok(); --count, bins.clear()) {
    const std::int64_t number = in.Number(INT64_MAX / 8 / kBinsPerPage);
    Page& page = pages_[number];
    page.seals = in.Text();
    in.Require(ReadPage(number, page.seals, bins) && std::ssize(bins) < kBinsPerPage);
    page.sealed = std::ssize(bins);
    page.last_sequence = bins.empty() ? 0 : bins.back().sequence;
    seal_bytes_ += 2 * page.seals.size();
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
