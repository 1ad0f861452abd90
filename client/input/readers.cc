#include "ahpack/client/input/readers.h"

#include <algorithm>

#include "ahpack/client/input/benchmark_files.h"
#include "ahpack/client/input/json_records.h"
#include "ahpack/client/input/row_checks.h"
#include "ahpack/core/base/status.h"
#include "ahpack/core/base/text.h"

namespace ahpack {
namespace {

absl::StatusOr<std::int64_t> ReadCount(std::string_view text, NumberReader& numbers) {
  return Trim(text).empty() ? Invalid("the count is missing") : numbers.ReadCount(Trim(text));
}

absl::StatusOr<Entry> ToEntry(const Table::Row& row, Pass& pass) {
  const Layout& layout = pass.layout;
  const std::string_view size = Trim(row[layout.columns.size]);
  Entry entry{.line = row.line};
  if (const std::optional<std::int64_t> length = JsonArrayLength(size)) {
    entry.size = {*length};
  } else if (const absl::StatusOr<Decimal> value = pass.ReadSize(size, pass.numbers); value.ok()) {
    entry.size = *value;
  } else if (layout.width == 1 && !IsSize(size) && std::ranges::any_of(Words(size), IsSize)) {
    return Invalid("{}; for columns between spaces give --column, or --input-format listing",
                   Message(value.status()));
  } else {
    return value.status();
  }
  if (layout.columns.count) {
    AHPACK_ASSIGN(entry.count, ReadCount(row[*layout.columns.count], pass.numbers));
  }
  if (layout.columns.label) entry.label = row[*layout.columns.label];
  if (entry.label.ends_with('\r') && !layout.named &&
      layout.line_rules.end == LineRules::End::kLineFeed) {
    return Invalid(
        "unlike others it ends with a carriage return; --input-format listing keeps that in the "
        "label, and --input-format table drops it");
  }
  return entry;
}

// Returns the number of rows.
absl::StatusOr<std::int64_t> ReadTable(Pass& pass) {
  const Layout& layout = pass.layout;
  if (layout.dialect.delimiter == ';') pass.numbers.DoubtPoints();
  Table table(pass.lines, layout);
  TotalCheck totals;
  UnitCheck units(layout, pass.options);
  FolderCheck folders;
  const auto read = [&](const Table::Row& row) -> absl::Status {
    AHPACK_ASSIGN(const Entry entry, ToEntry(row, pass));
    AHPACK_TRY(totals.Add(row, entry.size));
    AHPACK_TRY(units.Add(row));
    if (layout.dialect.rest) folders.Add(row[*layout.dialect.rest], row.line, pass.notes);
    return pass.on_entry(entry);
  };
  for (std::int64_t rows = 0;; ++rows) {
    AHPACK_ASSIGN(const Table::Row* row, table.Next());
    if (row == nullptr) {
      AHPACK_TRY(totals.Finish());
      return rows;
    }
    AHPACK_TRY(AtLine(row->line, read(*row)));
  }
}

absl::Status ReadHistogram(Pass& pass) {
  if (!pass.layout.has_head) return ReadTable(pass).status();
  AHPACK_ASSIGN(const std::int64_t stated, ReadHistogramHead(pass));
  AHPACK_ASSIGN(const std::int64_t rows, ReadTable(pass));
  return CheckStatedCount("rows", stated, rows);
}

absl::Status ReadJsonRecord(const JsonRecord& record, Pass& pass) {
  using Kind = JsonMember::Kind;
  const Places<std::string>& keys = pass.layout.keys;
  NumberReader json_numbers(DecimalMark::kPoint);
  const auto reader_for = [&](const JsonMember* member) -> NumberReader& {
    return member->kind == Kind::kNumber ? json_numbers : pass.numbers;
  };
  Entry entry{.line = record.line};
  AHPACK_ASSIGN(const JsonMember* size, record.Find(keys.size));
  if (size->kind == Kind::kArray) {
    entry.size = {size->length};
  } else if (size->text.empty()) {
    return Invalid("{} is not a number", Quote(size->key.empty() ? record.name : size->key));
  } else {
    AHPACK_ASSIGN(entry.size, pass.ReadSize(Trim(size->text), reader_for(size)));
  }
  if (keys.count) {
    AHPACK_ASSIGN(const JsonMember* count, record.Find(*keys.count));
    AHPACK_ASSIGN(entry.count, ReadCount(count->text, reader_for(count)));
  }
  if (pass.layout.labelled_by_name) entry.label = record.name;
  if (keys.label) {
    AHPACK_ASSIGN(const JsonMember* label, record.Find(*keys.label));
    if (label->kind == Kind::kArray || label->kind == Kind::kObject)
      return Invalid("{} is an array or an object, which cannot be a label", Quote(label->key));
    entry.label = label->text;
  }
  return pass.on_entry(entry);
}

absl::Status ReadJson(Pass& pass) {
  const Places<std::string>& keys = pass.layout.keys;
  JsonReader reader(pass.lines,
                    {keys.size, keys.label.value_or(keys.size), keys.count.value_or(keys.size)});
  return reader.ReadAll(pass.layout.format == InputFormat::kJson,
                        [&](const JsonRecord& record) { return ReadJsonRecord(record, pass); });
}

}  // namespace

absl::StatusOr<Decimal> Pass::ReadSize(std::string_view text, NumberReader& reader) const {
  if (text.empty()) return Invalid("the size is missing");
  return reader.ReadSize(text, options.round_up ? options.decimals : std::nullopt);
}

absl::Status Pass::Emit(std::string_view size, Entry entry) {
  const absl::StatusOr<Decimal> value = ReadSize(size, numbers);
  if (!value.ok()) return AtLine(entry.line, value.status());
  entry.size = *value;
  return AtLine(entry.line, on_entry(entry));
}

absl::Status ReadEntries(Pass& pass) {
  switch (pass.layout.format) {
    case InputFormat::kList:
      return ReadList(pass);
    case InputFormat::kJsonLines:
    case InputFormat::kJson:
      return ReadJson(pass);
    case InputFormat::kCounted:
      return ReadCounted(pass);
    case InputFormat::kHistogram:
      return ReadHistogram(pass);
    case InputFormat::kOrLibrary:
      return ReadOrLibrary(pass);
    default:
      return ReadTable(pass).status();
  }
}

}  // namespace ahpack
