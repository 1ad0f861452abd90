// CSV, TSV and their kin, row by row.
#pragma once

#include <deque>
#include <optional>

#include "ahpack/client/input/layout.h"

namespace ahpack {

class Table {
 public:
  struct Row {
    std::vector<std::string> cells;
    std::int64_t line = 0;

    // Empty beyond the end of a short row.
    std::string_view operator[](size_t column) const {
      return column < cells.size() ? cells[column] : std::string_view();
    }
  };

  // `lines` must outlive the table.
  static absl::StatusOr<Table> Open(Lines& lines, const LayoutHints& hints);

  // Null at the end. Skips empty rows, and refuses one with more cells than the table has columns.
  absl::StatusOr<const Row*> Next();

  // By name, or by number from 1.
  absl::StatusOr<size_t> FindColumn(const std::string& name) const;
  // The columns that may hold sizes, going by the first rows.
  std::vector<size_t> NumericColumns() const;
  // Its name, or its number.
  std::string ColumnName(size_t column) const;

  const Layout& layout() const { return layout_; }
  size_t width() const { return width_; }

 private:
  Table(Lines& lines, Layout layout) : lines_(&lines), layout_(std::move(layout)) {}

  absl::StatusOr<bool> ReadRow(Row& row);

  Lines* lines_;
  Layout layout_;
  size_t width_ = 0;
  std::deque<Row> first_rows_;
  Row current_;
};

}  // namespace ahpack
