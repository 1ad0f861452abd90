#include "ahpack/client/input/table.h"

#include <algorithm>

#include "ahpack/core/base/status.h"
#include "ahpack/core/base/text.h"

namespace ahpack {

absl::StatusOr<const Table::Row*> Table::Next() {
  const Dialect& dialect = layout_.dialect;
  const bool has_comments = dialect.delimiter == kOneColumn || dialect.delimiter == ' ';
  for (;;) {
    AHPACK_ASSIGN(const Line* line, lines_.Next());
    if (line == nullptr) return nullptr;
    if (line->number < layout_.first_line || (has_comments && IsBlankOrComment(line->text)))
      continue;
    row_.line = line->number;
    if (!SplitCells(line->text, dialect, row_.cells))
      AHPACK_TRY(AtLine(row_.line, ReadLongRow(line->text)));
    else if (layout_.label_in_doubt && dialect.delimiter == ' ')
      AHPACK_TRY(AtLine(row_.line, dialect.rest ? CheckPadding(line->text) : CheckOneWord()));
    else if (layout_.columns.label == 0 && !layout_.header.empty() && !line->text.empty() &&
             !line->text.starts_with('"'))
      row_.cells[0].insert(0, line->mark);
    // In one column, "" is how pandas writes a missing value.
    if (dialect.delimiter != kOneColumn &&
        std::ranges::all_of(row_.cells, [](const auto& cell) { return Trim(cell).empty(); }))
      continue;
    AHPACK_TRY(AtLine(row_.line, CheckWidth()));
    return &row_;
  }
}

absl::Status Table::ReadLongRow(std::string text) {
  constexpr int kMostLines = 100;
  constexpr size_t kMostBytes = 4 << 20;
  bool all_are_rows = !layout_.named && IsRowByItself(text);
  int count = 1;
  do {
    if (layout_.dialect.delimiter == kOneColumn || ++count > kMostLines || text.size() > kMostBytes)
      return Invalid("a quote is never closed");
    AHPACK_ASSIGN(const Line* line, lines_.Next());
    if (line == nullptr) return Invalid("a quote is never closed");
    all_are_rows = all_are_rows && IsRowByItself(line->text);
    text.append(line->after).append(line->mark).append(line->text);
  } while (!SplitCells(text, layout_.dialect, row_.cells));
  if (!all_are_rows) return absl::OkStatus();
  return Invalid(
      "a quote joins {} lines that each look like a row; give --input-format table if they are "
      "one, or --input-format listing for names with no quoting",
      count);
}

bool Table::IsRowByItself(std::string_view text) const {
  const std::vector<std::string_view> cells = Split(text, layout_.dialect.delimiter);
  return cells.size() == layout_.width && IsSize(Trim(cells[layout_.columns.size]));
}

absl::Status Table::CheckPadding(std::string_view text) {
  const std::vector<std::string_view> words = Words(text);
  const size_t column = layout_.columns.label.value_or(0);
  if (words.size() <= column) return absl::OkStatus();
  const size_t offset = words[column].data() - text.data();
  if (!offset_) offset_ = offset;
  if (offset == offset_ || IsBlank(text[offset - 2])) return absl::OkStatus();
  return Invalid(
      "its label is not lined up with the first, whose blanks were taken as padding; "
      "--input-format listing keeps them");
}

// "track 1" and "track 2" are likelier to be names than columns.
absl::Status Table::CheckOneWord() {
  const std::string_view label = row_[layout_.columns.label.value_or(0)];
  if (std::exchange(label_before_, label) != label) return absl::OkStatus();
  return Invalid(
      "its label {} comes twice, and may be the start of a name; give --input-format listing for a "
      "size and then a name, or --input-format table for columns",
      Quote(label));
}

absl::Status Table::CheckWidth() const {
  const size_t width = layout_.width;
  const size_t count = row_.cells.size();
  if (width == 0 || count == width) return absl::OkStatus();
  const bool by_spaces = layout_.dialect.delimiter == ' ';
  if (count < width) {
    // With a cell fewer, the first row's label may have been a name with a blank in it.
    const bool in_doubt = by_spaces ? layout_.header.empty() && !layout_.named &&
                                          layout_.columns.label > layout_.columns.size
                                    : layout_.label_in_doubt;
    if (!in_doubt || layout_.dialect.rest) return absl::OkStatus();
  }
  if (by_spaces || count < width) {
    return Invalid(
        "it has {} cells, and the table has {}; for a size and then a name, give "
        "--input-format listing, or else table",
        count, width);
  }
  for (size_t column = width; column < count; ++column) {
    if (Trim(row_.cells[column]).empty()) continue;
    return Invalid(
        "it has {} cells, and the table has {}; put quotes round a cell that holds the delimiter",
        count, width);
  }
  return absl::OkStatus();
}

}  // namespace ahpack
