#include "ahpack/client/input/scale.h"

#include <algorithm>

#include "ahpack/core/base/status.h"
#include "ahpack/core/packing/policy.h"

namespace ahpack {

absl::StatusOr<Scale> Scale::Create(const ItemOptions& options, const Decimal& capacity,
                                    const Entry& finest) {
  Scale scale;
  const int places = scale.places_ = options.decimals.value_or(
      std::max({capacity.places, finest.size.places, options.least_places}));
  if (capacity.places > places)
    return Invalid("the capacity {} has more than {} decimal places", capacity.ToString(), places);
  const std::int64_t room = capacity.Scale(places).value_or(INT64_MAX);
  if (room == 0) return Invalid("the capacity must be above 0");
  if (room > kMaxCapacity) {
    if (places == 0) return Invalid("the capacity {} is above 2^53 - 1", capacity.ToString());
    const absl::Status error = Invalid(
        "with {} decimal places the capacity {} is above 2^53 - 1 units; give fewer with "
        "--decimals, and --round-up",
        places, capacity.ToString());
    return finest.line > 0 ? AtLine(finest.line, error) : error;
  }
  const auto in_units = [&](const char* flag, const Decimal& size,
                            std::int64_t most) -> absl::StatusOr<std::int64_t> {
    if (const auto units = size.Scale(places); units && *units <= most) return *units;
    return Error(absl::StatusCode::kInvalidArgument, kUsageReason, "{} is {}; it must {}", flag,
                 size.ToString(),
                 size.places > places ? fmt::format("have at most {} decimal places", places)
                                      : "leave room in a bin of " + capacity.ToString());
  };
  AHPACK_ASSIGN(scale.kerf_, in_units("--kerf", options.kerf, std::min(room, kMaxCapacity - room)));
  AHPACK_ASSIGN(const std::int64_t overhead,
                in_units("--item-overhead", options.item_overhead, room - 1));
  AHPACK_ASSIGN(scale.limits_.size_multiple,
                in_units("--size-multiple", options.size_multiple, room - overhead));
  scale.limits_.item_overhead = overhead + scale.kerf_;
  scale.capacity_ = room + scale.kerf_;
  scale.oversize_ = options.oversize;
  return scale;
}

absl::StatusOr<Pieces> Scale::Cut(const Decimal& size) const {
  if (size.places > places_) {
    return Invalid(
        "the size {} is finer than {} decimal places; give --round-up, or give a new session more "
        "with --decimals",
        size.ToString(), places_);
  }
  const std::optional<std::int64_t> units = size.Scale(places_);
  const std::int64_t largest = limits_.LargestWithin(capacity_);
  if (units && *units <= largest) return Pieces{*units};
  if (oversize_ == Oversize::kSkip) return Pieces{.whole = 0};
  if (oversize_ == Oversize::kReject) {
    const std::string capacity = InUnits(capacity_ - kerf_, places_);
    return Invalid("the size {} is above {}; --oversize takes own-bin, skip or split",
                   size.ToString(),
                   largest == capacity_ - kerf_ ? "the capacity " + capacity
                                                : fmt::format("{}, the most that fits a bin of {}",
                                                              InUnits(largest, places_), capacity));
  }
  if (!units) return Invalid("the size {} is too large", size.ToString());
  if (oversize_ == Oversize::kOwnBin) return Pieces{*units};
  return Pieces{largest, *units / largest, *units % largest};
}

}  // namespace ahpack
