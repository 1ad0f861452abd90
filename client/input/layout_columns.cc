// Finds the columns that the flags name, and the sizes' where no flag does.
#include <algorithm>

#include "ahpack/client/input/layout_steps.h"
#include "ahpack/client/input/names.h"
#include "ahpack/client/input/table.h"
#include "ahpack/core/base/status.h"
#include "ahpack/core/base/text.h"

namespace ahpack {
namespace {

using Rows = std::vector<Table::Row>;

absl::StatusOr<Rows> SampleRows(Lines& lines, const Layout& layout) {
  constexpr size_t kMostCells = 100'000;
  Table table(LineCursor(lines, layout.first_line - 1), layout);
  Rows rows;
  for (size_t cells = 0; rows.size() < SampleSize(lines) && cells < kMostCells;) {
    const absl::StatusOr<const Table::Row*> row = table.Next();
    // A later fault is the reader's to report, in its turn.
    if (!row.ok() && rows.empty()) return row.status();
    if (!row.ok() || *row == nullptr) break;
    cells += rows.emplace_back(**row).cells.size();
  }
  return rows;
}

// Its name, or its number.
std::string ColumnName(const Layout& layout, size_t column) {
  return column < layout.header.size() && !layout.header[column].empty()
             ? layout.header[column]
             : std::to_string(column + 1);
}

// pandas' index: it has no name, or counts the rows from 0.
bool IsIndex(const Layout& layout, const Rows& rows, size_t column) {
  if (column > 0) return false;
  if (!layout.header.empty()) {
    return layout.header[0].starts_with("Unnamed: ") ||
           (layout.header[0].empty() && !layout.header.back().empty());
  }
  for (size_t i = 0; i < rows.size(); ++i) {
    if (rows[i][0] != std::to_string(i)) return false;
  }
  return rows.size() > 2;
}

absl::Status SeveralColumns(const Layout& layout, const std::vector<size_t>& columns) {
  std::vector<std::string> names(columns.size());
  std::ranges::transform(columns, names.begin(), [&](size_t c) { return ColumnName(layout, c); });
  const char delimiter = layout.dialect.delimiter;
  const bool bare = layout.header.empty();
  return Invalid(
      "several columns hold numbers: {}. Name the sizes' with --column{}{}{}", QuoteAll(names),
      layout.width == 2 || delimiter == ' '
          ? ", or give --input-format histogram for rows of size and count"
          : "",
      bare && (delimiter == ' ' || delimiter == '\t') ? ", listing for size and name" : "",
      bare && delimiter == ' '
          ? ", list if all are sizes, or counted if a count and a capacity come first"
          : "");
}

absl::StatusOr<size_t> InferSizeColumn(Layout& layout, const Rows& rows) {
  if (layout.width == 1) return 0;
  std::vector<size_t> numeric;
  std::vector<size_t> arrays;
  for (size_t column = 0; column < layout.width; ++column) {
    if (column == layout.columns.label || column == layout.columns.count ||
        IsIndex(layout, rows, column))
      continue;
    const auto count = [&](auto holds) {
      return std::ranges::count_if(rows, [&](const auto& row) { return holds(Trim(row[column])); });
    };
    if (IsSizeName(ColumnName(layout, column)) || count(IsNumber) > 0 ||
        2 * count(IsSize) > std::ssize(rows)) {
      numeric.push_back(column);
    } else if (count([](std::string_view cell) {
                 return cell.starts_with('[') && IsDigits(cell.substr(1, 1)) && cell.ends_with(']');
               }) == std::ssize(rows) &&
               !rows.empty()) {
      arrays.push_back(column);
    }
  }
  if (numeric.empty()) {
    return Invalid("no column{} holds numbers; name the sizes' with --column{}",
                   IsIndex(layout, rows, 0) ? " but the index" : "",
                   arrays.empty() ? ""
                                  : fmt::format(". The size in {} would be the array's length",
                                                Quote(ColumnName(layout, arrays[0]))));
  }
  // `du -h` of folders with numbers for names: the reader says what is wrong with the first column.
  if (numeric[0] == 0 && layout.header.empty() && std::ranges::any_of(rows, [](const auto& row) {
        return IsSize(row[0]) && !NumberReader().ReadSize(row[0]).ok() && !IsNumber(row[0]);
      })) {
    return 0;
  }
  if (!IsMeasureName(ColumnName(layout, numeric[0])))
    numeric.insert(numeric.end(), arrays.begin(), arrays.end());
  if (numeric.size() > 1) return SeveralColumns(layout, numeric);
  AHPACK_TRY(AcceptUnasked(ColumnName(layout, numeric[0]), layout));
  return numeric[0];
}

absl::Status ChooseHistogramColumns(const ItemOptions& options, Layout& layout) {
  if (layout.width != 2)
    return Invalid("a histogram has 2 columns, size and count; this has {}", layout.width);
  layout.columns.size = SameName(ColumnName(layout, 0), "count") ? 1 : 0;
  if (layout.columns.count) layout.columns.size = 1 - *layout.columns.count;
  if (!options.column.empty()) {
    AHPACK_ASSIGN(layout.columns.size, FindColumn(layout, options.column));
  }
  layout.columns.count = 1 - layout.columns.size;
  return absl::OkStatus();
}

// Release 1.0.0 read `du -b` as sizes alone, so its names become labels only on request.
void OfferNames(const ItemOptions& options, Layout& layout) {
  if (!layout.header.empty() || layout.dialect.delimiter != '\t' || layout.width != 2 ||
      layout.columns.size != 0 || layout.columns.label || layout.columns.count)
    return;
  if (options.wants_labels) layout.columns.label = 1;
  layout.notes.emplace_back(options.wants_labels
                                ? "the labels are taken from column 2 (--label-column)"
                                : "column 2 is not used; --label-column 2 would keep it");
}

}  // namespace

absl::Status AcceptUnasked(const std::string& name, Layout& layout) {
  if (IsIdentifierName(name))
    return Invalid("only {} holds numbers; name the sizes' column with --column", Quote(name));
  if (!IsSizeName(name))
    layout.notes.push_back(fmt::format("the sizes are taken from {} (--column)", Quote(name)));
  return absl::OkStatus();
}

void NoteUnusedCount(const std::string& name, Layout& layout) {
  if (!IsCountName(name)) return;
  layout.notes.push_back(fmt::format(
      "each row is one item; if {0} counts them, give --count-column {0}", Quote(name)));
}

absl::Status CheckOneDimension(const std::string& name, const std::vector<std::string>& header) {
  const std::vector<std::string> parts = Cells(name, ',');
  if (parts.size() > 1 && std::ranges::all_of(parts, [&](const std::string& part) {
        return IsDigits(part) ||
               std::ranges::any_of(header, [&](const auto& cell) { return SameName(cell, part); });
      })) {
    return Invalid("{} names {} columns, and ahpack packs in one dimension; name one", Quote(name),
                   parts.size());
  }
  return absl::OkStatus();
}

absl::Status NoSuchColumn(const std::string& name, const std::vector<std::string>& header) {
  AHPACK_TRY(CheckOneDimension(name, header));
  return Invalid("there is no column {}; {}", Quote(name),
                 header.empty() ? "there is no header" : "the columns are " + QuoteAll(header));
}

absl::StatusOr<size_t> FindColumn(const Layout& layout, const std::string& name) {
  const std::vector<std::string>& header = layout.header;
  const auto same = [&](const std::string& cell) { return SameName(cell, name); };
  const auto matches = std::ranges::count_if(header, same);
  if (matches == 1) return std::ranges::find_if(header, same) - header.begin();
  if (std::ranges::count(header, name) == 1)
    return std::ranges::find(header, name) - header.begin();
  if (matches > 1)
    return Invalid("{} columns are named {}; give the column's number", matches, Quote(name));
  for (size_t column = 0; column < layout.width; ++column) {
    if (name == std::to_string(column + 1)) return column;
  }
  if (!header.empty()) return NoSuchColumn(name, header);
  return Invalid("there is no column {}; with no header, give a number from 1 to {}", Quote(name),
                 layout.width);
}

absl::Status ChooseColumns(Lines& lines, const ItemOptions& options, Layout& layout) {
  AHPACK_ASSIGN(const Rows rows, SampleRows(lines, layout));
  layout.width =
      layout.header.empty() && !rows.empty() ? rows[0].cells.size() : layout.header.size();
  if (layout.width == 0) return absl::OkStatus();
  Places<size_t>& columns = layout.columns;
  if (!options.label_column.empty()) {
    AHPACK_ASSIGN(columns.label, FindColumn(layout, options.label_column));
  }
  if (!options.count_column.empty()) {
    AHPACK_ASSIGN(columns.count, FindColumn(layout, options.count_column));
  }
  if (layout.format == InputFormat::kHistogram) return ChooseHistogramColumns(options, layout);
  AHPACK_ASSIGN(columns.size, options.column.empty() ? InferSizeColumn(layout, rows)
                                                     : FindColumn(layout, options.column));
  if (columns.size == columns.count) return Invalid("the sizes and the counts are in one column");
  if (IsDigits(options.column) && layout.header.size() > 1)
    layout.notes.push_back("its header is " + QuoteAll(layout.header));
  for (size_t column = 0; column < layout.header.size() && !columns.count; ++column) {
    if (column != columns.size && column != columns.label)
      NoteUnusedCount(layout.header[column], layout);
  }
  OfferNames(options, layout);
  return absl::OkStatus();
}

}  // namespace ahpack
