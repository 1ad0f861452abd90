#include "ahpack/client/input/cells.h"

#include <algorithm>

#include "ahpack/client/input/lines.h"

namespace ahpack {
namespace {

enum class Quoting : std::uint8_t { kPlain, kQuoted, kOpen };

// If the first cell of `text` is in quotes, reads it and leaves `text` at the delimiter.
Quoting TakeQuoted(std::string_view& text, const Dialect& dialect, std::string& cell) {
  const bool always = dialect.quotes == Dialect::Quotes::kAlways;
  const size_t first = always ? text.find_first_not_of(' ') : 0;
  if (dialect.quotes == Dialect::Quotes::kNever || first >= text.size() || text[first] != '"')
    return Quoting::kPlain;
  std::string_view rest = text.substr(first + 1);
  for (;;) {
    const size_t quote = rest.find('"');
    cell += rest.substr(0, quote);
    if (quote == rest.npos) return always ? Quoting::kOpen : Quoting::kPlain;
    rest.remove_prefix(quote + 1);
    if (!rest.starts_with('"')) break;
    cell += '"';
    rest.remove_prefix(1);
  }
  const std::string_view after = rest.substr(0, rest.find(dialect.delimiter));
  // Two stray quotes would otherwise swallow the rows between them.
  if (!(always ? Trim(after) : after).empty())
    return cell.find_first_of("\r\n") == cell.npos ? Quoting::kPlain : Quoting::kOpen;
  if (!always && cell.find_first_of("\",\t") == cell.npos) return Quoting::kPlain;
  text = rest.substr(after.size());
  return Quoting::kQuoted;
}

void SplitAtBlanks(std::string_view text, const Dialect& dialect, std::vector<std::string>& cells) {
  while (!text.empty()) {
    if (cells.size() == dialect.rest) {
      cells.emplace_back(dialect.padded ? Trim(text) : text.substr(cells.empty() ? 0 : 1));
      return;
    }
    text.remove_prefix(std::min(text.find_first_not_of(" \t"), text.size()));
    const std::string_view word = text.substr(0, text.find_first_of(" \t"));
    if (!Trim(word).empty()) cells.emplace_back(word);
    text.remove_prefix(word.size());
  }
}

}  // namespace

bool SplitCells(std::string_view text, const Dialect& dialect, std::vector<std::string>& cells) {
  cells.clear();
  if (dialect.delimiter == ' ') {
    SplitAtBlanks(text, dialect, cells);
    return true;
  }
  for (;; text.remove_prefix(1)) {
    const bool takes_rest = cells.size() == dialect.rest;
    std::string& cell = cells.emplace_back();
    std::string_view after = text;
    const Quoting quoting = TakeQuoted(after, dialect, cell);
    if (quoting == Quoting::kOpen) return false;
    if (quoting == Quoting::kQuoted && (!takes_rest || after.empty())) {
      text = after;
    } else {
      const std::string_view plain =
          takes_rest ? text : text.substr(0, text.find(dialect.delimiter));
      cell = dialect.padded ? Trim(plain) : plain;
      text.remove_prefix(plain.size());
    }
    if (text.empty()) return true;
  }
}

std::vector<std::string> Cells(std::string_view text, char delimiter) {
  std::vector<std::string> cells;
  SplitCells(text, {delimiter}, cells);
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells;
}

bool Divides(std::string_view text, char delimiter) {
  std::vector<std::string> cells;
  SplitCells(text, {delimiter}, cells);
  return cells.size() > 1;
}

}  // namespace ahpack
