#include <absl/strings/ascii.h>
#include <absl/strings/str_replace.h>
#include <google/protobuf/util/time_util.h>

#include <algorithm>

#include "ahpack/client/cli/command.h"
#include "ahpack/client/cli/pages.h"
#include "ahpack/client/cli/progress.h"
#include "ahpack/core/base/status.h"
#include "ahpack/core/base/text.h"
#include "ahpack/proto/convert.h"

namespace ahpack::cli {
namespace {

constexpr size_t kRowsPerFlush = 10'000;

Cell State(const v1::Session& session) {
  if (session.damaged()) return Text("damaged");
  return Text(session.finished() ? "finished" : "open");
}

Cell RatioCell(const v1::Exact& ratio) {
  return ratio.exact().empty() ? Cell()
                               : Cell{DecimalAbove(FromProto(ratio)), Cell::Kind::kLiteral};
}

Record Describe(const v1::Session& s, Format format) {
  const int places = s.decimal_places();
  Record record = {
      {"id", Text(s.id())},
      {"uid", Text(s.uid())},
      {"state", State(s)},
      {"created", Text(google::protobuf::util::TimeUtil::ToString(s.create_time()))},
      {"policy", Text(PolicyOf(s))},
      {"parameters", s.parameter_set().empty() ? Cell() : Text(s.parameter_set())},
      {"max_ratio", RatioCell(s.max_ratio())},
      {"capacity", Number(s.capacity(), places)},
      {"decimal_places", Number(places)},
      {"oversize", Text(s.oversize_rule() == v1::OVERSIZE_RULE_OWN_BIN ? "own-bin" : "reject")},
      {"items", Number(s.item_count())},
      {"total_size", Text(ShiftDecimalPoint(s.total_size().exact(), places))},
      {"bins", Number(s.bin_count())},
      {"sealed_bins", Number(s.sealed_bin_count())},
      {"oversize_items", Number(s.oversize_item_count())},
      {"overruled_items", s.has_max_ratio() ? Number(s.overruled_item_count()) : Cell()},
      {"fill_percent", Rounded(100 * s.fill(), 2)},
      {"lower_bound", Number(s.lower_bound())},
      {"excess_percent", Rounded(Excess(s.bin_count(), s.lower_bound()), 2)},
      {"proved_ratio", RatioCell(s.guarantee().ratio())},
      {"additive_constant", Number(s.guarantee().additive_constant())}};
  if (format != Format::kJson) return record;
  std::vector<Record> producers;
  for (const auto& [name, offset] :
       std::map<std::string, std::int64_t>(s.next_offsets().begin(), s.next_offsets().end())) {
    producers.push_back({{"name", Text(name)}, {"next_offset", Number(offset)}});
  }
  record.emplace_back("producers", JsonArray(producers));
  return record;
}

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

absl::StatusOr<FillChart> ChartFill(const Client& client, const v1::Session& session) {
  FillChart chart(session.capacity(), session.bin_count());
  Progress progress("bins", session.bin_count());
  AHPACK_TRY(client.ListBins(BinsOf(session, v1::BIN_VIEW_BASIC), [&](const v1::Bin& bin) {
    // The session may be growing.
    if (bin.index() >= session.bin_count()) return false;
    chart.Add(bin.index(), bin.load());
    progress.Update(bin.index());
    return true;
  }));
  return chart;
}

// Evenly spaced, or all if they fit the page.
absl::StatusOr<std::vector<v1::Bin>> SampleBins(const Client& client, const v1::Session& session) {
  const std::int64_t count = std::min(session.bin_count(), kBinsOnPage);
  std::vector<v1::Bin> bins;
  v1::ListBinsRequest request = BinsOf(session, v1::BIN_VIEW_FULL);
  request.set_page_size(1);
  for (std::int64_t i = 0; i < count; ++i) {
    request.set_first_bin(i * session.bin_count() / count);
    AHPACK_TRY(client.ListBins(request, [&](const v1::Bin& bin) {
      bins.push_back(bin);
      return false;
    }));
  }
  return bins;
}

}  // namespace

absl::Status RunSessions(const Flags& flags) {
  AHPACK_ASSIGN(const Client client, Connect(flags));
  RowPrinter printer({"id", "state", "policy", "capacity", "items", "bins", "lower_bound"},
                     flags.format);
  AHPACK_TRY(client.ListSessions([&](const v1::Session& s) {
    std::vector row = {Text(s.id()),           State(s),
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
  AHPACK_TRY(PrintRecord(Describe(session, flags.format), flags.format));
  const bool draw = flags.format == Format::kDefault || flags.format == Format::kTable;
  if (!draw && flags.html.empty()) return absl::OkStatus();
  AHPACK_ASSIGN(const FillChart chart, ChartFill(client, session));
  if (draw) AHPACK_TRY(Print(chart.Draw()));
  if (flags.html.empty()) return absl::OkStatus();
  AHPACK_ASSIGN(const std::vector<v1::Bin> bins, SampleBins(client, session));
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
  AHPACK_ASSIGN(const v1::Bin bin, client.GetBin(flags.session, flags.bin));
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

absl::Status RunFinish(const Flags& flags) {
  AHPACK_ASSIGN(const Client client, Connect(flags));
  AHPACK_ASSIGN(const v1::Session session, client.FinishSession(flags.session));
  return PrintRecord(Describe(session, flags.format), flags.format);
}

absl::Status RunDelete(const Flags& flags) {
  AHPACK_ASSIGN(const Client client, Connect(flags));
  AHPACK_TRY(client.DeleteSession(flags.session));
  return PrintRecord({{"deleted", Text(flags.session)}}, flags.format);
}

absl::Status RunHealth(const Flags& flags) {
  AHPACK_ASSIGN(const Client client, Connect(flags));
  AHPACK_ASSIGN(const bool serving, client.IsServing());
  AHPACK_TRY(PrintRecord({{"status", Text(serving ? "SERVING" : "NOT_SERVING")}}, flags.format));
  return serving ? absl::OkStatus()
                 : absl::UnavailableError("the server is stopping, or cannot reach its store");
}

}  // namespace ahpack::cli
