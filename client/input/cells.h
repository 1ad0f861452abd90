// The cells of a row, and the names of columns.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace ahpack {

// As a delimiter: the line is one cell. A space stands for any run of spaces and tabs.
inline constexpr char kOneColumn = '\n';

// Splits a row as RFC 4180 does, and trims cells that have no quotes. False if a quote is open.
bool SplitCells(std::string_view text, char delimiter, std::vector<std::string>& cells);

// Ignores letter case, and takes spaces, hyphens and underscores for one another.
bool SameName(std::string_view a, std::string_view b);

// "a", "b", "c", for a message.
std::string QuoteAll(const std::vector<std::string>& names);

}  // namespace ahpack
