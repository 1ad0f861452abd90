// Runs the program of --exec.
#pragma once

#include <absl/status/status.h>

#include <string>
#include <string_view>
#include <vector>

namespace ahpack::cli {

// Finds it on the PATH, uses no shell, and waits for it. `variables` are NAME=VALUE pairs that it
// gets beside ours. It need not read `input`. An error unless it exits with 0.
absl::Status RunProgram(std::vector<std::string> words, std::vector<std::string> variables,
                        std::string_view input);

}  // namespace ahpack::cli
