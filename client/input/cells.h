// The cells of a row.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace ahpack {

// As a delimiter: the line is one cell.
inline constexpr char kOneColumn = '\n';

struct Dialect {
  enum class Quotes : std::uint8_t {
    // As RFC 4180 has them. A cell with text after its closing quote stays as it is.
    kAlways,
    // Only round a cell that a spreadsheet would have had to quote.
    kWhereNeeded,
    kNever,
  };

  // A space stands for any run of spaces and tabs, and knows no quotes.
  char delimiter = kOneColumn;
  Quotes quotes = Quotes::kAlways;
  // Whether the blanks round a cell are no part of it.
  bool padded = true;
  // The column that takes the rest of the line.
  std::optional<size_t> rest;
};

// False if a quote is open, so that the row may go on in the next line.
bool SplitCells(std::string_view text, const Dialect& dialect, std::vector<std::string>& cells);

// For a first look at a line: trimmed, and without the empty cells that spreadsheets add at its
// end.
std::vector<std::string> Cells(std::string_view text, char delimiter);

// Whether the line has several cells, even empty ones.
bool Divides(std::string_view text, char delimiter);

}  // namespace ahpack
