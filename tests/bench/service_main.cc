// The real server over loopback. The first argument is the part to run:
//
// - `service [HISTOGRAM]`. The file is for the `ahpack pack` row, which otherwise makes one up.
// - `live`.
// - `long`, which needs 12 GB of disk.
// - `released FOLDER`, where FOLDER holds the programs of release 1.0.0.
#include <absl/synchronization/mutex.h>

#include <iostream>

#include "ahpack/tests/bench/subject.h"

int main(int argc, char** argv) try {
  namespace test = ahpack::test;
  absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
  const std::string part = argc > 1 ? argv[1] : "";
  const std::string argument = argc > 2 ? argv[2] : "";
  if (part == "echo") test::ServeEcho();
  const test::Process server({"/proc/self/exe", "echo"});
  test::Load echo(server.AwaitLog("echo on "));
  if (part == "service") {
    test::BenchService(echo, argument);
  } else if (part == "live") {
    test::BenchLive(echo);
  } else if (part == "long") {
    test::BenchLong();
  } else if (part == "released") {
    test::BenchAgainstReleased(argument);
  } else {
    throw std::invalid_argument("the part must be service, live, long or released");
  }
} catch (const std::exception& error) {
  std::cerr << "service_bench: " << error.what() << '\n';
  return EXIT_FAILURE;
}
