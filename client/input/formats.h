// The forms that a file of items comes in. docs/command-line.md shows each.
#pragma once

#include <functional>
#include <optional>

#include "ahpack/client/input/decimal.h"
#include "ahpack/client/input/lines.h"

namespace ahpack {

enum class InputFormat : std::uint8_t {
  kAuto,
  kList,
  kTable,
  kJsonLines,
  kCounted,
  kHistogram,
  kOrLibrary,
};

// `count` equal items.
struct Entry {
  Decimal size;
  std::int64_t count = 1;
  std::string_view label;
  std::int64_t line = 0;
};

// One pass over an input.
struct Pass {
  Lines& lines;
  NumberReader numbers;
  // As the flags of the same names.
  std::string column;
  std::string label_column;
  std::string instance;
  // An error ends the pass, and gets the line's number.
  std::function<absl::Status(const Entry&)> on_entry;

  // Filled in by the formats that have them.
  std::optional<Decimal> capacity;
  std::vector<std::string> instances;
  // Whether the input is one column with no header, as a counted file is.
  bool bare_list = false;
  // Of the sizes so far, only to recognise a row of totals.
  std::int64_t emitted = 0;
  double rough_total = 0;

  // Tells the user that the sizes come from the only column of numbers. Refuses a column of ids.
  absl::Status Infer(const std::string& name) const;

  // Reads `size`, and passes the entry on.
  absl::Status Emit(std::string_view size, Entry entry);
};

// Goes by the first lines; on a pipe, by the first alone. A counted file is reported as a table,
// since only its length tells the two apart.
absl::StatusOr<InputFormat> DetectFormat(Lines& lines);

// `format` is not kAuto.
absl::Status ReadEntries(InputFormat format, Pass& pass);

}  // namespace ahpack
