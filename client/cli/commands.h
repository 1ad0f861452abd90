// Each of these adds the commands of one file.
#pragma once

#include "ahpack/client/cli/command_line.h"

namespace ahpack::cli {

void AddPackCommand(CommandLine& line);
void AddCompareCommand(CommandLine& line);
void AddSessionCommands(CommandLine& line);
void AddFeedCommands(CommandLine& line);
void AddQueryCommands(CommandLine& line);
void AddAssessCommand(CommandLine& line);
void AddAnalysisCommands(CommandLine& line);
void AddTuneCommand(CommandLine& line);

}  // namespace ahpack::cli
