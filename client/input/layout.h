// Finds a table's delimiter and header from its first lines.
#pragma once

#include <string>
#include <vector>

#include "ahpack/client/input/lines.h"

namespace ahpack {

// As a delimiter: the line is one cell. A space stands for any run of spaces and tabs.
inline constexpr char kOneColumn = '\n';

// Splits a row as RFC 4180 does, and trims cells that have no quotes. False if a quote is open.
bool SplitCells(std::string_view text, char delimiter, std::vector<std::string>& cells);

// Ignores letter case, and takes spaces, hyphens and underscores for one another.
bool SameName(std::string_view a, std::string_view b);

// Whether a header is a usual one for sizes, such as "size" or "weight".
bool IsSizeName(std::string_view name);

struct LayoutHints {
  // A name that the header holds; or a column's number, which implies several; or empty.
  std::string column;
  // Whether the user has named the decimal mark, so that a lone "1,5" is one number.
  bool mark_given = false;
};

struct Layout {
  char delimiter = kOneColumn;
  std::vector<std::string> header;  // Empty if there is none.
};

// Consumes the titles and the header, and notes the text that it passes over.
absl::StatusOr<Layout> ReadLayout(Lines& lines, const LayoutHints& hints);

// "a", "b", "c", for a message.
std::string QuoteAll(const std::vector<std::string>& names);

}  // namespace ahpack
