// The commands that ship a live session's bins: seal and watch.
#include "ahpack/client/cli/command.h"
#include "ahpack/client/cli/commands.h"
#include "ahpack/client/cli/shipper.h"
#include "ahpack/core/base/status.h"
#include "ahpack/core/packing/policy.h"

namespace ahpack::cli {
namespace {

absl::Status RunSeal(const Flags& flags) {
  if (flags.all != flags.names.empty())
    return AsUsage(Invalid("name the bins to seal, or give --all"));
  std::vector<std::int64_t> bins;
  for (const std::string& name : flags.names) {
    AHPACK_ASSIGN(bins.emplace_back(), CountFlag("BIN", name));
  }
  AHPACK_ASSIGN(const Client client, Connect(flags));
  AHPACK_ASSIGN(const v1::Session session, client.GetSession(flags.session));
  AHPACK_ASSIGN(const std::int64_t count,
                flags.all ? client.SealAll(session) : client.SealBins(session, bins));
  return PrintRecord({{"sealed", Number(count)}}, flags.format);
}

absl::Status RunWatch(const Flags& flags) {
  AHPACK_ASSIGN(const Client client, Connect(flags));
  AHPACK_ASSIGN(const v1::Session session, client.GetSession(flags.session));
  const WatchOptions options{.consumer = flags.consumer,
                             .from_sequence = flags.from,
                             .no_wait = flags.no_wait,
                             .acknowledge_each = !flags.program.empty()};
  Shipper shipper(flags, session.decimal_places(), session.uid());
  // So that the bins that have been shipped are acknowledged before the command ends.
  CatchInterrupts();
  const absl::Status status =
      client.Watch(session, options, [&](const v1::SealedBin& bin) { return shipper.Ship(bin); });
  if (Interrupted()) return absl::CancelledError("interrupted");
  return status.ok() ? shipper.Finish() : status;
}

}  // namespace

void AddFeedCommands(CommandLine& line) {
  Flags& flags = line.flags();
  line.Add("watch", "Print each bin as it is sealed, or run a program on it",
           "batches --consumer sender --exec ./send-batch.sh", RunWatch)
      .Argument("ID", flags.session, "The session")
      .Option("--consumer", "NAME", flags.consumer,
              "Store the position under this name, and go on from it")
      .Number("--from", flags.from, kMaxCapacity,
              "The sequence to start at [the oldest that is kept]")
      .Switch("--no-wait", flags.no_wait, "End with the bins that are sealed by now")
      .Program(flags.program, kExecHelp);
  line.Add("seal", "Seal bins now, and leave the session open", "batches --all", RunSeal)
      .Argument("ID", flags.session, "The session")
      .Arguments("BIN", flags.names, "The bins' numbers", Need::kOptional)
      .Switch("--all", flags.all, "Every bin that is open now");
}

}  // namespace ahpack::cli
