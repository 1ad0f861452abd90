#include "ahpack/client/input/row_checks.h"

#include <algorithm>
#include <cmath>

#include "ahpack/client/input/names.h"
#include "ahpack/core/base/status.h"
#include "ahpack/core/base/text.h"

namespace ahpack {
namespace {

// A total may be rounded.
bool IsAbout(double stated, double sum) { return std::abs(stated - sum) < 1e-3 * stated; }

}  // namespace

absl::Status TotalCheck::Add(const Table::Row& row, const Decimal& size) {
  const double value = size.Approximate();
  if (row.cells.size() > 1 && std::ranges::any_of(row.cells, IsTotalName)) {
    if (rows_ > 1 && IsAbout(value, sum_))
      return Invalid("it is the total of the rows above, not an item; remove it");
    if (value > largest_) {
      largest_ = value;
      largest_line_ = row.line;
    }
  }
  ++rows_;
  sum_ += value;
  return absl::OkStatus();
}

absl::Status TotalCheck::Finish() const {
  if (rows_ <= 2 || !IsAbout(largest_, sum_ - largest_)) return absl::OkStatus();
  return AtLine(largest_line_,
                Invalid("it is the total of the other rows, not an item; remove it"));
}

UnitCheck::UnitCheck(const Layout& layout, const ItemOptions& options)
    : column_(layout.columns.size + 1),
      in_bytes_(options.capacity_has_unit),
      active_(!layout.named) {}

absl::Status UnitCheck::Add(const Table::Row& row) {
  if (!active_) return absl::OkStatus();
  const std::string_view cell = Trim(row[column_]);
  const std::string_view unit = cell.substr(0, cell.find_first_of(" \t"));
  const Dimension dimension = DimensionOf(unit);
  if (unit_.empty()) unit_ = unit;
  active_ = dimension != Dimension::kNone && dimension == DimensionOf(unit_);
  if (!active_) return absl::OkStatus();
  if (dimension != Dimension::kBytes) {
    // Single letters are as likely to be names.
    if (SameName(unit, unit_) || unit.size() + unit_.size() == 2) return absl::OkStatus();
    return Invalid("its size is in {}, and the first is in {}; write all in one unit", unit, unit_);
  }
  const std::string_view wanted = in_bytes_ ? "bytes" : std::string_view(unit_);
  if (SplitUnit(unit).bytes == SplitUnit(wanted).bytes) return absl::OkStatus();
  return Invalid(
      "its size is in {0}, and {1} is in {2}; list exact bytes, without a flag such as "
      "--human-readable. If the size is exact, join it to its unit, as in 10{0}",
      unit, in_bytes_ ? "the capacity" : "the first", wanted);
}

void FolderCheck::Add(std::string_view label, std::int64_t line, std::vector<std::string>& notes) {
  if (noted_) return;
  noted_ = !label.empty() && before_.size() > label.size() && before_.starts_with(label) &&
           (label.ends_with('/') || before_[label.size()] == '/');
  before_ = label;
  if (!noted_) return;
  notes.push_back(
      fmt::format("line {}: {} is the folder of the line above, and its size may count that again; "
                  "`find -type f -printf '%s %p\\0'` lists files alone",
                  line, Quote(label)));
}

}  // namespace ahpack
