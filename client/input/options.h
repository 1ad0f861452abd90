// What the user has said about an input. docs/input.md describes each choice.
#pragma once

#include <optional>
#include <string>

#include "ahpack/client/input/decimal.h"

namespace ahpack {

// The reason of an error that is the fault of the flags, not of the input.
inline constexpr const char* kUsageReason = "USAGE";

enum class InputFormat : std::uint8_t {
  kAuto,
  kList,
  kTable,
  kListing,
  kJsonLines,
  kJson,
  kCounted,
  kHistogram,
  kOrLibrary,
};

enum class Oversize : std::uint8_t { kReject, kOwnBin, kSkip, kSplit };

struct ItemOptions {
  // Each of these has a flag of about the same name.
  InputFormat format = InputFormat::kAuto;
  std::string column;
  std::string label_column;
  std::string count_column;
  std::string instance;
  std::string encoding;
  std::optional<bool> header;
  DecimalMark decimal_mark = DecimalMark::kUnknown;
  // Takes the place of one that the file states.
  std::optional<Decimal> capacity;
  std::optional<int> decimals;
  bool round_up = false;
  Decimal kerf;
  Decimal item_overhead;
  Decimal size_multiple;
  Oversize oversize = Oversize::kReject;
  std::optional<std::uint64_t> shuffle;
  bool sort = false;

  // For a pipe or `round_up`, without `decimals`: the places that the capacity was written with.
  int capacity_places = 0;
  // The places that the sizes in other flags need.
  int least_places = 0;
  bool capacity_has_unit = false;
  // Applies if neither `capacity` nor the file gives one.
  std::optional<Decimal> default_capacity;
  std::int64_t max_label_bytes = INT64_MAX;
  // Takes the names after a size and a tab as labels, unasked.
  bool wants_labels = false;
  // Lets an OR-Library file without `instance` open as its first.
  bool any_instance = false;
};

}  // namespace ahpack
