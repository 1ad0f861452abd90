#include "ahpack/client/cli/program.h"

#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <memory>

#include "ahpack/client/input/input.h"
#include "ahpack/core/base/status.h"
#include "ahpack/core/base/text.h"

namespace ahpack::cli {
namespace {

std::vector<char*> Pointers(std::vector<std::string>& strings) {
  std::vector<char*> pointers;
  pointers.reserve(strings.size() + 1);
  for (std::string& text : strings) pointers.push_back(text.data());
  pointers.push_back(nullptr);
  return pointers;
}

void AddOurVariables(std::vector<std::string>& variables) {
  const auto given = std::ssize(variables);
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::string_view variable = *entry;
    const std::string_view name = variable.substr(0, variable.find('=') + 1);
    if (std::none_of(variables.begin(), variables.begin() + given,
                     [&](const std::string& own) { return own.starts_with(name); }))
      variables.emplace_back(variable);
  }
}

// Returns 0, or the number of the error.
int Spawn(pid_t& child, std::vector<std::string>& words, std::vector<std::string>& variables,
          int input) {
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, input, STDIN_FILENO);
  // We ignore SIGPIPE, and a shell's pipelines need it.
  sigset_t defaults;
  sigemptyset(&defaults);
  sigaddset(&defaults, SIGPIPE);
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setsigdefault(&attributes, &defaults);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGDEF);
  const int error = posix_spawnp(&child, words[0].c_str(), &actions, &attributes,
                                 Pointers(words).data(), Pointers(variables).data());
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  return error;
}

}  // namespace

absl::Status RunProgram(std::vector<std::string> words, std::vector<std::string> variables,
                        std::string_view input) {
  // A file in memory: unlike a pipe, it can neither block us nor break.
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(
      fdopen(memfd_create("labels", MFD_CLOEXEC), "w+b"), std::fclose);
  if (!file || std::fwrite(input.data(), 1, input.size(), file.get()) != input.size() ||
      std::fflush(file.get()) != 0 || lseek(fileno(file.get()), 0, SEEK_SET) != 0) {
    return SystemError("cannot hold the labels");
  }
  AddOurVariables(variables);
  const std::string name = Quote(words[0]);
  pid_t child = 0;
  if (const int error = Spawn(child, words, variables, fileno(file.get())); error != 0) {
    errno = error;
    return SystemError("cannot run " + name);
  }
  int result = 0;
  while (waitpid(child, &result, 0) < 0) {
    if (errno != EINTR) return SystemError("cannot wait for " + name);
  }
  if (WIFEXITED(result) && WEXITSTATUS(result) == 0) return absl::OkStatus();
  return absl::FailedPreconditionError(
      WIFEXITED(result) ? fmt::format("{} exited with {}", name, WEXITSTATUS(result))
                        : fmt::format("{} was ended by signal {}", name, WTERMSIG(result)));
}

}  // namespace ahpack::cli
