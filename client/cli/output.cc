#include "ahpack/client/cli/output.h"

#include <algorithm>
#include <cstdio>

#include "ahpack/client/input/decimal.h"
#include "ahpack/client/input/input.h"
#include "ahpack/core/base/status.h"
#include "ahpack/core/base/text.h"

namespace ahpack::cli {
namespace {

std::string JsonValue(const Cell& cell) {
  if (cell.kind == Cell::Kind::kAbsent) return "null";
  return cell.kind == Cell::Kind::kText ? JsonString(cell.text) : cell.text;
}

std::string CsvText(std::string_view raw) {
  std::string text = Printable(raw);
  // A spreadsheet would run it as a formula.
  if (const size_t first = text.find_first_not_of(' ');
      first != std::string::npos &&
      std::string_view("=+-@").find(text[first]) != std::string::npos) {
    text.insert(0, 1, '\'');
  }
  if (std::ranges::none_of(text, [](char c) { return c == ',' || c == ';' || c == '"'; }) &&
      !text.starts_with(' ') && !text.ends_with(' ')) {
    return text;
  }
  std::string quoted = "\"";
  for (const char c : text) quoted.append(c == '"' ? 2 : 1, c);
  return quoted + '"';
}

std::string TableText(const Cell& cell) {
  return cell.kind == Cell::Kind::kAbsent ? "-" : Printable(cell.text);
}

size_t Width(std::string_view text) {
  return std::ranges::count_if(text, [](char c) { return (c & 0xC0) != 0x80; });
}

}  // namespace

Cell Number(std::int64_t value) { return {std::to_string(value), Cell::Kind::kLiteral}; }
Cell Number(std::int64_t size, int places) { return {InUnits(size, places), Cell::Kind::kLiteral}; }
Cell Rounded(double value, int places) {
  return {fmt::format("{:.{}f}", value, places), Cell::Kind::kLiteral};
}
Cell Boolean(bool value) { return {value ? "true" : "false", Cell::Kind::kLiteral}; }
Cell Text(std::string text) { return {std::move(text), Cell::Kind::kText}; }

std::string Grouped(std::int64_t number) {
  std::string text = std::to_string(number);
  for (auto at = std::ssize(text) - 3; at > 0; at -= 3) text.insert(at, 1, ',');
  return text;
}

std::string JsonObject(const Record& record) {
  std::string text = "{";
  for (const auto& [name, cell] : record)
    text += fmt::format("{}\"{}\":{}", text.size() > 1 ? "," : "", name, JsonValue(cell));
  return text + '}';
}

Cell JsonArray(const std::vector<Record>& records) {
  std::string text = "[";
  for (const Record& record : records) text += (text.size() > 1 ? "," : "") + JsonObject(record);
  return {text + ']', Cell::Kind::kJson};
}

absl::Status PrintRecord(const Record& record, Format format) {
  if (format == Format::kJson) return Print(JsonObject(record) + '\n');
  if (format == Format::kCsv) return PrintRecords({record}, format);
  size_t width = 0;
  for (const auto& [name, cell] : record) width = std::max(width, name.size());
  std::string text;
  for (const auto& [name, cell] : record) {
    if (cell.kind != Cell::Kind::kAbsent)
      text += fmt::format("{:{}}  {}\n", name, width, TableText(cell));
  }
  return Print(text);
}

std::vector<Cell> CellsOf(const Record& record) {
  std::vector<Cell> cells;
  for (const auto& [name, cell] : record) cells.push_back(cell);
  return cells;
}

absl::Status PrintRecords(const std::vector<Record>& records, Format format) {
  std::vector<std::string> columns;
  for (const auto& [name, cell] : records.at(0)) columns.push_back(name);
  RowPrinter printer(columns, format);
  for (const Record& record : records) printer.Add(CellsOf(record));
  return printer.Finish();
}

void RowPrinter::Start() {
  started_ = true;
  if (format_ == Format::kJson) {
    text_ = "[\n";
  } else if (format_ == Format::kCsv) {
    for (const std::string& column : columns_) text_ += column + ',';
    text_.back() = '\n';
  } else {
    table_.push_back(columns_);
    widths_.resize(columns_.size());
    numeric_.resize(columns_.size());
  }
}

void RowPrinter::Add(std::span<const Cell> row) {
  const bool first = !started_;
  if (first) Start();
  ++waiting_rows_;
  if (format_ == Format::kCsv) {
    for (const Cell& cell : row) {
      cell.kind == Cell::Kind::kText ? text_ += CsvText(cell.text) : text_ += cell.text;
      text_ += ',';
    }
    text_.back() = '\n';
  } else if (format_ == Format::kJson) {
    Record record;
    for (size_t i = 0; i < row.size(); ++i) record.emplace_back(columns_[i], row[i]);
    // The comma leads, so that each line is complete before the next row is known.
    text_ += (first ? ' ' : ',') + JsonObject(record) + '\n';
  } else {
    std::vector<std::string>& texts = table_.emplace_back();
    for (size_t i = 0; i < row.size(); ++i) {
      texts.push_back(TableText(row[i]));
      if (row[i].kind == Cell::Kind::kLiteral) numeric_[i] = true;
    }
  }
}

void RowPrinter::LayOutTable() {
  for (const auto& row : table_) {
    for (size_t i = 0; i < row.size(); ++i) widths_[i] = std::max(widths_[i], Width(row[i]));
  }
  for (const auto& row : table_) {
    for (size_t i = 0; i < row.size(); ++i) {
      const std::string padding(widths_[i] - Width(row[i]), ' ');
      text_ += (numeric_[i] ? padding + row[i] : row[i] + padding) + "  ";
    }
    text_.erase(text_.find_last_not_of(' ') + 1);
    text_ += '\n';
  }
  table_.clear();
}

absl::Status RowPrinter::Flush() {
  LayOutTable();
  absl::Status status = Print(text_);
  text_.clear();
  waiting_rows_ = 0;
  return status;
}

absl::Status RowPrinter::Finish() {
  if (!started_) Start();
  if (format_ == Format::kJson) text_ += "]\n";
  return Flush();
}

absl::Status Print(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) == text.size() && std::fflush(stdout) == 0)
    return absl::OkStatus();
  return errno == EPIPE ? absl::CancelledError("") : SystemError("cannot write the output");
}

absl::Status SaveFile(const std::string& path, std::string_view text) {
  std::FILE* file = std::fopen(path.c_str(), "wbe");
  bool saved = file != nullptr;
  if (saved) {
    saved = std::fwrite(text.data(), 1, text.size(), file) == text.size();
    saved = std::fclose(file) == 0 && saved;
  }
  return saved ? absl::OkStatus() : SystemError("cannot write " + Printable(path));
}

}  // namespace ahpack::cli
