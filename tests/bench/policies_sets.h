// The public data sets of docs/policies.md, read from a folder that the user names.
#pragma once

#include <filesystem>
#include <string>

#include "ahpack/tests/forecast/draws.h"

namespace ahpack::test {

// The forecast's goals on a set, as percent above ⌈total size / capacity⌉. 0 means none.
struct Goals {
  // FunSearch's published figure, and the least that anyone has published.
  double funsearch = 0;
  double published = 0;
  // Not told the length, and with 8 open bins. Each may be missed by 0.1.
  double open_ended = 0;
  double eight_open = 0;
};

struct PublicSet {
  std::string name;
  std::vector<Stream> streams;
  Goals goals;
};

inline constexpr const char* kAzure = "Azure LLM prompts";
inline constexpr const char* kBinpack4 = "OR-Library binpack4";
inline constexpr const char* kWeibull = "FunSearch's Weibull 5k";

// Those that the folder has. Throws std::runtime_error for a file that it cannot read.
std::vector<PublicSet> ReadPublicSets(const std::filesystem::path& folder);

}  // namespace ahpack::test
