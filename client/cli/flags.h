// What the user typed, and the commands that act on it. docs/command-line.md describes both.
#pragma once

#include <absl/status/status.h>

#include <string>

#include "ahpack/client/cli/output.h"
#include "ahpack/client/input/item_file.h"

namespace ahpack::cli {

// Empty text stands for a flag that was not given.
struct Flags {
  std::string server;
  std::string token_file;
  bool tls = false;
  std::string tls_ca;
  std::string tls_cert;
  std::string tls_key;
  int retry_seconds = 60;
  Format format = Format::kDefault;

  std::string file = "-";
  ItemOptions items;
  std::string capacity;
  std::string oversize;

  std::string policy;
  std::string parameters;
  std::string max_ratio;
  std::string session;
  std::string producer;
  bool append = false;

  std::int64_t bin = 0;
  std::string state;
  std::string claim;
  std::string witnesses;
  std::string certificate;
  std::string html;
};

absl::Status RunPack(const Flags& flags);
absl::Status RunCompare(const Flags& flags);

absl::Status RunSessions(const Flags& flags);
absl::Status RunShow(const Flags& flags);
absl::Status RunBins(const Flags& flags);
absl::Status RunBin(const Flags& flags);
absl::Status RunFinish(const Flags& flags);
absl::Status RunDelete(const Flags& flags);
absl::Status RunHealth(const Flags& flags);

absl::Status RunVerify(const Flags& flags);
absl::Status RunCheck(const Flags& flags);
absl::Status RunAudit(const Flags& flags);
absl::Status RunParameters(const Flags& flags);

}  // namespace ahpack::cli
