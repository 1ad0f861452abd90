// What `watch` and `pack --by-bin` do with each sealed bin: print it, or run a program on it.
#pragma once

#include <functional>

#include "ahpack/client/cli/flags.h"
#include "ahpack/v1/packing.pb.h"

namespace ahpack::cli {

inline constexpr const char* kExecHelp =
    "Run this for each sealed bin, with its labels on standard input, each ended by NUL, and its "
    "number in AHPACK_BIN. It must come last";

class Shipper {
 public:
  // The number that the user knows an item by.
  using Numbering = std::function<std::int64_t(std::int64_t item)>;

  // `flags` must outlive this. `session_uid` is empty where there is no session.
  Shipper(const Flags& flags, int places, std::string session_uid, Numbering numbering = {});

  // On success the bin has left this process and, for a consumer, has been read from a pipe.
  absl::Status Ship(const v1::SealedBin& bin);
  // Prints the header of a table or CSV that has no rows.
  absl::Status Finish();

 private:
  absl::Status Execute(const v1::SealedBin& bin) const;
  absl::Status PrintBin(const v1::SealedBin& bin);
  Record Item(const v1::SealedBin& bin, int index) const;

  const Flags& flags_;
  int places_;
  std::string session_uid_;
  Numbering numbering_;
  bool prints_;
  // Absent for JSON Lines.
  std::optional<RowPrinter> rows_;
};

}  // namespace ahpack::cli
