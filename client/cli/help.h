// The text of --help, in 80 columns.
#pragma once

#include <string>

namespace CLI {
class App;
}

namespace ahpack::cli {

std::string HelpText(const CLI::App& app);

}  // namespace ahpack::cli
