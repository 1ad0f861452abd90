#include "ahpack/server/session/codec.h"

#include <xxhash.h>

#include "ahpack/core/base/status.h"
#include "ahpack/core/base/text.h"

namespace ahpack {
namespace {

// Records have the positions from 0 up.
constexpr std::int64_t kSettingsPosition = -1;
constexpr std::int64_t kSummaryPosition = -2;
constexpr size_t kChecksumBytes = sizeof(XXH64_canonical_t);

std::string Checksum(Uid uid, std::int64_t position, std::string_view payload) {
  const std::uint64_t seed = static_cast<std::uint64_t>(uid) + static_cast<std::uint64_t>(position);
  XXH64_canonical_t digest;
  XXH64_canonicalFromHash(&digest, XXH3_64bits_withSeed(payload.data(), payload.size(), seed));
  return {std::begin(digest.digest), std::end(digest.digest)};
}

std::string Encode(Uid uid, std::int64_t position, const google::protobuf::MessageLite& message) {
  const size_t size = message.ByteSizeLong();
  std::string bytes(size + kChecksumBytes, '\0');
  message.SerializeWithCachedSizesToArray(reinterpret_cast<std::uint8_t*>(bytes.data()));
  bytes.replace(size, kChecksumBytes, Checksum(uid, position, {bytes.data(), size}));
  return bytes;
}

bool Decode(Uid uid, std::int64_t position, std::string_view bytes,
            google::protobuf::MessageLite& message) {
  if (bytes.size() < kChecksumBytes) return false;
  const std::string_view payload = bytes.substr(0, bytes.size() - kChecksumBytes);
  return bytes.ends_with(Checksum(uid, position, payload)) &&
         message.ParseFromArray(payload.data(), static_cast<int>(payload.size()));
}

absl::Status Damaged(const std::string& what) {
  return Error(absl::StatusCode::kDataLoss, "SESSION_DAMAGED",
               "{} is damaged; restore the store from a backup, or delete the session", what);
}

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
  return {info.uid, owner, info.id, Encode(info.uid, kSettingsPosition, settings),
          EncodeSummary(info)};
}

absl::StatusOr<SessionInfo> DecodeSettings(const SessionRow& row) {
  constexpr int kMaxRatioDigits = 1000;
  log::v1::Settings settings;
  if (!Decode(row.uid, kSettingsPosition, row.settings, settings))
    return Damaged("the session's row");
  SessionInfo info{
      .id = row.id, .uid = row.uid, .create_time_micros = settings.create_time_micros()};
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
  return Encode(info.uid, kSummaryPosition, summary);
}

absl::Status DecodeSummary(const SessionRow& row, SessionInfo& info) {
  log::v1::Summary summary;
  if (!Decode(row.uid, kSummaryPosition, row.summary, summary))
    return Damaged("the session's summary");
  info.totals = {.items = summary.items(),
                 .bins = summary.bins(),
                 .sealed_bins = summary.sealed_bins(),
                 .oversize_items = summary.oversize_items(),
                 .overruled_items = summary.overruled_items(),
                 .lower_bound = summary.lower_bound(),
                 .packed_size = GetWide(summary.packed_size()),
                 .oversize_size = GetWide(summary.oversize_size())};
  info.finished = summary.finished();
  return absl::OkStatus();
}

std::string EncodeRecord(Uid uid, std::int64_t position, const log::v1::Record& record) {
  return Encode(uid, position, record);
}

absl::Status DecodeRecord(Uid uid, std::int64_t position, std::string_view bytes,
                          log::v1::Record& record) {
  return Decode(uid, position, bytes, record)
             ? absl::OkStatus()
             : Damaged(fmt::format("record {} of the session's log", position));
}

std::string UidText(Uid uid) { return fmt::format("{:016x}", uid); }

absl::Status CheckUid(Uid uid, std::string_view expected) {
  if (expected.empty() || expected == UidText(uid)) return absl::OkStatus();
  return Error(absl::StatusCode::kFailedPrecondition, "SESSION_REPLACED",
               "the session's uid is not {}: it has been deleted and created again",
               Quote(expected));
}

}  // namespace ahpack
