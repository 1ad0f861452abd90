#include <algorithm>

#include "ahpack/client/cli/command.h"
#include "ahpack/client/cli/html.h"
#include "ahpack/client/cli/pages.h"
#include "ahpack/core/base/status.h"
#include "ahpack/core/base/text.h"
#include "ahpack/proto/convert.h"

namespace ahpack::cli {
namespace {

constexpr int kMostItems = 20;

std::string DrawBin(const v1::Session& session, const v1::Bin& bin, const Box& box) {
  const auto units = [&](std::int64_t size) { return InUnits(size, session.decimal_places()); };
  const std::string name = fmt::format("bin {}", bin.index());
  std::string svg = Rectangle(box, "room", fmt::format("{}: {} free", name, units(bin.free())));
  std::int64_t load = 0;
  const auto stack = [&](std::int64_t size, std::string_view style, const std::string& tip) {
    const double height = box.height * std::min(1.0, Part(size, session.capacity()));
    load += std::min(size, session.capacity());
    svg += Rectangle(
        {box.x, box.y + box.height * (1 - Part(load, session.capacity())), box.width, height},
        style, name + ": " + tip);
  };
  const char* style = bin.state() == v1::BIN_STATE_SEALED ? "item green" : "item blue";
  const BinLimits limits{.item_overhead = session.item_overhead(),
                         .size_multiple = session.size_multiple()};
  const int drawn = std::min(bin.items_size(), kMostItems);
  for (int i = 0; i < drawn; ++i) {
    const v1::Assignment& item = bin.items(i);
    stack(limits.Taken(item.size()), bin.oversize() ? "item orange" : style,
          fmt::format("item {}, size {}{}", item.item(), units(item.size()),
                      item.label().empty() ? "" : ", " + Quote(item.label())));
  }
  if (bin.item_count() > drawn)
    stack(bin.load() - load, "item grey", Counted(bin.item_count() - drawn, "more item"));
  return svg;
}

std::string BinsChart(const v1::Session& session, const std::vector<v1::Bin>& bins) {
  constexpr int kPerRow = kBinsOnPage / 2;
  constexpr double kRowHeight = 150;
  const double pitch =
      kChartWidth / std::clamp(static_cast<int>(bins.size()), kPerRow / 4, kPerRow);
  const int label_every = std::ssize(bins) <= kPerRow / 2 ? 1 : 10;
  std::string svg;
  double height = 0;
  for (int i = 0; i < std::ssize(bins); ++i) {
    if (i % kPerRow == 0) height += kRowHeight;
    const Box box{pitch * (i % kPerRow), height - kRowHeight, 0.85 * pitch, kRowHeight - 26};
    svg += DrawBin(session, bins[i], box);
    if (i % label_every == 0) svg += Label(box.x, height - 9, "", Grouped(bins[i].index()));
  }
  return Chart("The bins and their items", height, svg);
}

std::string HistogramHtml(const FillChart& fill) {
  const std::vector<FillChart::Step> steps = fill.Histogram();
  const std::int64_t most = std::ranges::max(steps, {}, &FillChart::Step::bins).bins;
  std::string html;
  for (const FillChart::Step& step : steps) {
    html += fmt::format(
        "<p class=\"step\"><span>{}</span><i class=\"violet\" style=\"width:{:.2f}%\"></i>{}</p>\n",
        Escape(step.name), 60 * Part(step.bins, most), Grouped(step.bins));
  }
  return html;
}

std::string BinsSection(const v1::Session& session, const std::vector<v1::Bin>& bins) {
  const std::int64_t kept = session.bin_count() - session.dropped_bin_count();
  std::string which = std::ssize(bins) == kept
                          ? "Every bin"
                          : fmt::format("{} evenly spaced bins of {}", bins.size(), Grouped(kept));
  if (session.dropped_bin_count() > 0) which += " that the session still keeps";
  std::vector<Key> keys = {{"green", "in a sealed bin"}, {"blue", "in an open bin"}};
  if (std::ranges::any_of(bins, &v1::Bin::oversize))
    keys.push_back({"orange", "above the capacity"});
  if (std::ranges::any_of(bins, [](const v1::Bin& bin) { return bin.item_count() > kMostItems; }))
    keys.push_back({"grey", "further items, together"});
  keys.push_back({"room", "free room"});
  return Section("Bins", which + ". Point at an item for its size.",
                 Legend(keys) + BinsChart(session, bins));
}

std::string SealsSection(const v1::Session& session) {
  constexpr std::array<const char*, v1::SealReason_ARRAYSIZE> kMeanings = {
      "",
      "It was full",
      "The policy would add nothing more",
      "It holds an oversize item",
      "Too many bins were open",
      "It had its most items",
      "It reached the load to seal at",
      "It had waited long enough",
      "A caller sealed it",
      "The session was finished"};
  std::vector<std::vector<std::string>> rows = {{"Why a bin was sealed", "Bins"}};
  for (const v1::SealCount& seals : session.seal_counts()) {
    const char* meaning =
        v1::SealReason_IsValid(seals.reason()) ? kMeanings[seals.reason()] : "Another reason";
    rows.push_back(
        {fmt::format("{} ({})", meaning, ReasonName(seals.reason())), Grouped(seals.count())});
  }
  return Section("Seals",
                 !session.has_guarantee()
                     ? "This policy has no guarantee once a limit or a caller has sealed a bin."
                 : session.excused_bin_count() == 0
                     ? "No seal has added to the constant of the worst case."
                     : fmt::format("Early seals have added {} to the constant of the worst case.",
                                   Counted(session.excused_bin_count(), "excused bin")),
                 HtmlTable(rows));
}

std::string ConsumersSection(const v1::Session& session) {
  std::vector<std::vector<std::string>> rows = {{"Consumer", "Acknowledged", "Lag"}};
  for (const v1::Consumer& consumer : session.consumers())
    rows.push_back({consumer.name(), Grouped(consumer.next_sequence()), Grouped(consumer.lag())});
  return Section("Consumers", "The lag is the sealed bins that one has yet to acknowledge.",
                 HtmlTable(rows));
}

}  // namespace

std::string SessionPage(const v1::Session& session, const FillChart& fill,
                        const std::vector<v1::Bin>& bins) {
  std::vector<Figure> figures = {
      {Grouped(session.item_count()), "items"},
      {Grouped(session.bin_count()), "bins"},
      {Grouped(session.lower_bound()), "lower bound"},
      {fmt::format("{:.2f}%", Excess(session.bin_count(), session.lower_bound())), "excess"},
      {fmt::format("{:.1f}%", 100 * session.fill()), "full"},
      {Grouped(session.bin_count() - session.sealed_bin_count()), "open bins"}};
  if (session.drop_shipped()) figures.push_back({Grouped(session.dropped_bin_count()), "dropped"});
  std::string html = Figures(figures);
  if (!bins.empty()) {
    html += BinsSection(session, bins);
    html += Section("Fill", "The bins by how full they are. The steps are finer at the top.",
                    Legend({{"violet", "number of bins"}}) + HistogramHtml(fill));
  }
  if (!session.seal_counts().empty()) html += SealsSection(session);
  if (!session.consumers().empty()) html += ConsumersSection(session);
  return Page(
      "Session " + session.id(),
      fmt::format("{}, capacity {}; {}.", PolicyOf(session),
                  InUnits(session.capacity(), session.decimal_places()), GuaranteeText(session)),
      html);
}

}  // namespace ahpack::cli
