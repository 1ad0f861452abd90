#include "ahpack/client/cli/help.h"

#include <fmt/core.h>

#include <CLI/CLI.hpp>

#include "ahpack/core/base/text.h"

namespace ahpack::cli {
namespace {

constexpr size_t kColumns = 80;

// `term`, and beside it `text` from column `indent` on.
std::string HelpEntry(const std::string& term, const std::string& text, size_t indent) {
  std::string lines;
  std::string line = "  " + term;
  bool has_words = false;
  for (const std::string_view word : Split(text, ' ')) {
    if (has_words ? line.size() + 1 + word.size() > kColumns : line.size() + 2 > indent) {
      lines += std::exchange(line, "") + '\n';
      has_words = false;
    }
    line.resize(has_words ? line.size() + 1 : indent, ' ');
    line += word;
    has_words = true;
  }
  return lines + line + '\n';
}

std::string Term(const CLI::Option& option) {
  const std::string name = option.get_positional() ? option.get_name(true) : option.get_name();
  if (option.get_positional()) return name + option.get_option_text();
  return option.get_option_text().empty() ? name : name + ' ' + option.get_option_text();
}

}  // namespace

std::string HelpText(const CLI::App& app) {
  constexpr size_t kCommandIndent = 14;
  constexpr size_t kFlagIndent = 28;
  const bool is_command = app.get_parent() != nullptr;
  std::string usage = is_command ? "ahpack " + app.get_name() : "ahpack COMMAND";
  std::string body;
  for (const CLI::Option* option : app.get_options()) {
    if (!option->get_positional()) continue;
    usage += option->get_required() ? ' ' + Term(*option) : " [" + Term(*option) + ']';
    body += HelpEntry(Term(*option), option->get_description(), kFlagIndent);
  }
  for (const CLI::App* command : app.get_subcommands({}))
    body += HelpEntry(command->get_name(), command->get_description(), kCommandIndent);
  if (!body.empty()) body.insert(0, is_command ? "\nArguments:\n" : "\nCommands:\n");
  // The flags that every command has come last.
  std::vector<std::string> headings = app.get_groups();
  std::ranges::stable_partition(headings, [](const auto& name) { return name != "Connection"; });
  for (const std::string& heading : headings) {
    body += '\n' + heading + ":\n";
    for (const CLI::Option* option : app.get_options()) {
      if (!option->get_positional() && option->get_group() == heading)
        body += HelpEntry(Term(*option), option->get_description(), kFlagIndent);
    }
  }
  return fmt::format("{}\nUsage: {} [FLAG...]\n{}\n{}\n", app.get_description(), usage, body,
                     app.get_footer());
}

}  // namespace ahpack::cli
