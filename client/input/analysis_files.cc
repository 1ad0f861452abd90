#include "ahpack/client/input/analysis_files.h"

#include <algorithm>

#include "ahpack/client/input/decimal.h"
#include "ahpack/client/input/json_records.h"
#include "ahpack/client/input/table.h"
#include "ahpack/core/base/status.h"
#include "ahpack/core/base/text.h"
#include "ahpack/core/parameters/table.h"

namespace ahpack {
namespace {

using Names = std::array<const char*, 5>;

// Every value is below 1 or a small count, so a comma is a decimal mark unless it may group.
absl::StatusOr<std::string> WithDecimalPoint(std::string_view cell) {
  std::string text(Trim(cell));
  if (IsAmbiguousNumber(NumberReader().Read(text).status()))
    return Invalid("{} is ambiguous; write it without the comma", Quote(text));
  std::ranges::replace(text, ',', '.');
  return text;
}

using RowVisitor = std::function<absl::Status(const ParameterRow&)>;

absl::Status ReadTableRows(Lines& lines, const Layout& layout, const Names& names,
                           const RowVisitor& visit) {
  std::array<size_t, Names().size()> columns{};
  for (size_t i = 0; i < names.size(); ++i) {
    AHPACK_ASSIGN(columns[i], FindColumn(layout, names[i]));
  }
  const auto visit_row = [&](const Table::Row& row) -> absl::Status {
    ParameterRow values;
    for (size_t i = 0; i < names.size(); ++i) {
      AHPACK_ASSIGN(values[i], WithDecimalPoint(row[columns[i]]));
    }
    return visit(values);
  };
  for (Table table(LineCursor(lines), layout);;) {
    AHPACK_ASSIGN(const Table::Row* row, table.Next());
    if (row == nullptr) return absl::OkStatus();
    if (!(*row)[0].starts_with("# ")) AHPACK_TRY(AtLine(row->line, visit_row(*row)));
  }
}

absl::Status ReadRows(Input& input, const Names& names, const RowVisitor& visit) {
  Lines lines(input);
  AHPACK_ASSIGN(const Layout layout, DecideLayout(lines, {.column = names[0]}));
  lines.Follow(layout.line_rules);
  if (layout.format == InputFormat::kTable) return ReadTableRows(lines, layout, names, visit);
  JsonReader reader(LineCursor(lines), {names.begin(), names.end()});
  return reader.ReadAll(layout.format == InputFormat::kJson,
                        [&](const JsonRecord& record) -> absl::Status {
                          ParameterRow values;
                          for (size_t i = 0; i < names.size(); ++i) {
                            AHPACK_ASSIGN(const JsonMember* member, record.Find(names[i]));
                            values[i] = member->text;
                          }
                          return visit(values);
                        });
}

}  // namespace

absl::StatusOr<ParameterSet> ReadParameterFile(Input& input, const std::string& name) {
  ParameterTable table;
  const auto add = [&](const ParameterRow& row) { return table.Add(row); };
  AHPACK_TRY(Annotate(ReadRows(input, kParameterColumns, add), input.name()));
  absl::StatusOr<ParameterSet> parameters = table.Build(name);
  AHPACK_TRY(Annotate(parameters.status(), input.name()));
  return parameters;
}

absl::StatusOr<std::vector<Witness>> ReadWitnessFile(Input& input) {
  std::vector<Witness> witnesses;
  const auto add = [&](const ParameterRow& row) -> absl::Status {
    constexpr size_t kRequired = 3;
    constexpr size_t kMostRows = 100'000;
    if (witnesses.size() == kMostRows) return Invalid("there are over {} witnesses", kMostRows);
    Witness& witness = witnesses.emplace_back();
    const std::array fields = {&witness.x, &witness.y, &witness.w, &witness.u, &witness.v};
    for (size_t i = 0; i < fields.size(); ++i) {
      if (i >= kRequired && row[i].empty()) continue;
      AHPACK_ASSIGN(*fields[i], ParseRational(row[i]));
    }
    return absl::OkStatus();
  };
  AHPACK_TRY(Annotate(ReadRows(input, {"x", "y", "w", "u", "v"}, add), input.name()));
  return witnesses;
}

absl::StatusOr<Certificate> ReadCertificateFile(Input& input) {
  constexpr size_t kLargest = size_t{64} << 20;
  TextReader reader(input);
  for (std::string text; text.size() <= kLargest;) {
    AHPACK_ASSIGN(const bool more, reader.ReadMore(text));
    if (!more) return ParseCertificate(text);
  }
  return Invalid("it is over 64 MiB, which no certificate is");
}

}  // namespace ahpack
