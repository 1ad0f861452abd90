// The commands that only look: sessions, show, bins, bin and health.
#include <absl/strings/ascii.h>
#include <absl/strings/str_replace.h>

#include <algorithm>

#include "ahpack/client/cli/command.h"
#include "ahpack/client/cli/commands.h"
#include "ahpack/client/cli/pages.h"
#include "ahpack/client/cli/progress.h"
#include "ahpack/client/cli/session_record.h"
#include "ahpack/core/base/status.h"
#include "ahpack/core/packing/policy.h"

namespace ahpack::cli {
namespace {

constexpr size_t kRowsPerFlush = 10'000;

std::vector<std::string> BinColumns() {
  return {"bin", "load", "free", "items", "state", "oversize"};
}

std::vector<Cell> BinRow(const v1::Bin& bin, int places) {
  return {Number(bin.index()),
          Number(bin.load(), places),
          Number(bin.free(), places),
          Number(bin.item_count()),
          Text(bin.state() == v1::BIN_STATE_SEALED ? "sealed" : "open"),
          Boolean(bin.oversize())};
}

Record Describe(const v1::Container& container) {
  const std::string kind = v1::ContainerKind_Name(container.kind());
  return {{"kind", Text(absl::AsciiStrToLower(
                       absl::StrReplaceAll(kind, {{"CONTAINER_KIND_", ""}, {"_", "-"}})))},
          {"class", Number(container.size_class())},
          {"type", Text(container.type().exact())},
          {"volume", container.has_volume() ? Text(container.volume().exact()) : Cell()},
          {"positive", Boolean(container.positive())},
          {"closed", Boolean(container.closed())}};
}

v1::ListBinsRequest BinsOf(const v1::Session& session, v1::BinView view) {
  v1::ListBinsRequest request;
  request.set_session_id(session.id());
  request.set_view(view);
  return request;
}

// Also picks the `sample` of bins for a page: evenly spaced, or all if they fit.
absl::StatusOr<FillChart> ChartFill(const Client& client, const v1::Session& session,
                                    std::vector<std::int64_t>& sample) {
  const std::int64_t kept = session.bin_count() - session.dropped_bin_count();
  const std::int64_t wanted = std::min(kept, kBinsOnPage);
  FillChart chart(session.capacity(), kept, session.dropped_bin_count() > 0);
  Progress progress("bins", kept);
  std::int64_t seen = 0;
  AHPACK_TRY(client.ListBins(BinsOf(session, v1::BIN_VIEW_BASIC), [&](const v1::Bin& bin) {
    // The session may be growing.
    if (bin.index() >= session.bin_count() || seen == kept) return false;
    if (seen == std::ssize(sample) * kept / wanted) sample.push_back(bin.index());
    chart.Add(seen, bin.load());
    progress.Update(++seen);
    return true;
  }));
  return chart;
}

absl::StatusOr<std::vector<v1::Bin>> FetchBins(const Client& client, const v1::Session& session,
                                               const std::vector<std::int64_t>& indices) {
  std::vector<v1::Bin> bins;
  v1::ListBinsRequest request = BinsOf(session, v1::BIN_VIEW_FULL);
  request.set_page_size(1);
  for (const std::int64_t index : indices) {
    request.set_first_bin(index);
    AHPACK_TRY(client.ListBins(request, [&](const v1::Bin& bin) {
      // It may have been dropped since.
      if (bin.index() == index) bins.push_back(bin);
      return false;
    }));
  }
  return bins;
}

absl::Status RunSessions(const Flags& flags) {
  AHPACK_ASSIGN(const Client client, Connect(flags));
  RowPrinter printer({"id", "state", "policy", "capacity", "items", "bins", "lower_bound"},
                     flags.format);
  AHPACK_TRY(client.ListSessions([&](const v1::Session& s) {
    std::vector row = {Text(s.id()),           StateCell(s),
                       Text(PolicyOf(s)),      Number(s.capacity(), s.decimal_places()),
                       Number(s.item_count()), Number(s.bin_count()),
                       Number(s.lower_bound())};
    if (s.damaged()) std::fill(row.begin() + 2, row.end(), Cell());
    printer.Add(row);
    return true;
  }));
  return printer.Finish();
}

absl::Status RunShow(const Flags& flags) {
  AHPACK_ASSIGN(const Client client, Connect(flags));
  AHPACK_ASSIGN(const v1::Session session, client.GetSession(flags.session));
  AHPACK_TRY(PrintSession(session, flags.format));
  const bool draw = flags.format == Format::kDefault || flags.format == Format::kTable;
  if (!draw && flags.html.empty()) return absl::OkStatus();
  std::vector<std::int64_t> sample;
  AHPACK_ASSIGN(const FillChart chart, ChartFill(client, session, sample));
  if (draw) AHPACK_TRY(Print(chart.Draw()));
  if (flags.html.empty()) return absl::OkStatus();
  AHPACK_ASSIGN(const std::vector<v1::Bin> bins, FetchBins(client, session, sample));
  return SaveFile(flags.html, SessionPage(session, chart, bins));
}

absl::Status RunBins(const Flags& flags) {
  AHPACK_ASSIGN(const Client client, Connect(flags));
  AHPACK_ASSIGN(const v1::Session session, client.GetSession(flags.session));
  v1::ListBinsRequest request = BinsOf(session, v1::BIN_VIEW_BASIC);
  if (!flags.state.empty())
    request.set_state(flags.state == "open" ? v1::BIN_STATE_OPEN : v1::BIN_STATE_SEALED);
  RowPrinter printer(BinColumns(), flags.format);
  absl::Status printed;
  AHPACK_TRY(client.ListBins(request, [&](const v1::Bin& bin) {
    printer.Add(BinRow(bin, session.decimal_places()));
    if (printer.waiting_rows() == kRowsPerFlush) printed = printer.Flush();
    return printed.ok();
  }));
  return printed.ok() ? printer.Finish() : printed;
}

absl::Status RunBin(const Flags& flags) {
  AHPACK_ASSIGN(const Client client, Connect(flags));
  AHPACK_ASSIGN(const v1::Session session, client.GetSession(flags.session));
  AHPACK_ASSIGN(const v1::Bin bin, client.GetBin(flags.session, flags.bin.value_or(0)));
  std::vector<Record> items;
  for (const v1::Assignment& item : bin.items()) {
    items.push_back({{"item", Number(item.item())},
                     {"size", Number(item.size(), session.decimal_places())},
                     {"label", Text(item.label())}});
  }
  if (flags.format == Format::kCsv) return PrintRecords(items, flags.format);
  std::vector<Record> containers(bin.containers_size());
  std::ranges::transform(bin.containers(), containers.begin(),
                         [](const auto& c) { return Describe(c); });
  Record record;
  for (const Cell& cell : BinRow(bin, session.decimal_places()))
    record.emplace_back(BinColumns()[record.size()], cell);
  record.emplace_back("seal_reason", bin.seal_reason() == v1::SEAL_REASON_UNSPECIFIED
                                         ? Cell()
                                         : Text(ReasonName(bin.seal_reason())));
  if (flags.format == Format::kJson) {
    record.emplace_back("containers", JsonArray(containers));
    record.emplace_back("contents", JsonArray(items));
    return PrintRecord(record, flags.format);
  }
  AHPACK_TRY(PrintRecord(record, flags.format));
  for (const auto* records : {&containers, &items}) {
    if (records->empty()) continue;
    AHPACK_TRY(Print("\n"));
    AHPACK_TRY(PrintRecords(*records, flags.format));
  }
  return absl::OkStatus();
}

absl::Status RunHealth(const Flags& flags) {
  AHPACK_ASSIGN(const Client client, Connect(flags));
  AHPACK_ASSIGN(const bool serving, client.IsServing());
  AHPACK_TRY(PrintRecord({{"status", Text(serving ? "SERVING" : "NOT_SERVING")}}, flags.format));
  return serving ? absl::OkStatus()
                 : absl::UnavailableError("the server is stopping, or cannot reach its store");
}

}  // namespace

void AddQueryCommands(CommandLine& line) {
  Flags& flags = line.flags();
  line.Add("sessions", "List your sessions", "--format csv", RunSessions);
  line.Add("show", "Show a session, and draw the fill of its bins", "orders --html orders.html",
           RunShow)
      .Argument("ID", flags.session, "The session")
      .OutputFile("--html", flags.html, "Also write a page to this file");
  line.Add("bins", "List a session's bins", "orders --state sealed", RunBins)
      .Argument("ID", flags.session, "The session")
      .Choice("--state", flags.state, {"open", "sealed"}, "Only these bins");
  line.Add("bin", "Show one bin and its items", "orders 0", RunBin)
      .Argument("ID", flags.session, "The session")
      .Number("N", flags.bin, kMaxCapacity, "The bin, from 0");
  line.Add("health", "Exit with 0 if the server is serving", "--server 127.0.0.1:50051", RunHealth);
}

}  // namespace ahpack::cli
