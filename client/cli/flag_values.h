// Reads the values of flags. An error names the flag, and is wrong usage.
#pragma once

#include "ahpack/client/input/decimal.h"
#include "ahpack/core/base/rational.h"

namespace ahpack::cli {

// Marks an error as wrong usage, which has an exit status of its own.
absl::Status AsUsage(const absl::Status& status);

// Absent if `text` is empty.
absl::StatusOr<std::optional<Rational>> NumberFlag(const char* flag, const std::string& text);

// The rest give 0 if `text` is empty.

// Such as 2.5, 10MiB or 4.7GB. `mark` describes the file, and settles a comma here too.
absl::StatusOr<Decimal> SizeFlag(std::string_view flag, std::string_view text, DecimalMark mark);
absl::StatusOr<std::int64_t> CountFlag(std::string_view flag, std::string_view text);
// In microseconds, from such as 500ms, 1.5s or 1h30m.
absl::StatusOr<std::int64_t> DurationFlag(std::string_view flag, std::string_view text);

// In the largest unit that divides it, as DurationFlag reads it.
std::string DurationText(std::int64_t micros);

}  // namespace ahpack::cli
