// JSON Lines: on each line an object, or a bare number.
#pragma once

#include "ahpack/client/input/formats.h"

namespace ahpack {

// Without a column, the size is the first object's only number.
absl::Status ReadJsonLines(Pass& pass);

}  // namespace ahpack
