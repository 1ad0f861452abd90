// What `du`, `find`, `ls` and `wc` write: names as they are, with no quotes and no header.
#include <algorithm>

#include "ahpack/client/input/layout_steps.h"
#include "ahpack/client/input/names.h"
#include "ahpack/core/base/status.h"
#include "ahpack/core/base/text.h"

namespace ahpack {
namespace {

using Sample = std::vector<const Line*>;

absl::StatusOr<Sample> SampleLines(Lines& lines, const Layout& layout, size_t count) {
  return FirstLines(lines, count, layout.first_line - 1);
}

// The blank after a leading size, and all that follows. Empty if the line is not like that.
std::string_view AfterSize(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(' '), text.size()));
  const size_t end = std::min(text.find_first_of(" \t"), text.size());
  return IsSize(text.substr(0, end)) && end + 1 < text.size() ? text.substr(end) : "";
}

template <class Predicate>
bool Most(const Sample& sample, Predicate holds) {
  return 2 * std::ranges::count_if(sample, holds, &Line::text) > std::ssize(sample);
}

// Such as "12 Main Street,5".
bool IsDelimited(const Sample& sample, const ItemOptions& options) {
  return std::ranges::any_of(kDelimiters, [&](char delimiter) {
    return Most(sample, [&](const std::string& text) {
      const std::vector<std::string> cells = Cells(text, delimiter);
      return !cells.empty() && Divides(text, delimiter) &&
             (options.column.empty() ? std::ranges::any_of(cells, IsSize) : IsSize(cells[0]));
    });
  });
}

// Such as the "200,5" of "1 200,5".
bool MayBeThousands(std::string_view word) {
  return word.size() >= 3 && IsDigits(word.substr(0, 3)) &&
         (word.size() == 3 || kDelimiters.find(word[3]) != word.npos || IsNumber(word));
}

// Whether the words after column `column` are columns too, and no part of a name: each row has as
// many, and ends with a number.
bool HasColumnsAfter(const Sample& sample, size_t column) {
  return !sample.empty() && std::ranges::all_of(sample, [&](const Line* line) {
    const std::vector<std::string_view> words = Words(line->text);
    return words.size() > column + 1 && words.size() == Words(sample[0]->text).size() &&
           IsNumber(words.back());
  });
}

// Whether the names in `column` were lined up with blanks.
bool IsLinedUp(const Sample& sample, size_t column) {
  std::vector<size_t> gaps;
  std::vector<size_t> offsets;
  for (const Line* line : sample) {
    const std::vector<std::string_view> words = Words(line->text);
    if (words.size() <= column) continue;
    gaps.push_back(words[column].data() - words[column - 1].data() - words[column - 1].size());
    offsets.push_back(words[column].data() - line->text.data());
  }
  if (gaps.empty() || std::ranges::max(gaps) == 1) return false;
  return std::ranges::min(gaps) > 1 || std::ranges::min(offsets) == std::ranges::max(offsets);
}

void DecideRestOfSpaces(const Sample& sample, Layout& layout) {
  const Places<size_t>& columns = layout.columns;
  const size_t numbers = std::max(columns.size, columns.count.value_or(0));
  const size_t last =
      layout.header.empty() ? columns.label.value_or(numbers + 1) : layout.width - 1;
  if (last <= numbers || last >= layout.width || columns.label.value_or(last) != last) return;
  if (layout.header.empty() && columns.label && last + 1 < layout.width) {
    // `--input-format table` says that the first row shows all the columns.
    if (layout.named || HasColumnsAfter(sample, last)) {
      layout.label_in_doubt = !layout.named;
      layout.notes.push_back(
          fmt::format("the labels are one word each, as column {} of {} (--input-format)", last + 1,
                      layout.width));
      return;
    }
    layout.notes.emplace_back("each label takes the rest of its line (--input-format)");
  }
  // Rows of numbers alone must all be as wide.
  if (!columns.label && std::ranges::all_of(sample, [](const Line* line) {
        return std::ranges::all_of(Words(line->text), IsNumber);
      })) {
    return;
  }
  layout.dialect.rest = last;
  layout.width = last + 1;
}

// The size, a tab, and a name that may hold tabs itself.
void DecideRestOfTabs(const Sample& sample, bool is_pipe, Layout& layout) {
  const Places<size_t>& columns = layout.columns;
  if (columns.size != 0 || columns.count || columns.label.value_or(1) != 1 || sample.empty())
    return;
  const auto is_pair = [&](const Line* line) {
    return std::ranges::count(line->text, '\t') == 1 &&
           (columns.label || !IsNumber(Trim(AfterSize(line->text))));
  };
  if (2 * std::ranges::count_if(sample, is_pair) >= std::ssize(sample)) {
    layout.dialect.rest = 1;
    layout.width = 2;
  } else if (columns.label) {
    layout.label_in_doubt = is_pipe;
    layout.notes.push_back(
        fmt::format("the labels end at a tab, as column 2 of {} (--input-format)", layout.width));
  }
}

// Padding shows in the header, or beside a number, or after every comma.
absl::StatusOr<bool> IsPadded(Lines& lines, const Sample& sample, const Layout& layout) {
  const Dialect plain{layout.dialect.delimiter, layout.dialect.quotes, false};
  std::vector<std::string> cells;
  const auto has_padding = [](const std::string& cell) {
    return !Trim(cell).empty() && Trim(cell) != cell;
  };
  if (!layout.header.empty()) {
    AHPACK_ASSIGN(const Line* header, lines.Peek(layout.first_line - 2));
    SplitCells(header->text, plain, cells);
    if (std::ranges::any_of(cells, has_padding)) return true;
  }
  if (sample.empty()) return false;
  const std::string& row = sample[0]->text;
  SplitCells(std::string_view(row).substr(row.find_first_not_of(' ')), plain, cells);
  if (layout.columns.size < cells.size() && has_padding(cells[layout.columns.size])) return true;
  return layout.header.empty() && plain.delimiter != '\t' &&
         std::ranges::all_of(sample, [&](const Line* line) {
           return line->text.find(std::string{plain.delimiter, ' '}) ==
                  line->text.find(plain.delimiter);
         });
}

// On Unix a name may hold a carriage return, and any bytes at all.
absl::Status KeepNamesWhole(Lines& lines, Layout& layout) {
  AHPACK_ASSIGN(const std::string_view opening, lines.Opening());
  LineRules& rules = layout.line_rules;
  for (size_t at = 0; rules.end == LineRules::End::kAny && at < opening.size(); ++at) {
    if (opening[at] == '\n' && (at == 0 || opening[at - 1] != '\r'))
      rules.end = LineRules::End::kLineFeed;
  }
  if (rules.end != LineRules::End::kAny || opening.find('\r') == opening.npos)
    rules.guess = LineRules::Guess::kNever;
  return absl::OkStatus();
}

}  // namespace

bool EndsWithZeros(std::string_view opening, const ItemOptions& options) {
  const size_t zero = opening.find('\0');
  if (zero == opening.npos) return false;
  if (options.format == InputFormat::kListing) return true;
  const std::vector<std::string_view> parts = Split(opening.substr(0, zero), '\n');
  if (parts.size() == 1) return std::ranges::any_of(Words(parts[0]), IsSize);
  // Otherwise these may be lines, and the zero is damage.
  return !AfterSize(parts[0]).empty() && AfterSize(parts[1]).empty() &&
         !AfterSize(opening.substr(zero + 1)).empty();
}

bool IsBlockCount(std::string_view text) {
  const std::vector<std::string_view> words = Words(text);
  return words.size() == 2 && IsTotalName(words[0]) && IsSize(words[1]);
}

absl::StatusOr<bool> IsSpaceListing(Lines& lines, const ItemOptions& options) {
  AHPACK_ASSIGN(Sample sample, FirstLines(lines, SampleSize(lines)));
  if (!sample.empty() && IsBlockCount(sample[0]->text)) {
    AHPACK_ASSIGN(sample, FirstLines(lines, SampleSize(lines), sample[0]->number));
  }
  if (sample.empty() || !AfterSize(sample[0]->text).starts_with(' ') ||
      !Most(sample, [](const std::string& text) { return !AfterSize(text).empty(); }) ||
      IsDelimited(sample, options) || HasColumnsAfter(sample, 1)) {
    return false;
  }
  bool has_name = false;
  for (const Line* line : sample) {
    const std::vector<std::string_view> words = Words(line->text);
    if (words.size() < 2) continue;
    if (options.column.empty() && words[0].size() <= 3 && MayBeThousands(words[1])) return false;
    has_name = has_name || !IsNumber(words[1]);
  }
  return has_name;
}

absl::Status DecideQuotes(Lines& lines, Layout& layout) {
  if (layout.dialect.delimiter != '\t') return absl::OkStatus();
  AHPACK_ASSIGN(Sample sample, SampleLines(lines, layout, SampleSize(lines)));
  if (sample.size() == 1 && sample[0]->text.find('"') != std::string::npos) {
    AHPACK_ASSIGN(sample, SampleLines(lines, layout, 2));
  }
  bool bare_text = false;
  bool bare_number = false;
  bool stray = false;
  bool open = false;
  std::vector<std::string> cells;
  for (const Line* line : sample) {
    const std::vector<std::string_view> parts = Split(line->text, '\t');
    // A cell of several lines, which no listing has.
    if (open && (parts.size() == 1 || std::ranges::none_of(parts, IsSize, Trim)))
      return absl::OkStatus();
    open = !SplitCells(line->text, {'\t'}, cells);
    for (size_t i = 0; i < parts.size(); ++i) {
      // Only a cell that was not in quotes comes through unchanged.
      if (Trim(parts[i]).empty() || (!open && (i >= cells.size() || cells[i] != Trim(parts[i]))))
        continue;
      (IsSize(Trim(parts[i])) ? bare_number : bare_text) = true;
      stray = stray || parts[i].find('"') != std::string::npos;
    }
  }
  const bool all_in_quotes = !bare_text && (sample.size() > 1 || !bare_number);
  const bool any_quote = std::ranges::any_of(
      sample, [](const Line* line) { return line->text.find('"') != std::string::npos; });
  if (all_in_quotes && any_quote) return absl::OkStatus();
  layout.dialect.quotes = stray ? Dialect::Quotes::kNever : Dialect::Quotes::kWhereNeeded;
  return absl::OkStatus();
}

absl::Status DecideLabels(Lines& lines, Layout& layout) {
  Dialect& dialect = layout.dialect;
  const bool is_listing = layout.format == InputFormat::kListing;
  if (dialect.delimiter == kOneColumn) return absl::OkStatus();
  if (is_listing && (layout.named || layout.line_rules.end == LineRules::End::kZero))
    return KeepNamesWhole(lines, layout);
  AHPACK_ASSIGN(const Sample sample, SampleLines(lines, layout, SampleSize(lines)));
  if (dialect.delimiter == ' ') {
    if (!is_listing) DecideRestOfSpaces(sample, layout);
    dialect.padded = dialect.rest && IsLinedUp(sample, *dialect.rest);
    if (dialect.padded && layout.columns.label && lines.is_pipe() && !layout.named)
      layout.label_in_doubt = true;
  } else {
    AHPACK_ASSIGN(dialect.padded, IsPadded(lines, sample, layout));
    if (dialect.quotes != Dialect::Quotes::kAlways)
      DecideRestOfTabs(sample, lines.is_pipe(), layout);
  }
  if (!layout.columns.label) return absl::OkStatus();
  if (dialect.padded)
    layout.notes.emplace_back("the blanks round each label are taken as padding (--input-format)");
  return dialect.rest && layout.header.empty() ? KeepNamesWhole(lines, layout) : absl::OkStatus();
}

}  // namespace ahpack
