#include "ahpack/server/rpc/queries.h"

#include "ahpack/core/base/status.h"
#include "ahpack/server/rpc/messages.h"
#include "ahpack/server/rpc/paging.h"

namespace ahpack {
namespace {

// Upper bounds on encoded sizes, without labels.
constexpr size_t kItemBytes = 32;
constexpr size_t kBinBytes = 256;

bool Matches(const BinSummary& bin, v1::BinState state) {
  return state == v1::BIN_STATE_UNSPECIFIED || (state == v1::BIN_STATE_OPEN) == (bin.sequence < 0);
}

void FillBin(const Session& session, const BinSummary& summary, v1::Bin& bin) {
  const Size capacity = session.settings().settings.packing.capacity;
  bin.set_index(summary.bin);
  bin.set_load(summary.load);
  bin.set_free(std::max<Size>(capacity - summary.load, 0));
  bin.set_state(summary.sequence < 0 ? v1::BIN_STATE_OPEN : v1::BIN_STATE_SEALED);
  bin.set_oversize(summary.load > capacity);
  bin.set_item_count(summary.count);
  bin.set_seal_reason(ToProto(summary.reason));
}

void AddContainers(Session& session, PlanCode plan, v1::Bin& bin) {
  if (plan == 0) return;
  for (const Container& container : session.catalog().DescribePlan(plan))
    *bin.add_containers() = ToProto(container);
}

// Reads the containers and the items of bins.
class Contents {
 public:
  Contents(Session& session, History& history) : session_(session), history_(history) {}

  // Adds up to `count` items after the first `skip`, and returns the bin's plan. Brings `summary`
  // up to date.
  absl::StatusOr<PlanCode> Fill(BinSummary& summary, std::int64_t skip, int count, v1::Bin& bin) {
    const size_t limit = bytes_ + kPageBytes;
    const auto add = [&](const StoredItem& item) {
      v1::Assignment& assignment = *bin.add_items();
      assignment.set_item(item.item);
      assignment.set_size(item.size);
      assignment.set_bin(summary.bin);
      if (!item.label.empty()) assignment.set_label(item.label.data(), item.label.size());
      bytes_ += kItemBytes + item.label.size();
      return bytes_ < limit;
    };
    return history_.ReadBin(summary, skip, count, add);
  }

  // An encoded Bin with only the containers. Exact fractions are slow to write out, and few plans
  // differ.
  std::string_view EncodedContainers(PlanCode plan) {
    const auto [known, is_new] = plans_.try_emplace(plan);
    if (is_new) {
      v1::Bin planned;
      AddContainers(session_, plan, planned);
      known->second = planned.SerializeAsString();
    }
    return known->second;
  }

  size_t bytes() const { return bytes_; }

 private:
  Session& session_;
  History& history_;
  size_t bytes_ = 0;
  std::map<PlanCode, std::string> plans_;
};

}  // namespace

absl::Status Answer(Session& session, const v1::GetBinRequest& request,
                    v1::GetBinResponse& response) {
  AHPACK_ASSIGN(History history, session.OpenHistory());
  AHPACK_ASSIGN(BinSummary bin, history.FindBin(request.bin()));
  const PageTokens tokens(fmt::format("items {} {}", session.settings().uid, request.bin()));
  AHPACK_ASSIGN(const int count, PageSize(request.page_size(), 1000, 10'000));
  AHPACK_ASSIGN(const std::int64_t skip, tokens.ReadNumber(request.page_token(), 0));
  if (skip >= bin.count) return PageTokens::Refusal();
  AHPACK_ASSIGN(const PlanCode plan,
                Contents(session, history).Fill(bin, skip, count, *response.mutable_bin()));
  AddContainers(session, plan, *response.mutable_bin());
  FillBin(session, bin, *response.mutable_bin());
  if (const std::int64_t next = skip + response.bin().items_size(); next < bin.count)
    response.set_next_page_token(tokens.Make(next));
  return absl::OkStatus();
}

absl::Status Answer(Session& session, const v1::ListBinsRequest& request,
                    v1::ListBinsResponse& response) {
  constexpr int kItemsPerBin = 100;
  AHPACK_ASSIGN(History history, session.OpenHistory());
  if (!v1::BinState_IsValid(request.state()))
    return Invalid("unknown bin state {}", static_cast<int>(request.state()));
  if (!v1::BinView_IsValid(request.view()))
    return Invalid("unknown bin view {}", static_cast<int>(request.view()));
  if (request.first_bin() < 0) return Invalid("first_bin {} is negative", request.first_bin());
  const PageTokens tokens(
      fmt::format("bins {} {}", session.settings().uid, static_cast<int>(request.state())));
  AHPACK_ASSIGN(const int count, PageSize(request.page_size(), 100, 10'000));
  AHPACK_ASSIGN(std::int64_t next, tokens.ReadNumber(request.page_token(), request.first_bin()));
  Contents contents(session, history);
  // One Bin serves for all, which spares most allocations.
  google::protobuf::UnknownFieldSet& encoded =
      *v1::ListBinsResponse::GetReflection()->MutableUnknownFields(&response);
  v1::Bin bin;
  while (next < history.extent().bins) {
    // One more than fits tells whether there is a next page.
    AHPACK_ASSIGN(
        History::Bins page,
        history.ListBins(next, request.state() == v1::BIN_STATE_OPEN,
                         request.state() == v1::BIN_STATE_UNSPECIFIED ? count + 1 : kBinsPerPage));
    next = page.next;
    for (BinSummary& summary : page.bins) {
      if (!Matches(summary, request.state())) continue;
      if (encoded.field_count() == count ||
          contents.bytes() + encoded.field_count() * kBinBytes >= kPageBytes) {
        response.set_next_page_token(tokens.Make(summary.bin));
        return absl::OkStatus();
      }
      bin.Clear();
      const absl::StatusOr<PlanCode> plan = request.view() == v1::BIN_VIEW_BASIC
                                                ? PlanCode{0}
                                                : contents.Fill(summary, 0, kItemsPerBin, bin);
      // It may have been dropped or sealed meanwhile.
      if (Reason(plan.status()) == "BINS_DROPPED") continue;
      AHPACK_TRY(plan.status());
      if (!Matches(summary, request.state())) continue;
      FillBin(session, summary, bin);
      encoded.AddLengthDelimited(v1::ListBinsResponse::kBinsFieldNumber)
          ->append(bin.SerializeAsString())
          .append(contents.EncodedContainers(*plan));
    }
  }
  return absl::OkStatus();
}

absl::Status Answer(Session& session, const v1::ListAssignmentsRequest& request,
                    v1::ListAssignmentsResponse& response) {
  AHPACK_ASSIGN(History history, session.OpenHistory());
  if (request.first_item() < 0) return Invalid("first_item {} is negative", request.first_item());
  const PageTokens tokens(fmt::format("assignments {}", session.settings().uid));
  AHPACK_ASSIGN(const int count, PageSize(request.page_size(), 1000, 100'000));
  AHPACK_ASSIGN(const std::int64_t first,
                tokens.ReadNumber(request.page_token(), request.first_item()));
  response.set_first_item(first);
  const Ledger::Extent& extent = history.extent();
  size_t bytes = 0;
  const absl::Status read =
      history.ReadAssignments(first, [&](const StoredItem& item, std::int64_t bin) {
        response.add_sizes(item.size);
        response.add_bins(bin);
        if (extent.has_labels) response.add_labels(std::string(item.label));
        bytes += kItemBytes / 2 + item.label.size();
        return response.sizes_size() < count && bytes < kPageBytes;
      });
  // The next page says so, if this one ends where items have been dropped.
  if (response.sizes().empty() || Reason(read) != "ITEMS_DROPPED") AHPACK_TRY(read);
  if (const std::int64_t next = first + response.sizes_size(); next < extent.items)
    response.set_next_page_token(tokens.Make(next));
  return absl::OkStatus();
}

}  // namespace ahpack
