// Reads the items of an input whose layout is decided. Nothing here guesses.
#pragma once

#include <functional>
#include <optional>

#include "ahpack/client/input/layout.h"

namespace ahpack {

// `count` equal items.
struct Entry {
  Decimal size;
  std::int64_t count = 1;
  std::string_view label;
  std::int64_t line = 0;
};

// One pass over an input.
struct Pass {
  const Layout& layout;
  const ItemOptions& options;
  LineCursor lines;
  NumberReader numbers;
  // An error ends the pass, and gets the line's number.
  std::function<absl::Status(const Entry&)> on_entry;

  // Filled in by the formats that have them.
  std::optional<Decimal> capacity;
  std::vector<std::string> instances;
  std::vector<std::string> notes;

  // Rounds up, if the options say so.
  absl::StatusOr<Decimal> ReadSize(std::string_view text, NumberReader& reader) const;
  // Reads `size`, and passes the entry on.
  absl::Status Emit(std::string_view size, Entry entry);
};

absl::Status ReadEntries(Pass& pass);

}  // namespace ahpack
