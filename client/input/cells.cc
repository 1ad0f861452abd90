#include "ahpack/client/input/cells.h"

#include <absl/strings/ascii.h>

#include <algorithm>

#include "ahpack/client/input/lines.h"
#include "ahpack/core/base/text.h"

namespace ahpack {
namespace {

// Reads from after an opening quote, and leaves `text` after the closing one.
bool TakeQuoted(std::string_view& text, std::string& cell) {
  for (;;) {
    const size_t quote = text.find('"');
    cell += text.substr(0, quote);
    if (quote == std::string_view::npos) return false;
    text.remove_prefix(quote + 1);
    if (!text.starts_with('"')) return true;
    cell += '"';
    text.remove_prefix(1);
  }
}

}  // namespace

bool SplitCells(std::string_view text, char delimiter, std::vector<std::string>& cells) {
  cells.clear();
  if (delimiter == ' ') {
    for (const std::string_view word : Words(text)) cells.emplace_back(word);
    return true;
  }
  for (;;) {
    std::string& cell = cells.emplace_back();
    if (const size_t first = text.find_first_not_of(' ');
        first != std::string_view::npos && text[first] == '"') {
      text.remove_prefix(first + 1);
      if (!TakeQuoted(text, cell)) return false;
    }
    const size_t end = text.find(delimiter);
    const std::string_view rest = Trim(text.substr(0, end));
    // Two stray quotes would otherwise swallow the rows between them.
    if (!rest.empty() && cell.find('\n') != std::string::npos) return false;
    cell += rest;
    if (end == std::string_view::npos) return true;
    text.remove_prefix(end + 1);
  }
}

bool SameName(std::string_view a, std::string_view b) {
  const auto fold = [](char c) { return c == ' ' || c == '-' ? '_' : absl::ascii_tolower(c); };
  return std::ranges::equal(Trim(a), Trim(b), {}, fold, fold);
}

std::string QuoteAll(const std::vector<std::string>& names) {
  constexpr size_t kMostNames = 20;
  std::string list;
  for (size_t i = 0; i < std::min(names.size(), kMostNames); ++i)
    list += (i == 0 ? "" : ", ") + Quote(names[i]);
  return names.size() > kMostNames ? list + " and more" : list;
}

}  // namespace ahpack
