// The forms that are numbers between white space: plain lists, and the field's benchmark files.
#pragma once

#include "ahpack/client/input/formats.h"

namespace ahpack {

absl::Status ReadList(Pass& pass);

// A count, a capacity, then that many sizes.
absl::Status ReadCounted(Pass& pass);

// A count of instances; then for each a name, "capacity count best", and the sizes. Lists all
// the instances, and emits the one that the pass names, or else the first.
absl::Status ReadOrLibrary(Pass& pass);

// Consumes the row count and the capacity above a histogram, if they are there.
absl::StatusOr<std::optional<std::int64_t>> ReadHistogramHead(Pass& pass);

absl::Status CheckStatedCount(const char* things, std::int64_t stated, std::int64_t found);

// Up to `count` lines that are not blank or comments, trimmed. Consumes none.
absl::StatusOr<std::vector<std::string_view>> FirstLines(Lines& lines, size_t count);

// How many words a line has, or 0 if any is not a number.
size_t CountNumbers(std::string_view text);

}  // namespace ahpack
