// Results on standard output, as a table, CSV or JSON. Users' text stays text in each.
#pragma once

#include <absl/status/status.h>

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace ahpack::cli {

enum class Format : std::uint8_t { kDefault, kTable, kCsv, kJson };

struct Cell {
  enum class Kind : std::uint8_t {
    kAbsent,
    // A number, true or false, which no format quotes.
    kLiteral,
    kText,
    // A JSON array or object, for Format::kJson only.
    kJson,
  };
  std::string text;
  Kind kind = Kind::kAbsent;
};

Cell Number(std::int64_t value);
// `size` in the user's units.
Cell Number(std::int64_t size, int places);
Cell Rounded(double value, int places);
Cell Boolean(bool value);
Cell Text(std::string text);

// Such as "12,000".
std::string Grouped(std::int64_t number);

using Record = std::vector<std::pair<std::string, Cell>>;

std::string JsonObject(const Record& record);
Cell JsonArray(const std::vector<Record>& records);

// A table has a line for each field, CSV a header and one row, JSON one object.
absl::Status PrintRecord(const Record& record, Format format);

// Prints rows as they come. JSON is an array of objects, one on each line.
class RowPrinter {
 public:
  RowPrinter(std::vector<std::string> columns, Format format)
      : columns_(std::move(columns)), format_(format) {}

  void Add(std::span<const Cell> row);
  // Writes what has been added. A table's columns widen from one call to the next if they must.
  absl::Status Flush();
  absl::Status Finish();
  size_t waiting_rows() const { return waiting_rows_; }

 private:
  void Start();
  void LayOutTable();

  std::vector<std::string> columns_;
  Format format_;
  bool started_ = false;
  std::string text_;
  size_t waiting_rows_ = 0;
  std::vector<std::vector<std::string>> table_;
  std::vector<size_t> widths_;
  std::vector<bool> numeric_;
};

std::vector<Cell> CellsOf(const Record& record);

// All records have the same fields, and there is at least one.
absl::Status PrintRecords(const std::vector<Record>& records, Format format);

// CANCELLED, with no message, if the reader has gone.
absl::Status Print(std::string_view text);
absl::Status SaveFile(const std::string& path, std::string_view text);

}  // namespace ahpack::cli
