// How a command declares itself and its flags. Only command_line.cc knows the parser.
//
//   line.Add("bins", "List a session's bins", "orders --state sealed", RunBins)
//       .Argument("ID", flags.session, "The session")
//       .Choice("--state", flags.state, {"open", "sealed"}, "Only these bins");
//
// Every variable that is bound must outlive the CommandLine. No flag takes an empty value unless it
// says so, so an empty string stands for one that was not given.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "ahpack/client/cli/flags.h"

namespace CLI {
class App;
}

namespace ahpack::cli {

enum class Need : std::uint8_t { kRequired, kOptional };

class CommandLine;

class Command {
 public:
  Command& Argument(const char* name, std::string& value, const char* help,
                    Need need = Need::kRequired);
  Command& Arguments(const char* name, std::vector<std::string>& values, const char* help,
                     Need need = Need::kRequired);

  // `placeholder` is what help shows for the value, such as SIZE or FILE.
  Command& Option(const std::string& flag, const char* placeholder, std::string& value,
                  const std::string& help);
  // A file that the command writes. It may not be one that the command reads.
  Command& OutputFile(const char* flag, std::string& path, const char* help);
  Command& Switch(const std::string& flag, const std::function<void()>& set,
                  const std::string& help);
  Command& Switch(const char* flag, bool& value, const char* help);
  // A whole number from 0 to `most`.
  Command& Number(const char* flag, std::optional<std::int64_t>& value, std::int64_t most,
                  const char* help);
  Command& Choice(const char* flag, std::string& value, const std::vector<std::string>& names,
                  const std::string& help);
  // --exec, which takes the rest of the command line.
  Command& Program(std::vector<std::string>& words, const char* help);

  // These are about the flag that was added last.
  Command& Needs(const char* other);
  Command& Excludes(const char* other);
  Command& MayBeEmpty();

  // Help shows the flags that follow under this heading.
  Command& Heading(const char* heading);

 private:
  friend class CommandLine;
  Command(CommandLine& line, CLI::App& app) : line_(&line), app_(&app) {}

  CommandLine* line_;
  CLI::App* app_;
};

class CommandLine {
 public:
  using Action = std::function<absl::Status(const Flags&)>;

  CommandLine();
  CommandLine(const CommandLine&) = delete;
  CommandLine& operator=(const CommandLine&) = delete;
  ~CommandLine();

  // `example` is what follows "ahpack NAME". Each command gets --format and the connection's flags.
  Command Add(const char* name, const char* summary, const char* example, Action action);
  Flags& flags() { return flags_; }

  // Parses, acts, reports an error, and returns the exit status.
  int Run(std::vector<std::string> words);

 private:
  friend class Command;

  void AddCommonFlags(CLI::App& app);
  absl::Status TakeProgram(std::vector<std::string>& words);
  absl::Status Act() const;

  std::unique_ptr<CLI::App> app_;
  Flags flags_;
  Action action_;
  std::vector<const std::string*> outputs_;
  std::vector<std::string>* program_ = nullptr;
};

}  // namespace ahpack::cli
