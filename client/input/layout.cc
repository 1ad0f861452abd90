#include "ahpack/client/input/layout.h"

#include <absl/strings/ascii.h>

#include <algorithm>
#include <array>

#include "ahpack/core/base/status.h"
#include "ahpack/core/base/text.h"

namespace ahpack {
namespace {

// In order of trust: a comma is the likeliest to be part of a cell.
constexpr std::string_view kDelimiters = "\t;|,";
constexpr size_t kMostTitleLines = 50;

// Without the empty cells at the end, which spreadsheets add.
std::vector<std::string> Cells(std::string_view text, char delimiter) {
  std::vector<std::string> cells;
  SplitCells(text, delimiter, cells);
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells;
}

bool Divides(std::string_view text, char delimiter) {
  std::vector<std::string> cells;
  SplitCells(text, delimiter, cells);
  return cells.size() > 1;
}

// A number, or what programs and spreadsheets write for a missing one.
bool IsValue(std::string_view cell) {
  for (const char* missing : {"nan", "inf", "infinity", "null", "none", "n/a", "na", "#n/a"}) {
    if (SameName(cell, missing)) return true;
  }
  return IsNumber(cell) || (cell.starts_with('#') && (cell.ends_with('!') || cell.ends_with('?')));
}

// Includes a mistyped or missing size, which must not pass for a header.
bool LooksLikeData(std::string_view text) {
  if (IsBlankOrComment(text)) return false;
  const std::vector<std::string_view> words = Words(text);
  if (std::ranges::all_of(words, IsValue)) return true;
  const auto first =
      words[0].substr(std::min(words[0].find_first_not_of("+-.$\""), words[0].size()));
  if (IsDigits(first.substr(0, 1)) &&
      (words.size() == 1 || (words.size() == 2 && words[1].size() <= 3)))
    return true;
  return std::ranges::any_of(kDelimiters,
                             [&](char d) { return std::ranges::any_of(Cells(text, d), IsValue); });
}

class LayoutFinder {
 public:
  LayoutFinder(Lines& lines, const LayoutHints& hints) : lines_(lines), hints_(hints) {}

  absl::StatusOr<Layout> Find() {
    AHPACK_ASSIGN(const Line* first, lines_.Peek(0));
    if (first == nullptr) return Layout();
    // Excel's way to declare the delimiter.
    if (first->text.size() == 5 && first->text.starts_with("sep=")) {
      delimiters_ = first->text.substr(4);
      AHPACK_TRY(lines_.Next().status());
    }
    return hints_.column.empty() || IsDigits(hints_.column) ? ByFirstRow() : ByName();
  }

 private:
  char DelimiterOf(std::string_view text) const {
    for (const char delimiter : delimiters_) {
      if (Divides(text, delimiter)) return delimiter;
    }
    // Spaces divide text from numbers only where the user speaks of columns.
    const auto words = Words(text);
    const auto numbers = std::ranges::count_if(words, IsNumber);
    const bool divided = hints_.column.empty() ? numbers == std::ssize(words) : numbers > 0;
    return words.size() > 1 && divided ? ' ' : kOneColumn;
  }

  absl::StatusOr<Layout> ByName() {
    const auto is_wanted = [&](const std::string& cell) { return SameName(cell, hints_.column); };
    std::vector<std::string> widest;
    for (size_t i = 0; i < kMostTitleLines; ++i) {
      AHPACK_ASSIGN(const Line* line, lines_.Peek(i));
      if (line == nullptr) break;
      const char likely = DelimiterOf(line->text);
      const bool is_data = LooksLikeData(line->text);
      for (const char delimiter : likely + delimiters_ + (likely == kOneColumn ? " " : "")) {
        const std::vector<std::string> cells = Cells(line->text, delimiter);
        if (!std::ranges::any_of(cells, is_wanted)) continue;
        if (delimiter == ' ') {
          // A title may hold the name as a word.
          AHPACK_ASSIGN(const Line* next, lines_.Peek(i + 1));
          if (next == nullptr || DelimiterOf(next->text) != ' ') continue;
        }
        return Take(i, {delimiter, cells});
      }
      if (is_data && lines_.is_pipe()) break;
      if (!is_data && likely != ' ' && Cells(line->text, likely).size() >= widest.size())
        widest = Cells(line->text, likely);
    }
    return Invalid("there is no column {}; {}", Quote(hints_.column),
                   widest.empty() ? "there is no header" : "the columns are " + QuoteAll(widest));
  }

  absl::StatusOr<Layout> ByFirstRow() {
    std::vector<const Line*> above;
    const Line* row = nullptr;
    while (above.size() < kMostTitleLines) {
      AHPACK_ASSIGN(row, lines_.Peek(above.size()));
      if (row == nullptr) break;
      if (LooksLikeData(row->text) ||
          (!IsBlankOrComment(row->text) && DelimiterOf(row->text) == ' ')) {
        AHPACK_ASSIGN(const bool is_title, IsTitleWithNumber(*row, above.size()));
        if (!is_title) break;
      }
      above.push_back(std::exchange(row, nullptr));
    }
    // With no number in sight, a header is a line with columns or a name for sizes.
    if (row == nullptr) return WithoutNumbers(above);

    std::vector<size_t> fitting;
    for (size_t i = 0; i < above.size(); ++i) {
      const Layout layout = AsHeader(above[i]->text, row->text);
      if (layout.header.empty()) continue;
      if (std::ranges::any_of(layout.header, IsSizeName)) return Take(i, layout);
      // An empty row or a comment sets a title apart.
      if (i > 0 && (IsBlankOrComment(above[i - 1]->text) ||
                    Cells(above[i - 1]->text, layout.delimiter).empty()))
        fitting.clear();
      fitting.push_back(i);
    }
    if (fitting.size() > 1) {
      return Invalid("line {} or line {} may be the header; name the sizes' column with --column",
                     above[fitting[0]]->number, above[fitting[1]]->number);
    }
    if (fitting.empty() && !above.empty()) {
      // A header still, if the row is too long for it. The row then gets an error.
      const char delimiter = DelimiterOf(row->text);
      const std::vector<std::string> cells = Cells(above.back()->text, delimiter);
      if (delimiter != ' ' && cells.size() > 1) return Take(above.size() - 1, {delimiter, cells});
    }
    if (fitting.empty()) return WithoutHeader(above.size(), *row);
    return Take(fitting[0], AsHeader(above[fitting[0]]->text, row->text));
  }

  // Such as "Orders, 2026", above a line that is plainly the header. A pipe cannot wait for that.
  absl::StatusOr<bool> IsTitleWithNumber(const Line& line, size_t index) {
    if (lines_.is_pipe() || std::ranges::none_of(line.text, absl::ascii_isalpha)) return false;
    for (size_t i = index + 1; i < kMostTitleLines; ++i) {
      AHPACK_ASSIGN(const Line* next, lines_.Peek(i));
      if (next == nullptr || LooksLikeData(next->text)) break;
      if (std::ranges::any_of(Cells(next->text, DelimiterOf(next->text)), IsSizeName)) return true;
    }
    return false;
  }

  // Has no header if `text` cannot head `row`.
  Layout AsHeader(std::string_view text, std::string_view row) const {
    if (hints_.mark == DecimalMark::kComma && IsNumber(Trim(row)) && !IsBlankOrComment(text))
      return {kOneColumn, {std::string(Trim(text))}};
    Layout layout{DelimiterOf(text)};
    if (layout.delimiter == kOneColumn && DelimiterOf(row) == ' ' && Words(text).size() > 1)
      layout.delimiter = ' ';
    layout.header = Cells(text, layout.delimiter);
    const bool fits =
        layout.delimiter == kOneColumn
            ? !IsBlankOrComment(text) && (DelimiterOf(row) == kOneColumn ||
                                          (IsSizeName(Trim(text)) && IsNumber(Trim(row))))
            : Divides(row, layout.delimiter) &&
                  (Cells(row, layout.delimiter).size() <= layout.header.size() ||
                   std::ranges::any_of(layout.header, IsSizeName));
    return fits ? layout : Layout();
  }

  absl::StatusOr<Layout> WithoutNumbers(const std::vector<const Line*>& lines) {
    for (size_t i = 0; i < lines.size(); ++i) {
      const char delimiter = DelimiterOf(lines[i]->text);
      const std::vector<std::string> cells = Cells(lines[i]->text, delimiter);
      if (cells.size() > 1 || std::ranges::any_of(cells, IsSizeName))
        return Take(i, {delimiter, cells});
    }
    return Layout();
  }

  absl::StatusOr<Layout> WithoutHeader(size_t titles, const Line& row) {
    Layout layout{DelimiterOf(row.text)};
    if (layout.delimiter == ',' && hints_.column.empty() && IsNumber(Trim(row.text)) &&
        Cells(row.text, ',').size() > 1) {
      if (hints_.mark == DecimalMark::kUnknown) {
        return AtLine(row.number,
                      Invalid("{} is ambiguous; give --column for a table, --decimal-mark comma "
                              "for decimals, or --decimal-mark point for thousands",
                              Quote(row.text)));
      }
      layout.delimiter = kOneColumn;
    }
    return Take(titles, layout);
  }

  absl::StatusOr<Layout> Take(size_t titles, Layout layout) {
    for (size_t i = 0; i < titles + (layout.header.empty() ? 0 : 1); ++i) {
      AHPACK_ASSIGN(const Line* line, lines_.Next());
      const bool expected = i == titles && (layout.header.size() > 1 || !hints_.column.empty() ||
                                            IsSizeName(layout.header[0]));
      if (expected || IsBlankOrComment(line->text) || Cells(line->text, layout.delimiter).empty())
        continue;
      lines_.Note(
          fmt::format("line {} is skipped as a heading: {}", line->number, Quote(line->text)));
    }
    return layout;
  }

  Lines& lines_;
  const LayoutHints& hints_;
  std::string delimiters_{kDelimiters};
};

}  // namespace

bool IsSizeName(std::string_view name) {
  constexpr std::array kNames = {"size", "sizes", "length", "lengths", "weight", "weights"};
  return std::ranges::any_of(kNames, [&](const char* known) { return SameName(name, known); });
}

absl::StatusOr<Layout> ReadLayout(Lines& lines, const LayoutHints& hints) {
  return LayoutFinder(lines, hints).Find();
}

}  // namespace ahpack
