#include "ahpack/client/cli/session_record.h"

#include <google/protobuf/util/time_util.h>

#include <algorithm>

#include "ahpack/client/cli/command.h"
#include "ahpack/core/base/status.h"
#include "ahpack/core/base/text.h"
#include "ahpack/proto/convert.h"

namespace ahpack::cli {
namespace {

Cell RatioCell(const v1::Exact& ratio) {
  return ratio.exact().empty() ? Cell() : Above(FromProto(ratio));
}

Cell SealsCell(const v1::Session& session, Format format) {
  if (format != Format::kJson)
    return session.seal_counts().empty() ? Cell() : Text(SealsText(session));
  Record counts;
  for (const v1::SealCount& seals : session.seal_counts())
    counts.emplace_back(ReasonName(seals.reason()), Number(seals.count()));
  return {JsonObject(counts), Cell::Kind::kJson};
}

// As its flag takes it.
Cell SettingCell(const OptionalSetting& setting, const SessionSettings& settings) {
  const std::int64_t value = setting.Get(settings);
  if (value == 0) return {};
  switch (setting.unit) {
    case OptionalSetting::Unit::kSize:
      return Number(value, settings.decimal_places);
    case OptionalSetting::Unit::kMicroseconds:
      return Text(DurationText(value));
    case OptionalSetting::Unit::kSwitch:
      return Boolean(true);
    default:
      return Number(value);
  }
}

absl::StatusOr<Record> SessionRecord(const v1::Session& s, Format format) {
  const int places = s.decimal_places();
  Record record = {
      {"id", Text(s.id())},
      {"uid", Text(s.uid())},
      {"state", StateCell(s)},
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
      {"additive_constant", s.has_guarantee() ? Number(s.guarantee().additive_constant()) : Cell()},
      {"open_bins", Number(s.bin_count() - s.sealed_bin_count())},
      {"seals", SealsCell(s, format)},
      {"excused_bins", Number(s.excused_bin_count())},
      {"dropped_bins", s.drop_shipped() ? Number(s.dropped_bin_count()) : Cell()},
      {"dropped_items", s.drop_shipped() ? Number(s.dropped_item_count()) : Cell()},
      {"largest_lag", s.consumers().empty()
                          ? Cell()
                          : Number(std::ranges::max(s.consumers(), {}, &v1::Consumer::lag).lag())}};
  AHPACK_ASSIGN(const SessionSettings settings, SettingsOf(s));
  for (const OptionalSetting& setting : OptionalSettings())
    record.emplace_back(setting.name, SettingCell(setting, settings));
  return record;
}

}  // namespace

Cell StateCell(const v1::Session& session) {
  if (session.damaged()) return Text("damaged");
  return Text(session.finished() ? "finished" : "open");
}

std::string SealsText(const v1::Session& session) {
  std::string text;
  for (const v1::SealCount& seals : session.seal_counts())
    text +=
        fmt::format("{}{} {}", text.empty() ? "" : ", ", seals.count(), ReasonName(seals.reason()));
  return text;
}

absl::Status PrintSession(const v1::Session& session, Format format) {
  AHPACK_ASSIGN(Record record, SessionRecord(session, format));
  std::vector<Record> consumers;
  for (const v1::Consumer& consumer : session.consumers()) {
    consumers.push_back({{format == Format::kJson ? "name" : "consumer", Text(consumer.name())},
                         {"next_sequence", Number(consumer.next_sequence())},
                         {"lag", Number(consumer.lag())}});
  }
  if (format == Format::kJson) {
    std::vector<Record> producers;
    const auto& offsets = session.next_offsets();
    for (const auto& [name, offset] :
         std::map<std::string, std::int64_t>(offsets.begin(), offsets.end()))
      producers.push_back({{"name", Text(name)}, {"next_offset", Number(offset)}});
    record.emplace_back("producers", JsonArray(producers));
    record.emplace_back("consumers", JsonArray(consumers));
  }
  AHPACK_TRY(PrintRecord(record, format));
  if (format == Format::kJson || format == Format::kCsv || consumers.empty())
    return absl::OkStatus();
  AHPACK_TRY(Print("\n"));
  return PrintRecords(consumers, format);
}

}  // namespace ahpack::cli
