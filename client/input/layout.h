// The one step that guesses: from the flags and the first lines, how an input is laid out.
//
// It keeps three rules. A row that could be data is never dropped as a title. A label comes back
// exactly as it was, or is refused. A column is chosen unasked only when nothing else could be
// meant.
#pragma once

#include <string>
#include <vector>

#include "ahpack/client/input/cells.h"
#include "ahpack/client/input/lines.h"
#include "ahpack/client/input/options.h"

namespace ahpack {

// Where a row or a JSON record has each thing.
template <class Place>
struct Places {
  Place size{};
  std::optional<Place> label;
  std::optional<Place> count;
};

// All that a reader needs to know.
struct Layout {
  // Never kAuto.
  InputFormat format = InputFormat::kTable;
  // Whether the user named the format. Readers are then less suspicious.
  bool named = false;
  LineRules line_rules;

  // For a table, a listing or a histogram.
  std::int64_t first_line = 1;
  Dialect dialect;
  std::vector<std::string> header;  // Empty if there is none.
  size_t width = 0;
  Places<size_t> columns;
  // Whether the first rows left it open where a label starts or ends, so that the others must
  // agree.
  bool label_in_doubt = false;
  // Whether a histogram starts with a row count and a capacity.
  bool has_head = false;

  // For JSON. Nested keys are joined by points, and the empty key is the record itself.
  Places<std::string> keys;
  // Whether each record is a member of one object, and its name is its label.
  bool labelled_by_name = false;

  // What was decided without being asked, for the user.
  std::vector<std::string> notes;

  bool labelled() const { return columns.label || keys.label || labelled_by_name; }
  // One column with no header, which only its length tells from a counted file.
  bool bare_list() const { return format == InputFormat::kTable && width == 1 && header.empty(); }
};

// Only peeks. On a pipe it waits for no line after the first row, unless that row has two readings.
absl::StatusOr<Layout> DecideLayout(Lines& lines, const ItemOptions& options);

// By name, or by number from 1.
absl::StatusOr<size_t> FindColumn(const Layout& layout, const std::string& name);

}  // namespace ahpack
