// The forms that are numbers between white space: plain lists, and the field's benchmark files.
#pragma once

#include "ahpack/client/input/readers.h"

namespace ahpack {

absl::Status ReadList(Pass& pass);

// A count, a capacity, then that many sizes.
absl::Status ReadCounted(Pass& pass);

// A count of instances; then for each a name, "capacity count best", and the sizes. Lists all
// the instances, and emits the one that the options name, or else the first.
absl::Status ReadOrLibrary(Pass& pass);

// Consumes the row count and the capacity above a histogram, and returns the count.
absl::StatusOr<std::int64_t> ReadHistogramHead(Pass& pass);

absl::Status CheckStatedCount(const char* things, std::int64_t stated, std::int64_t found);

}  // namespace ahpack
