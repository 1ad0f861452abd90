// ahpack: the commands and their flags.
#include <absl/synchronization/mutex.h>

#include <CLI/CLI.hpp>
#include <filesystem>

#include "ahpack/client/cli/flags.h"
#include "ahpack/core/base/status.h"
#include "ahpack/core/base/text.h"
#include "ahpack/core/packing/policy.h"
#include "ahpack/proto/transport.h"

namespace ahpack::cli {
namespace {

constexpr int kUsageError = 2;

using Command = absl::Status (*)(const Flags&);

template <class Enum>
void AddChoice(CLI::App& app, const char* name, Enum& value,
               const std::vector<std::pair<std::string, Enum>>& choices, const char* help) {
  std::vector<std::string> names(choices.size());
  std::ranges::transform(choices, names.begin(), [](const auto& choice) { return choice.first; });
  const auto choose = [&value, choices](const std::string& given) {
    for (const auto& [text, choice] : choices) value = text == given ? choice : value;
  };
  app.add_option_function<std::string>(name, choose, help)->check(CLI::IsMember(names));
}

// CLI11 would read 010 as octal.
template <class Integer, class Target>
CLI::Option* AddNumber(CLI::App& app, const char* name, Target& value, std::int64_t most,
                       const char* help) {
  const auto read = [&value, name, most](const std::string& given) {
    if (!IsDigits(given) || given.size() > kMostPlaces || std::stoll(given) > most)
      throw CLI::ValidationError(
          name, fmt::format("{} is not a whole number from 0 to {}", Quote(given), most));
    value = static_cast<Integer>(std::stoll(given));
  };
  return app.add_option_function<std::string>(name, read, help)->type_name("N");
}

void AddCommonFlags(CLI::App& app, Flags& flags) {
  AddChoice(app, "--format", flags.format,
            {{"table", Format::kTable}, {"csv", Format::kCsv}, {"json", Format::kJson}}, "");
  app.option_defaults()->group("Connection");
  app.add_option("--server", flags.server, "HOST:PORT, or set AHPACK_SERVER [127.0.0.1:50051]");
  app.add_option("--token-file", flags.token_file, "Holds a bearer token; or set AHPACK_TOKEN");
  app.add_flag("--tls", flags.tls, "Use TLS, trusting the system's authorities");
  app.add_option("--tls-ca", flags.tls_ca, "Use TLS, trusting this authority");
  app.add_option("--tls-cert", flags.tls_cert, "The client's certificate, for mutual TLS");
  app.add_option("--tls-key", flags.tls_key, "Its private key");
  AddNumber<int>(app, "--retry-for", flags.retry_seconds, INT32_MAX,
                 "Seconds to wait for a lost server [60]");
  app.option_defaults()->group("Options");
}

void AddPackingFlags(CLI::App& app, Flags& flags) {
  app.add_option("--capacity", flags.capacity, "The size of a bin, unless the file states it");
  app.add_option("--parameters", flags.parameters, "AH's parameter set: paper (default) or tuned");
  app.add_option("--max-ratio", flags.max_ratio,
                 "The worst case that a guarded policy keeps [1.5875]");
  app.add_option("--oversize", flags.oversize, "For an item above the capacity [reject]")
      ->check(CLI::IsMember({"reject", "own-bin"}));
  ItemOptions& items = flags.items;
  app.option_defaults()->group("Input");
  app.add_option("--column", items.column, "The sizes' column or key, by name or number from 1");
  app.add_option("--label-column", items.label_column, "The labels' column or key");
  app.add_option("--instance", items.instance, "Of an OR-Library file, by name or number from 1");
  AddChoice(app, "--input-format", items.format,
            {{"list", InputFormat::kList},
             {"table", InputFormat::kTable},
             {"jsonl", InputFormat::kJsonLines},
             {"counted", InputFormat::kCounted},
             {"histogram", InputFormat::kHistogram},
             {"orlib", InputFormat::kOrLibrary}},
            "Where the file does not show it");
  AddChoice(app, "--decimal-mark", items.decimal_mark,
            {{"point", DecimalMark::kPoint}, {"comma", DecimalMark::kComma}}, "Settles 1,234");
  AddNumber<int>(app, "--decimals", items.decimals, kMostPlaces,
                 "Decimal places [the file's; on a pipe, the capacity's]");
  AddNumber<std::uint64_t>(app, "--shuffle", items.shuffle, kMaxCapacity,
                           "Pack in the random order of this seed");
  app.option_defaults()->group("Options");
}

class CommandLine {
 public:
  CommandLine() {
    const char* server = secure_getenv("AHPACK_SERVER");
    flags_.server = server != nullptr && *server != '\0' ? server : kDefaultAddress;
    app_.set_version_flag("--version", "ahpack " AHPACK_VERSION);
    app_.require_subcommand(0, 1);
    app_.footer(
        "Example:\n  ahpack pack sizes.txt --capacity 100\nEach command has its own --help.");
    AddCommonFlags(app_, flags_);
    AddPackingCommands();
    AddSessionCommands();
    AddAnalysisCommands();
    Add("health", RunHealth, "Exit with 0 if the server is serving", "--server 127.0.0.1:50051");
    for (CLI::App* command : app_.get_subcommands({})) {
      AddCommonFlags(*command, flags_);
      // An unset shell variable must not turn --claim or --session off.
      for (CLI::Option* option : command->get_options()) {
        if (option->get_type_size() > 0 && !option->check_lname("producer"))
          option->check(
              [](const std::string& value) { return value.empty() ? "it is empty" : ""; });
      }
    }
  }

  int Run(int argc, char** argv) {
    try {
      app_.parse(argc, argv);
    } catch (const CLI::Success& request) {
      return app_.exit(request);
    } catch (const CLI::ParseError& error) {
      fmt::print(stderr, "ahpack: {}\nRun with --help for the flags.\n", Printable(error.what()));
      return kUsageError;
    }
    if (command_ == nullptr) {
      fmt::print(stderr, "{}", app_.help());
      return kUsageError;
    }
    const absl::Status status = OverwritesInput()
                                    ? Error(absl::StatusCode::kInvalidArgument, kUsageReason,
                                            "the output would overwrite an input file")
                                    : command_(flags_);
    if (status.ok()) return EXIT_SUCCESS;
    if (!status.message().empty()) fmt::print(stderr, "ahpack: {}\n", Printable(Message(status)));
    return Reason(status) == kUsageReason ? kUsageError : EXIT_FAILURE;
  }

 private:
  bool OverwritesInput() const {
    std::error_code absent;
    for (const std::string& output : {flags_.html, flags_.certificate}) {
      for (const std::string& input : {flags_.file, flags_.parameters, flags_.witnesses}) {
        if (std::filesystem::equivalent(input, output, absent)) return true;
      }
    }
    return false;
  }

  CLI::App& Add(const char* name, Command command, const char* help, const char* example) {
    return *app_.add_subcommand(name, help)
                ->footer(fmt::format("Example:\n  ahpack {} {}", name, example))
                ->callback([this, command] { command_ = command; });
  }

  CLI::App& AddOnSession(const char* name, Command command, const char* help, const char* example) {
    CLI::App& app = Add(name, command, help, example);
    app.add_option("ID", flags_.session, "The session")->required();
    return app;
  }

  void AddHtml(CLI::App& app) {
    app.add_option("--html", flags_.html, "Also write a page to this file");
  }

  void AddPackingCommands() {
    CLI::App& pack = Add("pack", RunPack, "Pack a file or a pipe, and print each item's bin",
                         "orders.csv --capacity 25 --column kg --policy guarded-best-fit");
    pack.add_option("FILE", flags_.file, "Standard input if absent or -");
    std::vector<std::string> policies(kPolicies.size());
    std::ranges::transform(kPolicies, policies.begin(), PolicyName);
    pack.add_option("--policy", flags_.policy, "[ah]")->check(CLI::IsMember(policies));
    CLI::Option* session = pack.add_option("--session", flags_.session,
                                           "Keep the result under this id; safe to run again");
    pack.add_flag("--append", flags_.append, "Add to what the session holds")->needs(session);
    pack.add_option("--producer", flags_.producer,
                    "A name for this input, where several feed one session")
        ->needs(session);
    AddPackingFlags(pack, flags_);

    CLI::App& compare =
        Add("compare", RunCompare, "Pack a file under every policy; needs no server",
            "sizes.txt --capacity 100 --html policies.html");
    compare.add_option("FILE", flags_.file, "Or - for standard input")->required();
    AddHtml(compare);
    AddPackingFlags(compare, flags_);
  }

  void AddSessionCommands() {
    Add("sessions", RunSessions, "List your sessions", "--format csv");
    AddHtml(AddOnSession("show", RunShow, "Show a session, and draw the fill of its bins",
                         "orders --html orders.html"));
    AddOnSession("bins", RunBins, "List a session's bins", "orders --state sealed")
        .add_option("--state", flags_.state, "Only these bins")
        ->check(CLI::IsMember({"open", "sealed"}));
    AddNumber<std::int64_t>(AddOnSession("bin", RunBin, "Show one bin and its items", "orders 0"),
                            "N", flags_.bin, kMaxCapacity, "The bin, from 0")
        ->required();
    AddOnSession("finish", RunFinish, "Seal every bin, and take no more items", "orders");
    AddOnSession("delete", RunDelete, "Remove a session for good", "orders");
  }

  void AddAnalysisCommands() {
    AddOnSession("audit", RunAudit, "Check a session's bins against its proved bound", "orders");
    CLI::App& verify = Add("verify", RunVerify, "Prove the competitive ratio in exact arithmetic",
                           "--claim 1.57829 --certificate proof.json");
    verify.add_option("--parameters", flags_.parameters, "paper (default), tuned, or a file");
    verify.add_option("--claim", flags_.claim, "Exit with 1 unless this ratio is proved");
    verify.add_option("--max-ratio", flags_.max_ratio, "Prove the bound of a guarded policy");
    verify.add_option("--witnesses", flags_.witnesses,
                      "A table of x, y, w, u, v to check in place of a search");
    verify.add_option("--certificate", flags_.certificate, "Write the proof to this file");
    AddHtml(verify);
    Add("check", RunCheck, "Prove a certificate again; needs no server", "proof.json")
        .add_option("CERTIFICATE", flags_.file)
        ->required();
    Add("parameters", RunParameters, "List the parameter sets, or print one", "paper > mine.tsv")
        .add_option("NAME", flags_.parameters);
  }

  CLI::App app_{"Online bin packing with a proved worst case.", "ahpack"};
  Flags flags_;
  Command command_ = nullptr;
};

}  // namespace
}  // namespace ahpack::cli

int main(int argc, char** argv) try {
  // Debian's abseil keeps this on in release builds, where it is slow and aborts inside gRPC.
  absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
  return ahpack::cli::CommandLine().Run(argc, argv);
} catch (const std::exception& error) {
  std::cerr << "ahpack: " << error.what() << '\n';
  return EXIT_FAILURE;
}
