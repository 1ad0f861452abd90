// A first pass over a file. It checks every row, and settles the two things that only the whole
// file shows: its decimal mark, and whether a list starts with a count and a capacity.
#pragma once

#include <array>

#include "ahpack/client/input/readers.h"

namespace ahpack {

struct Survey {
  std::int64_t count = 0;
  Entry finest;
  Decimal largest;
  // The first two sizes and the largest after them.
  std::array<Decimal, 3> opening;
  DecimalMark mark = DecimalMark::kUnknown;
  std::optional<Decimal> capacity;
  std::vector<std::string> instances;
  std::vector<std::string> notes;

  void Add(const Entry& entry);
  // For a bare list.
  bool MayBeCounted() const;
};

// `check` sees each entry. May change the format in `layout`.
absl::StatusOr<Survey> SurveyFile(Input& input, const ItemOptions& options, Layout& layout,
                                  const std::function<absl::Status(const Entry&)>& check);

// The note for text that was not UTF-8.
inline constexpr const char* kGuessedEncoding =
    "text that is not UTF-8 is read as Windows-1252 (--encoding)";

}  // namespace ahpack
