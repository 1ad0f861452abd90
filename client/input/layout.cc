#include "ahpack/client/input/layout.h"

#include <algorithm>
#include <array>

#include "ahpack/client/input/layout_steps.h"
#include "ahpack/core/base/status.h"
#include "ahpack/core/base/text.h"

namespace ahpack {
namespace {

// How many words a line has, or 0 if any is not a number.
size_t CountNumbers(const Line* line) {
  const std::vector<std::string_view> words = Words(line->text);
  return std::ranges::all_of(words, IsNumber) ? words.size() : 0;
}

bool MayBeListing(const ItemOptions& options) {
  return (options.column.empty() || options.column == "1") &&
         (options.label_column.empty() || options.label_column == "2") &&
         options.count_column.empty();
}

// A counted file is reported as a table.
absl::StatusOr<InputFormat> DetectFormat(Lines& lines, const ItemOptions& options,
                                         const LineRules& rules) {
  if (rules.end == LineRules::End::kZero)
    return MayBeListing(options) ? InputFormat::kListing : InputFormat::kTable;
  AHPACK_ASSIGN(const bool is_json, IsJson(lines));
  if (is_json) return InputFormat::kJsonLines;
  if (options.header == true) return InputFormat::kTable;
  AHPACK_ASSIGN(const auto head, FirstLines(lines, std::min<size_t>(SampleSize(lines), 3)));
  std::array<size_t, 3> numbers{};
  std::ranges::transform(head, numbers.begin(), CountNumbers);
  if (numbers[0] == 1 && numbers[1] == 1 && numbers[2] == 2) return InputFormat::kHistogram;
  if (numbers[0] == 1 && numbers[1] == 0 && numbers[2] >= 2) return InputFormat::kOrLibrary;
  if (!MayBeListing(options)) return InputFormat::kTable;
  AHPACK_ASSIGN(const bool is_listing, IsSpaceListing(lines, options));
  return is_listing ? InputFormat::kListing : InputFormat::kTable;
}

absl::Status CheckFlags(const ItemOptions& options, InputFormat format) {
  const bool is_json = format == InputFormat::kJsonLines || format == InputFormat::kJson;
  const bool has_rows = format == InputFormat::kTable || format == InputFormat::kHistogram ||
                        format == InputFormat::kListing;
  if (!options.instance.empty() && format != InputFormat::kOrLibrary)
    return Invalid("--instance is for OR-Library files");
  if (options.header == true && !has_rows) return Invalid("--header is for tables and listings");
  if (format == InputFormat::kListing && !MayBeListing(options))
    return Invalid("a listing has its sizes in column 1, its labels in column 2, and no others");
  const bool names_column = !options.column.empty() || !options.count_column.empty();
  if (!is_json &&
      ((names_column && !has_rows) ||
       (!options.label_column.empty() && (!has_rows || format == InputFormat::kHistogram))))
    return Invalid("--column, --label-column and --count-column are for tables and JSON");
  return absl::OkStatus();
}

absl::Status DecideListing(Lines& lines, const ItemOptions& options, Layout& layout) {
  layout.dialect = {.delimiter = ' ', .padded = false, .rest = 1};
  layout.width = 2;
  const bool unasked = options.column.empty() && options.label_column.empty();
  if (layout.named || unasked || !options.label_column.empty() || options.wants_labels)
    layout.columns.label = 1;
  if (!layout.named && layout.columns.label)
    layout.notes.emplace_back("each line is read as a size and then its label (--input-format)");
  AHPACK_ASSIGN(const auto first, FirstLines(lines, 1));
  if (!first.empty() && options.header.value_or(IsBlockCount(first[0]->text))) {
    layout.first_line = first[0]->number + 1;
    layout.notes.push_back(fmt::format("line {} is skipped as a heading: {}", first[0]->number,
                                       Quote(first[0]->text)));
  }
  return DecideLabels(lines, layout);
}

absl::Status DecideTable(Lines& lines, const ItemOptions& options, Layout& layout) {
  const size_t from = layout.first_line - 1;
  AHPACK_TRY(FindHeader(lines, options, layout));
  if (layout.header.empty() && !layout.named) AHPACK_TRY(DecideQuotes(lines, layout));
  AHPACK_TRY(ChooseColumns(lines, options, layout));
  AHPACK_TRY(CheckTitles(lines, options, from, layout));
  return DecideLabels(lines, layout);
}

absl::Status DecideHistogram(Lines& lines, const ItemOptions& options, Layout& layout) {
  AHPACK_ASSIGN(const auto first, FirstLines(lines, 1));
  layout.has_head = options.header != true && !first.empty() && IsDigits(Trim(first[0]->text));
  if (layout.has_head) {
    AHPACK_ASSIGN(const auto head, FirstLines(lines, 2));
    layout.first_line = head.back()->number + 1;
  }
  return DecideTable(lines, options, layout);
}

}  // namespace

absl::StatusOr<Layout> DecideLayout(Lines& lines, const ItemOptions& options) {
  Layout layout{.format = options.format, .named = options.format != InputFormat::kAuto};
  AHPACK_ASSIGN(const std::string_view opening, lines.Opening());
  if (EndsWithZeros(opening, options)) layout.line_rules.end = LineRules::End::kZero;
  lines.Follow(layout.line_rules);
  if (!layout.named) {
    AHPACK_ASSIGN(layout.format, DetectFormat(lines, options, layout.line_rules));
  }
  AHPACK_TRY(CheckFlags(options, layout.format));
  switch (layout.format) {
    case InputFormat::kTable:
      AHPACK_TRY(DecideTable(lines, options, layout));
      break;
    case InputFormat::kHistogram:
      AHPACK_TRY(DecideHistogram(lines, options, layout));
      break;
    case InputFormat::kListing:
      AHPACK_TRY(DecideListing(lines, options, layout));
      break;
    case InputFormat::kJsonLines:
    case InputFormat::kJson:
      AHPACK_TRY(DecideJson(lines, options, layout));
      break;
    default:
      break;
  }
  if (layout.labelled() && layout.line_rules.guess == LineRules::Guess::kAlways)
    layout.line_rules.guess = LineRules::Guess::kIfWestern;
  return layout;
}

}  // namespace ahpack
