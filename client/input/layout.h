// Finds a table's delimiter and header from its first lines.
#pragma once

#include <string>
#include <vector>

#include "ahpack/client/input/cells.h"
#include "ahpack/client/input/decimal.h"
#include "ahpack/client/input/lines.h"

namespace ahpack {

// Whether a header is a usual one for sizes, such as "size" or "weight".
bool IsSizeName(std::string_view name);

struct LayoutHints {
  // A name that the header holds; or a column's number, which implies several; or empty.
  std::string column;
  // Once the mark is known, a line such as "1,5" is one number.
  DecimalMark mark = DecimalMark::kUnknown;
};

struct Layout {
  char delimiter = kOneColumn;
  std::vector<std::string> header;  // Empty if there is none.
};

// Consumes the titles and the header, and notes the text that it passes over.
absl::StatusOr<Layout> ReadLayout(Lines& lines, const LayoutHints& hints);

}  // namespace ahpack
