// What the user typed. docs/command-line.md describes it.
#pragma once

#include <absl/status/status.h>

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "ahpack/client/cli/output.h"

namespace ahpack::cli {

// Empty text stands for a flag that was not given.
struct Flags {
  std::string server;
  std::string token_file;
  bool tls = false;
  std::string tls_ca;
  std::string tls_cert;
  std::string tls_key;
  std::optional<std::int64_t> retry_seconds;
  Format format = Format::kDefault;

  std::string file = "-";
  std::string input_format;
  std::string column;
  std::string label_column;
  std::string count_column;
  std::string instance;
  std::string encoding;
  std::string decimal_mark;
  std::optional<bool> header;
  bool round_up = false;
  std::string oversize;
  std::optional<std::int64_t> shuffle;
  std::string sort;

  std::string capacity;
  std::optional<std::int64_t> decimals;
  std::string kerf;
  std::string policy;
  std::string parameters;
  std::string max_ratio;
  // By the names of OptionalSettings.
  std::map<std::string, std::string> settings;

  std::string session;
  std::string producer;
  std::string consumer;
  bool append = false;
  bool local = false;
  bool by_bin = false;
  // What follows --exec.
  std::vector<std::string> program;

  // The sessions of `delete`, or the bins of `seal`.
  std::vector<std::string> names;
  bool all = false;
  std::optional<std::int64_t> from;
  bool no_wait = false;
  std::optional<std::int64_t> bin;
  std::string state;

  std::string claim;
  std::string witnesses;
  std::string certificate;
  std::string html;
};

}  // namespace ahpack::cli
