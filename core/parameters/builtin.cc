#include "ahpack/core/parameters/builtin.h"

#include <algorithm>
#include <stdexcept>

#include "ahpack/core/base/status.h"
#include "ahpack/core/base/text.h"
#include "ahpack/core/parameters/table.h"

namespace ahpack {
namespace {

constexpr std::string_view kPaper =
#include "paper.tsv.inc"
    ;
constexpr std::string_view kTuned =
#include "tuned.tsv.inc"
    ;
constexpr std::string_view kRefined =
#include "refined.tsv.inc"
    ;

absl::StatusOr<ParameterSet> ParseEmbedded(std::string name, std::string_view text) {
  ParameterTable table;
  const std::vector<std::string_view> lines = Split(text, '\n');
  for (size_t i = 1; i + 1 < lines.size(); ++i) {
    const std::vector<std::string_view> cells = Split(lines[i], '\t');
    ParameterRow row;
    for (size_t column = 0; column < row.size(); ++column) row[column] = cells.at(column);
    AHPACK_TRY(table.Add(row));
  }
  return table.Build(std::move(name));
}

}  // namespace

const std::vector<ParameterSet>& BuiltinParameterSets() {
  static const auto* const sets = new std::vector<ParameterSet>{
      ParseEmbedded("paper", kPaper).value(), ParseEmbedded("tuned", kTuned).value(),
      ParseEmbedded("refined", kRefined).value()};
  return *sets;
}

absl::StatusOr<const ParameterSet*> FindParameterSet(std::string_view name) {
  for (const ParameterSet& set : BuiltinParameterSets()) {
    if (set.name() == name) return &set;
  }
  return Error(absl::StatusCode::kNotFound, "UNKNOWN_PARAMETER_SET",
               "unknown parameter set {}; the built-in sets are paper, tuned and refined",
               Quote(name));
}

}  // namespace ahpack
