// ahpack: the command.
#include <absl/synchronization/mutex.h>

#include <iostream>

#include "ahpack/client/cli/commands.h"

int main(int argc, char** argv) try {
  // Debian's abseil keeps this on in release builds, where it is slow and aborts inside gRPC.
  absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
  ahpack::cli::CommandLine line;
  AddPackCommand(line);
  AddCompareCommand(line);
  AddSessionCommands(line);
  AddFeedCommands(line);
  AddQueryCommands(line);
  AddAssessCommand(line);
  AddAnalysisCommands(line);
  AddTuneCommand(line);
  return line.Run({argv + 1, argv + argc});
} catch (const std::exception& error) {
  std::cerr << "ahpack: " << error.what() << '\n';
  return EXIT_FAILURE;
}
