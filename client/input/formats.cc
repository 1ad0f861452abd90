#include "ahpack/client/input/formats.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "ahpack/client/input/benchmark_files.h"
#include "ahpack/client/input/json_lines.h"
#include "ahpack/client/input/table.h"
#include "ahpack/core/base/status.h"
#include "ahpack/core/base/text.h"

namespace ahpack {
namespace {

absl::StatusOr<size_t> SizeColumn(const Table& table, const Pass& pass,
                                  std::optional<size_t> label) {
  if (!pass.column.empty()) {
    AHPACK_ASSIGN(const size_t column, table.FindColumn(pass.column));
    if (IsDigits(pass.column) && table.width() > 1 && !table.layout().header.empty())
      pass.lines.Note("its header is " + QuoteAll(table.layout().header));
    return column;
  }
  if (table.width() == 1) return 0;
  std::vector<size_t> columns = table.NumericColumns();
  std::erase(columns, label);
  if (columns.size() == 1) {
    AHPACK_TRY(pass.Infer(table.ColumnName(columns[0])));
    return columns[0];
  }
  if (columns.empty()) return Invalid("no column holds numbers; name the sizes' with --column");
  std::vector<std::string> names(columns.size());
  std::ranges::transform(columns, names.begin(), [&](size_t c) { return table.ColumnName(c); });
  return Invalid("several columns hold numbers: {}. Name the sizes' with --column{}{}",
                 QuoteAll(names),
                 table.width() == 2 || table.layout().delimiter == ' '
                     ? ", or give --input-format histogram for rows of size and count"
                     : "",
                 table.layout().header.empty() && table.layout().delimiter == ' '
                     ? ", list if all are sizes, or counted if a count and a capacity come first"
                     : "");
}

absl::StatusOr<Table> OpenTable(Pass& pass, const std::string& column) {
  AHPACK_ASSIGN(Table table, Table::Open(pass.lines, {column, pass.numbers.mark()}));
  if (table.layout().delimiter == ';') pass.numbers.DoubtPoints();
  return table;
}

// A spreadsheet's footer: it is named as a total, and its size is the sum of the rows above.
bool IsTotalRow(const Table::Row& row, std::string_view size, const Pass& pass) {
  const auto names_total = [](std::string_view cell) {
    constexpr std::array<std::string_view, 5> kWords = {"total", "subtotal", "grand total", "sum",
                                                        "gesamt"};
    return std::ranges::any_of(
        kWords, [&](auto word) { return SameName(cell.substr(0, word.size()), word); });
  };
  if (row.cells.size() < 2 || !std::ranges::any_of(row.cells, names_total)) return false;
  const double stated =
      NumberReader(pass.numbers).Read(Trim(size)).value_or(Decimal()).Approximate();
  // A total may be rounded.
  return pass.emitted > 1 && std::abs(stated - pass.rough_total) < 1e-3 * stated;
}

absl::Status ReadTable(Pass& pass) {
  AHPACK_ASSIGN(Table table, OpenTable(pass, pass.column));
  if (table.width() == 0) return absl::OkStatus();
  pass.bare_list = table.width() == 1 && table.layout().header.empty();
  std::optional<size_t> label;
  if (!pass.label_column.empty()) {
    AHPACK_ASSIGN(label, table.FindColumn(pass.label_column));
  }
  AHPACK_ASSIGN(const size_t size, SizeColumn(table, pass, label));
  for (;;) {
    AHPACK_ASSIGN(const Table::Row* row, table.Next());
    if (row == nullptr) return absl::OkStatus();
    if (IsTotalRow(*row, (*row)[size], pass))
      return AtLine(row->line,
                    Invalid("it is the total of the rows above, not an item; remove it"));
    AHPACK_TRY(pass.Emit((*row)[size], {.label = label ? (*row)[*label] : "", .line = row->line}));
  }
}

absl::Status ReadHistogram(Pass& pass) {
  AHPACK_ASSIGN(const std::optional<std::int64_t> stated, ReadHistogramHead(pass));
  AHPACK_ASSIGN(Table table, OpenTable(pass, "1"));
  if (table.width() != 2 && table.width() != 0)
    return Invalid("a histogram has 2 columns, size and count; this has {}", table.width());
  size_t size = SameName(table.ColumnName(0), "count") ? 1 : 0;
  if (!pass.column.empty()) {
    AHPACK_ASSIGN(size, table.FindColumn(pass.column));
  }
  for (std::int64_t rows = 0;; ++rows) {
    AHPACK_ASSIGN(const Table::Row* row, table.Next());
    if (row == nullptr) return CheckStatedCount("rows", stated.value_or(rows), rows);
    const absl::StatusOr<std::int64_t> count = pass.numbers.ReadCount((*row)[1 - size]);
    AHPACK_TRY(AtLine(row->line, count.status()));
    AHPACK_TRY(pass.Emit((*row)[size], {.count = *count, .line = row->line}));
  }
}

}  // namespace

absl::Status Pass::Infer(const std::string& name) const {
  if (SameName(name, "id") || SameName(name, "index"))
    return Invalid("only {} holds numbers; name the sizes' column with --column", Quote(name));
  if (!IsSizeName(name))
    lines.Note(fmt::format("the sizes are taken from {} (--column)", Quote(name)));
  return absl::OkStatus();
}

absl::Status Pass::Emit(std::string_view size, Entry entry) {
  size = Trim(size);
  if (size.empty()) return AtLine(entry.line, Invalid("the size is missing"));
  const absl::StatusOr<Decimal> value = numbers.Read(size);
  if (!value.ok()) return AtLine(entry.line, value.status());
  entry.size = *value;
  ++emitted;
  rough_total += value->Approximate();
  return AtLine(entry.line, on_entry(entry));
}

absl::StatusOr<InputFormat> DetectFormat(Lines& lines) {
  AHPACK_ASSIGN(const std::vector<std::string_view> head,
                FirstLines(lines, lines.is_pipe() ? 1 : 3));
  if (head.empty()) return InputFormat::kTable;
  if (head[0].starts_with('{')) return InputFormat::kJsonLines;
  if (head[0].starts_with('[') && head[0].substr(1, 1).find_first_not_of(" {0123456789") != 0)
    return Invalid("this is a JSON array; write one value a line, as `jq -c '.[]'` does");
  std::array<size_t, 3> numbers{};
  std::ranges::transform(head, numbers.begin(), CountNumbers);
  if (numbers[0] == 1 && numbers[1] == 1 && numbers[2] == 2) return InputFormat::kHistogram;
  if (numbers[0] == 1 && numbers[1] == 0 && numbers[2] >= 2) return InputFormat::kOrLibrary;
  return InputFormat::kTable;
}

absl::Status ReadEntries(InputFormat format, Pass& pass) {
  const bool has_columns = format == InputFormat::kTable || format == InputFormat::kJsonLines;
  if (!has_columns &&
      (!pass.label_column.empty() || (!pass.column.empty() && format != InputFormat::kHistogram))) {
    return Invalid("--column and --label-column are for tables and JSON Lines");
  }
  if (!pass.instance.empty() && format != InputFormat::kOrLibrary)
    return Invalid("--instance is for OR-Library files");
  switch (format) {
    case InputFormat::kList:
      return ReadList(pass);
    case InputFormat::kJsonLines:
      return ReadJsonLines(pass);
    case InputFormat::kCounted:
      return ReadCounted(pass);
    case InputFormat::kHistogram:
      return ReadHistogram(pass);
    case InputFormat::kOrLibrary:
      return ReadOrLibrary(pass);
    default:
      return ReadTable(pass);
  }
}

}  // namespace ahpack
