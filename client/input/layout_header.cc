// Tells a table's titles and header from its data, and finds its delimiter.
#include <absl/strings/ascii.h>

#include <algorithm>

#include "ahpack/client/input/layout_steps.h"
#include "ahpack/client/input/names.h"
#include "ahpack/core/base/status.h"
#include "ahpack/core/base/text.h"

namespace ahpack {
namespace {

constexpr size_t kMostTitleLines = 50;

// A size, or what programs and spreadsheets write for a missing one.
bool IsValue(std::string_view cell) {
  return IsOneOf(cell, {"nan", "inf", "infinity", "null", "none", "n/a", "na", "#n/a"}) ||
         IsSize(cell) || (cell.starts_with('#') && (cell.ends_with('!') || cell.ends_with('?')));
}

bool StartsWithDigit(std::string_view text) {
  for (const std::string_view sign : {"€", "£"}) {
    if (text.starts_with(sign)) text.remove_prefix(sign.size());
  }
  if (text.substr(0, 3) >= "０" && text.substr(0, 3) <= "９") return true;
  return IsDigits(text.substr(std::min(text.find_first_not_of("+-.$~<>\"'"), text.size()), 1));
}

// Whether a cell in the sizes' column may be a size, even a mistyped or a missing one.
bool MayBeSize(std::string_view cell) {
  return IsValue(cell) || StartsWithDigit(cell) || IsOneOf(cell, {"", "-", "?", "tbd", "unknown"});
}

// Includes a mistyped or missing size, which must not pass for a header.
bool LooksLikeData(std::string_view text) {
  if (IsBlankOrComment(text)) return false;
  const std::vector<std::string_view> words = Words(text);
  if (std::ranges::all_of(words, IsValue) || Trim(text) == "\"\"") return true;
  if (StartsWithDigit(words[0]) &&
      (words.size() == 1 || (words.size() == 2 && words[1].size() <= 3)))
    return true;
  return std::ranges::any_of(kDelimiters,
                             [&](char d) { return std::ranges::any_of(Cells(text, d), IsValue); });
}

// ",0,1": pandas' index, and the names that it gives to columns that have none.
bool IsPandasHeader(const std::vector<std::string>& cells) {
  for (size_t i = 1; i < cells.size(); ++i) {
    if (cells[i] != std::to_string(i - 1)) return false;
  }
  return cells.size() > 1 && cells[0].empty();
}

struct Heading {
  // The header; or the first row, if `names` is empty. Null if there is neither.
  const Line* line = nullptr;
  char delimiter = kOneColumn;
  std::vector<std::string> names;
};

class HeaderFinder {
 public:
  HeaderFinder(Lines& lines, const ItemOptions& options, const Layout& layout)
      : lines_(lines), options_(options), from_(layout.first_line - 1), column_(options.column) {
    if (column_.empty() && layout.format == InputFormat::kHistogram) column_ = "1";
  }

  absl::StatusOr<Heading> Find() {
    AHPACK_ASSIGN(const Line* first, Peek(0));
    // Excel's way to declare the delimiter.
    if (first != nullptr && first->text.size() == 5 && first->text.starts_with("sep=")) {
      delimiters_ = first->text.substr(4);
      ++from_;
    }
    AHPACK_ASSIGN(const auto rows, FirstLines(lines_, 1, from_));
    if (rows.empty()) return Heading();
    const bool by_name = !column_.empty() && !IsDigits(column_);
    if (options_.header == false) {
      if (by_name) return NoSuchColumn(column_, {});
      return WithoutHeader(*rows[0]);
    }
    if (column_.empty() && !options_.label_column.empty() && !IsDigits(options_.label_column)) {
      // The labels' name finds the header as well.
      column_ = options_.label_column;
      if (absl::StatusOr<Heading> heading = ByName(); heading.ok()) return heading;
      column_.clear();
    }
    return by_name ? ByName() : ByFirstRow();
  }

  size_t from() const { return from_; }

 private:
  absl::StatusOr<const Line*> Peek(size_t index) {
    return LineCursor(lines_, from_ + index).Next();
  }

  char DelimiterOf(std::string_view text) const {
    const auto words = Words(text);
    // A comma in a name does not make a table of `ls -l`.
    const size_t wanted = IsDigits(column_) && column_.size() < 6 ? std::stoul(column_) : 0;
    const bool by_spaces = wanted > 2 && wanted <= words.size() && IsSize(words[wanted - 1]);
    // The size settles it in such as "12,a;b".
    for (const char delimiter : wanted == 1 ? delimiters_ : "") {
      const std::string_view first = text.substr(0, text.find(delimiter));
      if (first != text && IsSize(Trim(first)) && !Trim(first).ends_with(',')) return delimiter;
    }
    for (const char delimiter : delimiters_) {
      if (Divides(text, delimiter) && (!by_spaces || Split(text, delimiter).size() >= wanted))
        return delimiter;
    }
    // Spaces divide text from one number only where the user speaks of columns.
    const auto numbers = std::ranges::count_if(words, IsSize);
    const bool divided = column_.empty() ? numbers == std::ssize(words) : numbers > 0;
    return words.size() > 1 && divided && !IsSize(Trim(text)) ? ' ' : kOneColumn;
  }

  Heading AsHeader(const Line& line, char delimiter) const {
    return {&line, delimiter, Cells(line.text, delimiter)};
  }

  absl::StatusOr<Heading> ByName() {
    const auto is_wanted = [&](const std::string& cell) { return SameName(cell, column_); };
    std::vector<std::string> widest;
    for (size_t i = 0; i < kMostTitleLines; ++i) {
      AHPACK_ASSIGN(const Line* line, Peek(i));
      if (line == nullptr) break;
      const char likely = DelimiterOf(line->text);
      const bool is_data = LooksLikeData(line->text);
      for (const char delimiter : likely + delimiters_ + (likely == kOneColumn ? " " : "")) {
        Heading heading = AsHeader(*line, delimiter);
        if (!std::ranges::any_of(heading.names, is_wanted)) continue;
        // "tokens,images" is two names, where "Weight, kg" may be one.
        if (heading.names.size() == 1 && likely != delimiter &&
            options_.decimal_mark != DecimalMark::kComma &&
            column_.find(std::string{likely, ' '}) == column_.npos) {
          continue;
        }
        if (delimiter == ' ') {
          // A title may hold the name as a word.
          AHPACK_ASSIGN(const Line* next, Peek(i + 1));
          if (next == nullptr || DelimiterOf(next->text) != ' ') continue;
        }
        return heading;
      }
      if (is_data && lines_.is_pipe()) break;
      if (!is_data && likely != ' ' && Cells(line->text, likely).size() >= widest.size())
        widest = Cells(line->text, likely);
    }
    return NoSuchColumn(column_, widest);
  }

  absl::StatusOr<Heading> ByFirstRow() {
    std::vector<const Line*> above;
    const Line* row = nullptr;
    while (above.size() < kMostTitleLines) {
      AHPACK_ASSIGN(row, Peek(above.size()));
      if (row == nullptr) break;
      AHPACK_ASSIGN(const bool is_row, IsRow(*row, above.size()));
      if (is_row) break;
      above.push_back(std::exchange(row, nullptr));
    }
    if (row == nullptr) return WithoutNumbers(above);
    Heading itself = AsHeader(*row, DelimiterOf(row->text));
    if (IsPandasHeader(itself.names)) return itself;

    std::vector<Heading> fitting;
    for (size_t i = 0; i < above.size(); ++i) {
      Heading heading = HeaderOver(*above[i], row->text);
      if (heading.names.empty()) continue;
      if (std::ranges::any_of(heading.names, IsSizeName)) return heading;
      // An empty row or a comment sets a title apart.
      if (i > 0 && (IsBlankOrComment(above[i - 1]->text) ||
                    Cells(above[i - 1]->text, heading.delimiter).empty()))
        fitting.clear();
      fitting.push_back(heading);
    }
    if (fitting.size() > 1) {
      return Invalid("line {} or line {} may be the header; name the sizes' column with --column",
                     fitting[0].line->number, fitting[1].line->number);
    }
    if (!fitting.empty()) return fitting[0];
    if (!above.empty() && itself.delimiter != ' ') {
      // A header still, if the row is too long for it. The row then gets an error.
      Heading last = AsHeader(*above.back(), itself.delimiter);
      if (last.names.size() > 1) return last;
      if (options_.header == true && Divides(last.line->text, last.delimiter))
        return Heading{last.line, last.delimiter, std::vector<std::string>(itself.names.size())};
    }
    return options_.header == true ? itself : WithoutHeader(*row);
  }

  absl::StatusOr<bool> IsRow(const Line& line, size_t index) {
    if (IsBlankOrComment(line.text)) return false;
    if (IsBlockCount(line.text) && IsDigits(column_) && column_ != "2") return false;
    if (!LooksLikeData(line.text) && DelimiterOf(line.text) != ' ') return false;
    // A title such as "Orders, 2026" stands above a plain header. A pipe cannot wait for that.
    if (lines_.is_pipe() || std::ranges::none_of(line.text, absl::ascii_isalpha)) return true;
    for (size_t i = index + 1; i < kMostTitleLines; ++i) {
      AHPACK_ASSIGN(const Line* next, Peek(i));
      if (next == nullptr || LooksLikeData(next->text)) break;
      if (std::ranges::any_of(Cells(next->text, DelimiterOf(next->text)), IsSizeName)) return false;
    }
    return true;
  }

  // Has no names if `line` cannot head `row`.
  Heading HeaderOver(const Line& line, std::string_view row) const {
    const std::string_view text = line.text;
    if (IsBlockCount(text)) return {};
    if (options_.decimal_mark == DecimalMark::kComma && IsNumber(Trim(row)) &&
        !IsBlankOrComment(text))
      return {&line, kOneColumn, {std::string(Trim(text))}};
    char delimiter = DelimiterOf(text);
    if (delimiter == kOneColumn && DelimiterOf(row) == ' ' && Words(text).size() > 1)
      delimiter = ' ';
    const Heading heading = AsHeader(line, delimiter);
    const bool fits =
        delimiter == kOneColumn
            ? !IsBlankOrComment(text) && (DelimiterOf(row) == kOneColumn ||
                                          (IsSizeName(Trim(text)) && IsNumber(Trim(row))))
            : Divides(row, delimiter) && (Cells(row, delimiter).size() <= heading.names.size() ||
                                          std::ranges::any_of(heading.names, IsSizeName));
    return fits ? heading : Heading();
  }

  // With no number in sight, a header is a line with columns or a name for sizes.
  Heading WithoutNumbers(const std::vector<const Line*>& lines) const {
    for (const Line* line : lines) {
      Heading heading = AsHeader(*line, DelimiterOf(line->text));
      if (heading.names.size() > 1 || std::ranges::any_of(heading.names, IsSizeName) ||
          (options_.header == true && !heading.names.empty()))
        return heading;
    }
    return {};
  }

  absl::StatusOr<Heading> WithoutHeader(const Line& row) const {
    const char delimiter = DelimiterOf(row.text);
    if (delimiter != ',' || !column_.empty() || !IsSize(Trim(row.text)) ||
        Cells(row.text, ',').size() < 2)
      return Heading{&row, delimiter};
    if (options_.decimal_mark != DecimalMark::kUnknown) return Heading{&row, kOneColumn};
    return AtLine(row.number,
                  Invalid("{} is ambiguous; give --column for a table, --decimal-mark comma "
                          "for decimals, or --decimal-mark point for thousands",
                          Quote(row.text)));
  }

  Lines& lines_;
  const ItemOptions& options_;
  size_t from_;
  std::string column_;
  std::string delimiters_{kDelimiters};
};

// Whether a line above the data has the shape of a row.
bool CouldBeRow(std::string_view text, const Layout& layout) {
  std::vector<std::string> cells;
  const Dialect dialect{layout.dialect.delimiter, Dialect::Quotes::kAlways, layout.header.empty()};
  SplitCells(text, dialect, cells);
  if (layout.columns.size >= cells.size() || IsBlockCount(text)) return false;
  const std::string& size = cells[layout.columns.size];
  if (layout.header.empty()) return MayBeSize(size) && (cells.size() > 1 || layout.width == 1);
  return IsSize(size) && Cells(text, dialect.delimiter).size() == layout.width;
}

}  // namespace

absl::Status FindHeader(Lines& lines, const ItemOptions& options, Layout& layout) {
  HeaderFinder finder(lines, options, layout);
  AHPACK_ASSIGN(Heading heading, finder.Find());
  if (heading.line != nullptr && heading.line->text.starts_with("{\"") &&
      heading.line->text.ends_with('}') && !layout.named) {
    return Invalid("line 1 is not JSON, and line {} is; remove what stands above it",
                   heading.line->number);
  }
  layout.dialect.delimiter = heading.delimiter;
  layout.first_line = heading.line == nullptr
                          ? static_cast<std::int64_t>(finder.from()) + 1
                          : heading.line->number + (heading.names.empty() ? 0 : 1);
  layout.header = std::move(heading.names);
  return absl::OkStatus();
}

absl::Status CheckTitles(Lines& lines, const ItemOptions& options, size_t from, Layout& layout) {
  const bool has_header = !layout.header.empty();
  const bool by_name = !options.column.empty() && !IsDigits(options.column);
  const auto doubt = [](const Line& line) {
    return AtLine(line.number, Invalid("{} may be a row or a heading; give --no-header or --header",
                                       Quote(line.text)));
  };
  std::vector<const Line*> titles;
  for (auto index = static_cast<std::int64_t>(from); index + 1 < layout.first_line; ++index) {
    AHPACK_ASSIGN(titles.emplace_back(), lines.Peek(index));
  }
  // An empty row sets the titles before it apart from a header.
  bool apart = false;
  std::vector<std::string> notes;
  for (auto at = titles.rbegin(); at != titles.rend(); ++at) {
    const Line& line = **at;
    const std::vector<std::string> cells = Cells(line.text, layout.dialect.delimiter);
    if (has_header && at == titles.rbegin()) {
      const std::string& name = layout.header[layout.columns.size];
      // Such as "about 12".
      const bool holds_size = layout.header.size() > 1 && !IsMeasureName(name) &&
                              std::ranges::any_of(Words(name), IsSize);
      if (!options.header && !by_name && (MayBeSize(name) || holds_size) && !IsPandasHeader(cells))
        return doubt(line);
      if (layout.header.size() > 1 || !options.column.empty() || IsSizeName(name)) continue;
    } else if (IsBlankOrComment(line.text) || cells.empty() || line.text.starts_with("sep=")) {
      apart = has_header;
      continue;
    } else if (!options.header && !apart && CouldBeRow(line.text, layout)) {
      if (has_header || !IsSize(cells[std::min(layout.columns.size, cells.size() - 1)]))
        return doubt(line);
      layout.first_line = line.number;
      notes.clear();
      continue;
    }
    notes.push_back(
        fmt::format("line {} is skipped as a heading: {}", line.number, Quote(line.text)));
  }
  layout.notes.insert(layout.notes.begin(), notes.rbegin(), notes.rend());
  return absl::OkStatus();
}

}  // namespace ahpack
