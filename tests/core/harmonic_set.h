// Harmonic with k = 7 as a parameter set: small enough to edit by hand.
#pragma once

#include <algorithm>

#include "ahpack/core/base/status.h"
#include "ahpack/core/parameters/table.h"
#include "ahpack/tests/support/files.h"

namespace ahpack::test {

inline std::vector<ParameterRow> HarmonicRows() {
  std::vector<ParameterRow> rows;
  for (const auto& cells : Rows(ReadFile(SourcePath("tests/data/harmonic-7.tsv")), '\t')) {
    std::ranges::copy(cells, rows.emplace_back().begin());
  }
  return rows;
}

inline absl::StatusOr<ParameterSet> BuildSet(const std::vector<ParameterRow>& rows) {
  ParameterTable table;
  for (const ParameterRow& row : rows) AHPACK_TRY(table.Add(row));
  return table.Build("harmonic-7");
}

}  // namespace ahpack::test
