#include "ahpack/client/cli/parameter_files.h"

#include <absl/strings/str_join.h>

#include <filesystem>

#include "ahpack/client/input/analysis_files.h"
#include "ahpack/core/base/status.h"
#include "ahpack/core/base/text.h"
#include "ahpack/core/packing/policy.h"
#include "ahpack/core/parameters/builtin.h"
#include "ahpack/core/parameters/table.h"

namespace ahpack::cli {

absl::StatusOr<ParameterSet> LoadParameters(const std::string& name) {
  const auto builtin = FindParameterSet(name.empty() ? kDefaultParameters : name);
  if (builtin.ok()) return **builtin;
  absl::StatusOr<Input> input = Input::Open(name);
  if (!input.ok()) return Invalid("{}; and {}", Message(builtin.status()), Message(input.status()));
  // With a prefix, so that a file cannot pass for a built-in set.
  return ReadParameterFile(*input,
                           "file " + Printable(std::filesystem::path(name).filename().string()));
}

std::string ParameterText(const ParameterSet& parameters) {
  std::string text = absl::StrJoin(kParameterColumns, "\t") + '\n';
  for (const ParameterRow& row : ToRows(parameters)) text += absl::StrJoin(row, "\t") + '\n';
  return text;
}

}  // namespace ahpack::cli
