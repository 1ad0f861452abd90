#include "ahpack/client/cli/command_line.h"

#include <absl/strings/str_join.h>

#include <CLI/CLI.hpp>
#include <filesystem>

#include "ahpack/client/cli/help.h"
#include "ahpack/client/input/options.h"
#include "ahpack/core/base/status.h"
#include "ahpack/core/base/text.h"
#include "ahpack/proto/transport.h"

namespace ahpack::cli {
namespace {

constexpr int kUsageError = 2;
constexpr const char* kNotEmpty = "not empty";

// An unset shell variable must not turn --claim or --session off.
CLI::Option* NotEmpty(CLI::Option* option) {
  return option->check([](const std::string& value) { return value.empty() ? "it is empty" : ""; },
                       "", kNotEmpty);
}

absl::Status WrongUsage(const char* message) {
  return Error(absl::StatusCode::kInvalidArgument, kUsageReason, "{}", message);
}

// Where the server's own words do not show the way on.
absl::Status WithAdvice(const absl::Status& status, const Flags& flags) {
  const char* variable = secure_getenv("AHPACK_TOKEN");
  const bool has_token = !flags.token_file.empty() || (variable != nullptr && *variable != '\0');
  if (absl::IsUnauthenticated(status) && !has_token) {
    return absl::UnauthenticatedError(
        "the server needs a token; name a file that holds it with --token-file, or set "
        "AHPACK_TOKEN");
  }
  if (absl::IsUnimplemented(status) && status.message().empty())
    return absl::UnimplementedError("the server is too old for this; upgrade ahpackd");
  if (Message(status).starts_with("unknown policy")) {
    return absl::UnimplementedError(
        "the server is too old for this policy or these limits; upgrade ahpackd");
  }
  return status;
}

}  // namespace

Command& Command::Argument(const char* name, std::string& value, const char* help, Need need) {
  NotEmpty(app_->add_option(name, value, help))->required(need == Need::kRequired);
  return *this;
}

Command& Command::Arguments(const char* name, std::vector<std::string>& values, const char* help,
                            Need need) {
  NotEmpty(app_->add_option(name, values, help))
      ->required(need == Need::kRequired)
      ->option_text("...");
  return *this;
}

Command& Command::Option(const std::string& flag, const char* placeholder, std::string& value,
                         const std::string& help) {
  NotEmpty(app_->add_option(flag, value, help))->option_text(placeholder);
  return *this;
}

Command& Command::OutputFile(const char* flag, std::string& path, const char* help) {
  line_->outputs_.push_back(&path);
  return Option(flag, "FILE", path, help);
}

Command& Command::Switch(const std::string& flag, const std::function<void()>& set,
                         const std::string& help) {
  app_->add_flag_callback(flag, set, help);
  return *this;
}

Command& Command::Switch(const char* flag, bool& value, const char* help) {
  return Switch(flag, [&value] { value = true; }, help);
}

// CLI11 would read 010 as octal.
Command& Command::Number(const char* flag, std::optional<std::int64_t>& value, std::int64_t most,
                         const char* help) {
  const auto read = [&value, flag, most](const std::string& given) {
    if (!IsDigits(given) || given.size() > kMostPlaces || std::stoll(given) > most) {
      throw CLI::ValidationError(
          flag, fmt::format("{} is not a whole number from 0 to {}", Quote(given), most));
    }
    value = std::stoll(given);
  };
  CLI::Option* option = app_->add_option_function<std::string>(flag, read, help);
  option->get_positional() ? option->required() : option->option_text("N");
  return *this;
}

Command& Command::Choice(const char* flag, std::string& value,
                         const std::vector<std::string>& names, const std::string& help) {
  constexpr size_t kLongestInLine = 16;
  const std::string joined = absl::StrJoin(names, "|");
  const bool in_line = joined.size() <= kLongestInLine;
  app_->add_option(flag, value, in_line ? help : help + ". One of " + absl::StrJoin(names, ", "))
      ->option_text(in_line ? joined : "NAME")
      ->check(CLI::IsMember(names));
  return *this;
}

Command& Command::Program(std::vector<std::string>& words, const char* help) {
  line_->program_ = &words;
  app_->add_flag("--exec")->description(help)->option_text("PROGRAM ARG...");
  return *this;
}

Command& Command::Needs(const char* other) {
  app_->get_options().back()->needs(other);
  return *this;
}

Command& Command::Excludes(const char* other) {
  app_->get_options().back()->excludes(other);
  return *this;
}

Command& Command::MayBeEmpty() {
  app_->get_options().back()->get_validator(kNotEmpty)->active(false);
  return *this;
}

Command& Command::Heading(const char* heading) {
  app_->option_defaults()->group(heading);
  return *this;
}

CommandLine::CommandLine()
    : app_(std::make_unique<CLI::App>("Online bin packing with a proved worst case.", "ahpack")) {
  const char* server = secure_getenv("AHPACK_SERVER");
  flags_.server = server != nullptr && *server != '\0' ? server : kDefaultAddress;
  app_->formatter_fn([](const CLI::App* app, const auto&...) { return HelpText(*app); });
  app_->set_help_flag("-h,--help", "Print this help");
  app_->set_version_flag("--version", "ahpack " AHPACK_VERSION, "Print the version");
  app_->require_subcommand(0, 1);
  app_->footer(
      "Example:\n  ahpack pack sizes.txt --capacity 100 --local\nEach command has its own --help.");
  AddCommonFlags(*app_);
}

CommandLine::~CommandLine() = default;

Command CommandLine::Add(const char* name, const char* summary, const char* example,
                         Action action) {
  CLI::App& app = *app_->add_subcommand(name, summary)
                       ->footer(fmt::format("Example:\n  ahpack {} {}", name, example))
                       ->callback([this, chosen = std::move(action)] { action_ = chosen; });
  AddCommonFlags(app);
  return {*this, app};
}

void CommandLine::AddCommonFlags(CLI::App& app) {
  const auto set_format = [this](const std::string& name) {
    flags_.format = name == "table" ? Format::kTable : name == "csv" ? Format::kCsv : Format::kJson;
  };
  app.add_option_function<std::string>("--format", set_format, "Of the output")
      ->option_text("table|csv|json")
      ->check(CLI::IsMember({"table", "csv", "json"}));
  Command(*this, app)
      .Heading("Connection")
      .Option("--server", "HOST:PORT", flags_.server, "Or set AHPACK_SERVER [127.0.0.1:50051]")
      .Option("--token-file", "FILE", flags_.token_file,
              "Holds a bearer token; or set AHPACK_TOKEN")
      .Switch("--tls", flags_.tls, "Use TLS, trusting the system's authorities")
      .Option("--tls-ca", "FILE", flags_.tls_ca, "Use TLS, trusting this authority")
      .Option("--tls-cert", "FILE", flags_.tls_cert, "The client's certificate, for mutual TLS")
      .Option("--tls-key", "FILE", flags_.tls_key, "Its private key")
      .Number("--retry-for", flags_.retry_seconds, INT32_MAX,
              "Seconds to wait for a lost server [60]")
      .Heading("Options");
}

absl::Status CommandLine::TakeProgram(std::vector<std::string>& words) {
  constexpr std::string_view kJoined = "--exec=";
  const auto flag = std::ranges::find_if(words, [&](const std::string& word) {
    return word == "--exec" || word.starts_with(kJoined);
  });
  if (flag == words.end() || program_ == nullptr) return absl::OkStatus();
  if (flag->starts_with(kJoined)) program_->push_back(flag->substr(kJoined.size()));
  program_->insert(program_->end(), flag + 1, words.end());
  *flag = "--exec";
  words.erase(flag + 1, words.end());
  if (program_->empty() || program_->front().empty() || program_->front().starts_with('-'))
    return WrongUsage("--exec takes a program and its arguments, and comes after all other flags");
  return absl::OkStatus();
}

absl::Status CommandLine::Act() const {
  std::error_code absent;
  for (const std::string* output : outputs_) {
    for (const std::string& input : {flags_.file, flags_.parameters, flags_.witnesses}) {
      if (std::filesystem::equivalent(input, *output, absent))
        return WrongUsage("the output would overwrite an input file");
    }
  }
  return WithAdvice(action_(flags_), flags_);
}

int CommandLine::Run(std::vector<std::string> words) {
  absl::Status status = TakeProgram(words);
  std::ranges::reverse(words);
  try {
    if (status.ok()) app_->parse(words);
  } catch (const CLI::Success& request) {
    return app_->exit(request);
  } catch (const CLI::ParseError& error) {
    const std::vector<std::string> rest = app_->remaining();
    if (app_->get_subcommands().empty() && !rest.empty() && !rest.front().starts_with('-')) {
      fmt::print(stderr, "ahpack: there is no command {}\nRun with --help for the commands.\n",
                 Quote(rest.front()));
      return kUsageError;
    }
    fmt::print(stderr, "ahpack: {}\nRun with --help for the flags.\n", Printable(error.what()));
    return kUsageError;
  }
  if (status.ok() && !action_) {
    fmt::print(stderr, "{}", app_->help());
    return kUsageError;
  }
  if (status.ok()) status = Act();
  if (status.ok()) return EXIT_SUCCESS;
  if (!status.message().empty()) fmt::print(stderr, "ahpack: {}\n", Printable(Message(status)));
  return Reason(status) == kUsageReason ? kUsageError : EXIT_FAILURE;
}

}  // namespace ahpack::cli
