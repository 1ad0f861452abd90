#include "ahpack/client/cli/pack_command.h"

#include <unistd.h>

#include "ahpack/client/cli/commands.h"
#include "ahpack/client/cli/flag_values.h"
#include "ahpack/client/cli/packing_flags.h"
#include "ahpack/client/cli/shipper.h"
#include "ahpack/core/base/status.h"

namespace ahpack::cli {
namespace {

absl::Status RunPack(const Flags& flags) {
  if (flags.capacity.empty() && flags.session.empty() && flags.file == "-" &&
      isatty(STDIN_FILENO) != 0)
    return AsUsage(Invalid("name a FILE, or give --capacity and type one size a line"));
  return flags.local ? PackInProcess(flags) : PackOnServer(flags);
}

}  // namespace

void AddPackCommand(CommandLine& line) {
  Flags& flags = line.flags();
  Command pack =
      line.Add("pack", "Pack a file or a pipe, and print each item's bin",
               "orders.csv --capacity 25 --column kg --policy guarded-forecast", RunPack);
  pack.Argument("FILE", flags.file, "Standard input if absent or -", Need::kOptional);
  AddSizeFlags(pack, flags);
  AddPolicyFlags(pack, flags);
  pack.Switch("--local", flags.local, "Pack in this process, with no server")
      .Option("--session", "ID", flags.session, "Keep the result under this id; safe to run again")
      .Excludes("--local")
      .Switch("--append", flags.append, "Add to what the session holds")
      .Needs("--session")
      .Option("--producer", "NAME", flags.producer,
              "A name for this input, where several feed one session")
      .MayBeEmpty()
      .Needs("--session")
      .Switch("--by-bin", flags.by_bin, "Print each bin as it is sealed, as a line of JSON")
      .Excludes("--producer")
      .Program(flags.program, kExecHelp)
      .Excludes("--producer");
  AddLimitFlags(pack, flags);
  AddInputFlags(pack, flags);
}

}  // namespace ahpack::cli
