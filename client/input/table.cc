#include "ahpack/client/input/table.h"

#include <algorithm>

#include "ahpack/client/input/decimal.h"
#include "ahpack/core/base/status.h"
#include "ahpack/core/base/text.h"

namespace ahpack {

absl::StatusOr<Table> Table::Open(Lines& lines, const LayoutHints& hints) {
  constexpr size_t kSampleRows = 100;
  AHPACK_ASSIGN(Layout layout, ReadLayout(lines, hints));
  Table table(lines, std::move(layout));
  while (table.first_rows_.size() < (lines.is_pipe() ? 1 : kSampleRows)) {
    Row row;
    AHPACK_ASSIGN(const bool found, table.ReadRow(row));
    if (!found) break;
    table.first_rows_.push_back(std::move(row));
  }
  table.width_ = table.layout_.header.size();
  if (table.width_ == 0 && !table.first_rows_.empty())
    table.width_ = table.first_rows_[0].cells.size();
  return table;
}

absl::StatusOr<const Table::Row*> Table::Next() {
  if (first_rows_.empty()) {
    AHPACK_ASSIGN(const bool found, ReadRow(current_));
    if (!found) return nullptr;
  } else {
    current_ = std::move(first_rows_.front());
    first_rows_.pop_front();
  }
  for (size_t column = width_; column < current_.cells.size(); ++column) {
    if (current_.cells[column].empty()) continue;
    return AtLine(current_.line,
                  Invalid("it has {} cells, and the table has {}; put quotes round a cell that "
                          "holds the delimiter",
                          current_.cells.size(), width_));
  }
  return &current_;
}

absl::StatusOr<bool> Table::ReadRow(Row& row) {
  constexpr int kMostLinesInRow = 100;
  for (;;) {
    AHPACK_ASSIGN(const Line* line, lines_->Next());
    if (line == nullptr) return false;
    const bool numbers_only = layout_.delimiter == kOneColumn || layout_.delimiter == ' ';
    if (numbers_only && IsBlankOrComment(line->text)) continue;
    row.line = line->number;
    std::string joined;
    for (int count = 1; !SplitCells(count == 1 ? line->text : joined, layout_.delimiter, row.cells);
         ++count) {
      if (count == 1) joined = line->text;
      AHPACK_ASSIGN(line, lines_->Next());
      if (line == nullptr || count == kMostLinesInRow || numbers_only)
        return AtLine(row.line, Invalid("a quote is never closed"));
      joined += '\n' + line->text;
    }
    if (!std::ranges::all_of(row.cells, &std::string::empty)) return true;
  }
}

absl::StatusOr<size_t> Table::FindColumn(const std::string& name) const {
  const std::vector<std::string>& header = layout_.header;
  const auto same = [&](const std::string& cell) { return SameName(cell, name); };
  const auto matches = std::ranges::count_if(header, same);
  if (matches == 1) return std::ranges::find_if(header, same) - header.begin();
  if (std::ranges::count(header, name) == 1)
    return std::ranges::find(header, name) - header.begin();
  if (matches > 1)
    return Invalid("{} columns are named {}; give the column's number", matches, Quote(name));
  for (size_t column = 0; column < width_; ++column) {
    if (name == std::to_string(column + 1)) return column;
  }
  if (width_ == 0) return Invalid("it is empty");
  return Invalid("there is no column {}; {}", Quote(name),
                 header.empty() ? fmt::format("with no header, give a number from 1 to {}", width_)
                                : "the columns are " + QuoteAll(header));
}

std::vector<size_t> Table::NumericColumns() const {
  std::vector<size_t> columns;
  for (size_t column = 0; column < width_; ++column) {
    const auto numeric = [&](const Row& row) { return IsNumber(Trim(row[column])); };
    if (IsSizeName(ColumnName(column)) || std::ranges::any_of(first_rows_, numeric))
      columns.push_back(column);
  }
  return columns;
}

std::string Table::ColumnName(size_t column) const {
  return column < layout_.header.size() && !layout_.header[column].empty()
             ? layout_.header[column]
             : std::to_string(column + 1);
}

}  // namespace ahpack
