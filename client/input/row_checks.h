// Finds the rows of a table that parse well, and would still give a wrong packing.
#pragma once

#include "ahpack/client/input/table.h"
#include "ahpack/client/input/units.h"

namespace ahpack {

// Refuses a row that is named as a total, and holds the sum of the rows above it or of all the
// others. Any other row counts, whatever its name.
class TotalCheck {
 public:
  absl::Status Add(const Table::Row& row, const Decimal& size);
  absl::Status Finish() const;

 private:
  std::int64_t rows_ = 0;
  double sum_ = 0;
  // The largest of the rows that are named as totals.
  double largest_ = 0;
  std::int64_t largest_line_ = 0;
};

// Refuses sizes whose units stand in the next column and differ, as in "1.2 MiB" and "900 KiB".
class UnitCheck {
 public:
  UnitCheck(const Layout& layout, const ItemOptions& options);

  absl::Status Add(const Table::Row& row);

 private:
  size_t column_;
  bool in_bytes_;
  // Until a row has no unit.
  bool active_;
  std::string unit_;
};

// Notes the first folder that follows its contents, as in `du`, where its size includes theirs.
class FolderCheck {
 public:
  void Add(std::string_view label, std::int64_t line, std::vector<std::string>& notes);

 private:
  bool noted_ = false;
  std::string before_;
};

}  // namespace ahpack
