#include "ahpack/server/rpc/queries.h"

#include "ahpack/core/base/status.h"
#include "ahpack/server/rpc/messages.h"
#include "ahpack/server/rpc/paging.h"

namespace ahpack {
namespace {

// Upper bounds on encoded sizes, without labels.
constexpr size_t kItemBytes = 32;
constexpr size_t kBinBytes = 256;

void FillBin(const SessionState& state, std::int64_t index, v1::Bin& bin) {
  const Ledger::Bin& stored = state.ledger().bin(index);
  const Size capacity = state.info().settings.packing.capacity;
  bin.set_index(index);
  bin.set_load(stored.load);
  bin.set_free(std::max<Size>(capacity - stored.load, 0));
  bin.set_state(state.IsSealed(index) ? v1::BIN_STATE_SEALED : v1::BIN_STATE_OPEN);
  bin.set_oversize(stored.load > capacity);
  bin.set_item_count(stored.item_count);
}

// Adds the containers, and up to `count` items from `first` on. Returns the next item, if any.
std::optional<std::int64_t> FillContents(const SessionState& state, std::int64_t first, int count,
                                         v1::Bin& bin, size_t& bytes) {
  for (const Container& container : state.Containers(bin.index()))
    *bin.add_containers() = ToProto(container);
  const Ledger& ledger = state.ledger();
  std::optional<std::int64_t> item = first;
  for (const size_t limit = bytes + kPageBytes; item && bin.items_size() < count && bytes < limit;
       item = ledger.NextItem(*item)) {
    v1::Assignment& assignment = *bin.add_items();
    assignment.set_item(*item);
    assignment.set_size(ledger.size(*item));
    assignment.set_bin(bin.index());
    if (ledger.has_labels()) assignment.set_label(ledger.label(*item));
    bytes += kItemBytes + assignment.label().size();
  }
  return item;
}

}  // namespace

absl::Status Answer(const SessionState& state, const v1::GetBinRequest& request,
                    v1::GetBinResponse& response) {
  const Ledger& ledger = state.ledger();
  if (request.bin() < 0 || request.bin() >= ledger.bin_count()) {
    return Error(absl::StatusCode::kNotFound, "BIN_NOT_FOUND",
                 "there is no bin {}: the session has {} bins, numbered from 0", request.bin(),
                 ledger.bin_count());
  }
  const PageTokens tokens(fmt::format("bin {} {}", state.info().uid, request.bin()));
  AHPACK_ASSIGN(const int count, PageSize(request.page_size(), 1000, 10'000));
  AHPACK_ASSIGN(const std::int64_t first,
                tokens.ReadNumber(request.page_token(), ledger.FirstItem(request.bin())));
  if (first >= ledger.item_count() || ledger.bin_of(first) != request.bin())
    return PageTokens::Refusal();
  FillBin(state, request.bin(), *response.mutable_bin());
  size_t bytes = 0;
  if (const auto next = FillContents(state, first, count, *response.mutable_bin(), bytes)) {
    response.set_next_page_token(tokens.Make(*next));
  }
  return absl::OkStatus();
}

absl::Status Answer(const SessionState& state, const v1::ListBinsRequest& request,
                    v1::ListBinsResponse& response) {
  constexpr int kItemsPerBin = 100;
  if (!v1::BinState_IsValid(request.state()))
    return Invalid("unknown bin state {}", static_cast<int>(request.state()));
  if (!v1::BinView_IsValid(request.view()))
    return Invalid("unknown bin view {}", static_cast<int>(request.view()));
  if (request.first_bin() < 0) return Invalid("first_bin {} is negative", request.first_bin());
  const PageTokens tokens(
      fmt::format("bins {} {}", state.info().uid, static_cast<int>(request.state())));
  AHPACK_ASSIGN(const int count, PageSize(request.page_size(), 100, 10'000));
  AHPACK_ASSIGN(std::int64_t index, tokens.ReadNumber(request.page_token(), request.first_bin()));
  const auto next_match = [&](std::int64_t from) {
    return request.state() == v1::BIN_STATE_UNSPECIFIED
               ? from
               : state.FindBin(from, request.state() == v1::BIN_STATE_SEALED);
  };
  size_t bytes = 0;
  for (index = next_match(index); index < state.ledger().bin_count();
       index = next_match(index + 1)) {
    if (response.bins_size() == count || bytes >= kPageBytes) {
      response.set_next_page_token(tokens.Make(index));
      break;
    }
    v1::Bin& bin = *response.add_bins();
    FillBin(state, index, bin);
    bytes += kBinBytes;
    if (request.view() != v1::BIN_VIEW_BASIC)
      FillContents(state, state.ledger().FirstItem(index), kItemsPerBin, bin, bytes);
  }
  return absl::OkStatus();
}

absl::Status Answer(const SessionState& state, const v1::ListAssignmentsRequest& request,
                    v1::ListAssignmentsResponse& response) {
  if (request.first_item() < 0) return Invalid("first_item {} is negative", request.first_item());
  const Ledger& ledger = state.ledger();
  const PageTokens tokens(fmt::format("assignments {}", state.info().uid));
  AHPACK_ASSIGN(const int count, PageSize(request.page_size(), 1000, 100'000));
  AHPACK_ASSIGN(std::int64_t item, tokens.ReadNumber(request.page_token(), request.first_item()));
  response.set_first_item(item);
  for (size_t bytes = 0; item < ledger.item_count(); ++item, bytes += kItemBytes / 2) {
    if (response.sizes_size() == count || bytes >= kPageBytes) {
      response.set_next_page_token(tokens.Make(item));
      break;
    }
    response.add_sizes(ledger.size(item));
    response.add_bins(ledger.bin_of(item));
    if (!ledger.has_labels()) continue;
    response.add_labels(ledger.label(item));
    bytes += response.labels().rbegin()->size();
  }
  return absl::OkStatus();
}

}  // namespace ahpack
