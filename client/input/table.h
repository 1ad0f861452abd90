// CSV, TSV, listings and their kin, row by row.
#pragma once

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

  // `layout` must outlive the table.
  Table(LineCursor lines, const Layout& layout) : lines_(lines), layout_(layout) {}

  // Null at the end. Skips empty rows. If the layout has a width, refuses a row that is wider.
  absl::StatusOr<const Row*> Next();

 private:
  absl::Status ReadLongRow(std::string text);
  bool IsRowByItself(std::string_view text) const;
  absl::Status CheckWidth() const;
  absl::Status CheckPadding(std::string_view text);
  absl::Status CheckOneWord();

  LineCursor lines_;
  const Layout& layout_;
  Row row_;
  // Of the labels, for those two checks.
  std::string label_before_;
  std::optional<size_t> offset_;
};

}  // namespace ahpack
