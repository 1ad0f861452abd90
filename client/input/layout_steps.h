// The parts of DecideLayout. Each peeks at the lines, and fills in more of the layout.
#pragma once

#include "ahpack/client/input/layout.h"

namespace ahpack {

// The most rows that a decision goes by.
inline size_t SampleSize(const Lines& lines) { return lines.is_pipe() ? 1 : 100; }

// In order of trust: a comma is the likeliest to be part of a cell.
inline constexpr std::string_view kDelimiters = "\t;|,";

// layout_listing.cc

// Whether the records end with zero bytes.
bool EndsWithZeros(std::string_view opening, const ItemOptions& options);
// Whether the rows are plainly a size, a space and a name.
absl::StatusOr<bool> IsSpaceListing(Lines& lines, const ItemOptions& options);
// Such as "total 8", with which `ls` starts.
bool IsBlockCount(std::string_view text);
// Sets the quotes of a table that has no header.
absl::Status DecideQuotes(Lines& lines, Layout& layout);
// Once the columns are known: where a label starts and ends, and which bytes it may hold.
absl::Status DecideLabels(Lines& lines, Layout& layout);

// layout_header.cc

// Sets the delimiter, the header and the first line of data, at or after `first_line`.
absl::Status FindHeader(Lines& lines, const ItemOptions& options, Layout& layout);
// Once the columns are known: makes sure that no line above the data could be data, and notes them.
absl::Status CheckTitles(Lines& lines, const ItemOptions& options, size_t from, Layout& layout);

// layout_columns.cc

// Sets the width and the columns.
absl::Status ChooseColumns(Lines& lines, const ItemOptions& options, Layout& layout);
// Notes that `name` holds the sizes; or refuses it, if its numbers measure nothing.
absl::Status AcceptUnasked(const std::string& name, Layout& layout);
// Notes a column or key that looks like a count and is not used.
void NoteUnusedCount(const std::string& name, Layout& layout);
// Refuses a --column such as "tokens,images".
absl::Status CheckOneDimension(const std::string& name, const std::vector<std::string>& header);
absl::Status NoSuchColumn(const std::string& name, const std::vector<std::string>& header);

// layout_json.cc

absl::StatusOr<bool> IsJson(Lines& lines);
// Sets the format, if it is not named, and the keys.
absl::Status DecideJson(Lines& lines, const ItemOptions& options, Layout& layout);

}  // namespace ahpack
