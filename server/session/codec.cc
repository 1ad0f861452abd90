#include "ahpack/server/session/codec.h"

#include "ahpack/core/base/status.h"
#include "ahpack/core/base/text.h"
#include "ahpack/log/v1/log.pb.h"
#include "ahpack/server/ledger/checksum.h"

namespace ahpack {
namespace {

// Records have the positions from 0 up.
constexpr std::int64_t kSettingsPosition = -1;
constexpr std::int64_t kSummaryPosition = -2;

using Words = google::protobuf::RepeatedField<std::uint64_t>;

void PutWide(absl::int128 value, Words& words) {
  words.Add(absl::Int128Low64(value));
  words.Add(absl::Int128High64(value));
}

absl::int128 GetWide(const Words& words) {
  return words.size() == 2 ? absl::MakeInt128(static_cast<std::int64_t>(words[1]), words[0]) : 0;
}

}  // namespace

SessionRow EncodeRow(const std::string& owner, const SessionInfo& info) {
  const PackerOptions& packing = info.settings.packing;
  log::v1::Settings settings;
  settings.set_capacity(packing.capacity);
  settings.set_decimal_places(info.settings.decimal_places);
  settings.set_policy(PolicyName(packing.policy));
  settings.set_parameter_set(packing.parameters);
  if (packing.max_ratio) settings.set_max_ratio(ToString(*packing.max_ratio));
  settings.set_allow_oversize(packing.allow_oversize);
  settings.set_floor(info.guarantee.floor);
  settings.set_ratio(ToString(info.guarantee.ratio));
  settings.set_additive_constant(info.guarantee.additive_constant);
  settings.set_create_time_micros(info.create_time_micros);
  for (const OptionalSetting& setting : OptionalSettings()) {
    if (const std::int64_t value = setting.Get(info.settings); value != 0)
      (*settings.mutable_options())[setting.name] = value;
  }
  return {info.uid,
          owner,
          info.id,
          EncodeMessage(info.uid, kSettingsPosition, settings),
          EncodeSummary(info),
          info.expiry_micros()};
}

absl::StatusOr<SessionInfo> DecodeSettings(const SessionRow& row) {
  constexpr int kMaxRatioDigits = 1000;
  log::v1::Settings settings;
  if (!DecodeMessage(row.uid, kSettingsPosition, row.settings, settings))
    return Damaged("the session's row");
  SessionInfo info{.id = row.id,
                   .uid = row.uid,
                   .create_time_micros = settings.create_time_micros(),
                   .active_micros = settings.create_time_micros()};
  PackerOptions& packing = info.settings.packing;
  packing.capacity = settings.capacity();
  info.settings.decimal_places = settings.decimal_places();
  AHPACK_ASSIGN(packing.policy, ParsePolicy(settings.policy()));
  packing.parameters = settings.parameter_set();
  if (!settings.max_ratio().empty()) {
    AHPACK_ASSIGN(packing.max_ratio, ParseRational(settings.max_ratio(), kMaxRatioDigits));
  }
  packing.allow_oversize = settings.allow_oversize();
  info.guarantee.floor = settings.floor();
  AHPACK_ASSIGN(info.guarantee.ratio, ParseRational(settings.ratio(), kMaxRatioDigits));
  info.guarantee.additive_constant = settings.additive_constant();
  size_t known = 0;
  for (const OptionalSetting& setting : OptionalSettings()) {
    const auto found = settings.options().find(setting.name);
    if (found == settings.options().end()) continue;
    setting.member(info.settings) = found->second;
    ++known;
  }
  if (known < settings.options().size())
    return absl::FailedPreconditionError(
        "the session has a setting of a newer release; upgrade ahpackd");
  return info;
}

std::string EncodeSummary(const SessionInfo& info) {
  log::v1::Summary summary;
  summary.set_items(info.totals.items);
  summary.set_bins(info.totals.bins);
  summary.set_sealed_bins(info.totals.sealed_bins);
  summary.set_oversize_items(info.totals.oversize_items);
  summary.set_overruled_items(info.totals.overruled_items);
  summary.set_lower_bound(info.totals.lower_bound);
  PutWide(info.totals.packed_size, *summary.mutable_packed_size());
  PutWide(info.totals.oversize_size, *summary.mutable_oversize_size());
  summary.set_finished(info.finished);
  summary.mutable_seals()->Assign(info.seals.begin(), info.seals.end());
  summary.set_cut_bins(info.totals.cut_bins);
  summary.set_excused_bins(info.totals.excused_bins);
  summary.set_dropped_bins(info.dropped_bins);
  summary.set_dropped_items(info.dropped_items);
  summary.set_active_micros(info.active_micros);
  return EncodeMessage(info.uid, kSummaryPosition, summary);
}

absl::Status DecodeSummary(const SessionRow& row, SessionInfo& info) {
  log::v1::Summary summary;
  if (!DecodeMessage(row.uid, kSummaryPosition, row.summary, summary))
    return Damaged("the session's summary");
  info.totals = {.items = summary.items(),
                 .bins = summary.bins(),
                 .sealed_bins = summary.sealed_bins(),
                 .oversize_items = summary.oversize_items(),
                 .overruled_items = summary.overruled_items(),
                 .lower_bound = summary.lower_bound(),
                 .packed_size = GetWide(summary.packed_size()),
                 .oversize_size = GetWide(summary.oversize_size()),
                 .cut_bins = summary.cut_bins(),
                 .excused_bins = summary.excused_bins()};
  std::copy_n(summary.seals().begin(), std::min<size_t>(summary.seals().size(), info.seals.size()),
              info.seals.begin());
  info.dropped_bins = summary.dropped_bins();
  info.dropped_items = summary.dropped_items();
  info.active_micros = std::max(info.active_micros, summary.active_micros());
  info.finished = summary.finished();
  return absl::OkStatus();
}

std::string UidText(Uid uid) { return fmt::format("{:016x}", uid); }

absl::Status CheckUid(Uid uid, std::string_view expected) {
  if (expected.empty() || expected == UidText(uid)) return absl::OkStatus();
  return Error(absl::StatusCode::kFailedPrecondition, "SESSION_REPLACED",
               "the session's uid is not {}: it has been deleted and created again",
               Quote(expected));
}

}  // namespace ahpack
