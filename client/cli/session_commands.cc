// The commands that start and end things: create, finish, retire and delete.
#include "ahpack/client/cli/command.h"
#include "ahpack/client/cli/commands.h"
#include "ahpack/client/cli/packing_flags.h"
#include "ahpack/client/cli/session_record.h"
#include "ahpack/core/base/status.h"
#include "ahpack/core/base/text.h"
#include "ahpack/proto/convert.h"

namespace ahpack::cli {
namespace {

absl::Status RunCreate(const Flags& flags) {
  AHPACK_ASSIGN(const ItemOptions options, ReadItemOptions(flags));
  if (!options.capacity) return AsUsage(Invalid("give --capacity"));
  const absl::StatusOr<Scale> scale =
      Scale::Create(options, *options.capacity, {.size = {.places = options.capacity_places}});
  AHPACK_TRY(AsUsage(scale.status()));
  AHPACK_ASSIGN(const SessionSettings settings, ReadSettings(flags, *scale));
  v1::CreateSessionRequest request = ToProto(settings);
  request.set_session_id(flags.session);
  AHPACK_ASSIGN(const Client client, Connect(flags));
  AHPACK_ASSIGN(const v1::Session session, client.CreateSession(request));
  return PrintSession(session, flags.format);
}

absl::Status RunFinish(const Flags& flags) {
  AHPACK_ASSIGN(const Client client, Connect(flags));
  AHPACK_ASSIGN(const v1::Session session, client.FinishSession(flags.session));
  return PrintSession(session, flags.format);
}

absl::Status RunRetire(const Flags& flags) {
  AHPACK_ASSIGN(const Client client, Connect(flags));
  AHPACK_ASSIGN(const v1::Session session, client.GetSession(flags.session));
  AHPACK_TRY(client.RetireProducer(session, flags.producer));
  return PrintRecord({{"retired", Text(flags.producer)}}, flags.format);
}

absl::Status DeleteConsumer(const Flags& flags, const Client& client, const std::string& id) {
  AHPACK_ASSIGN(const v1::Session session, client.GetSession(id));
  return client.DeleteConsumer(session, flags.consumer);
}

// One id that fails does not spare the others, unless the fault is the connection's.
absl::Status RunDelete(const Flags& flags) {
  AHPACK_ASSIGN(const Client client, Connect(flags));
  std::vector<Record> deleted;
  absl::Status last_error;
  for (const std::string& id : flags.names) {
    const bool whole = flags.consumer.empty();
    const absl::Status status =
        whole ? client.DeleteSession(id) : DeleteConsumer(flags, client, id);
    if (status.ok()) {
      deleted.push_back(
          whole ? Record{{"deleted", Text(id)}}
                : Record{{"session", Text(id)}, {"deleted_consumer", Text(flags.consumer)}});
      continue;
    }
    if (!last_error.ok()) fmt::print(stderr, "ahpack: {}\n", Printable(Message(last_error)));
    last_error = status;
    if (absl::IsUnavailable(status) || absl::IsUnauthenticated(status)) break;
  }
  if (deleted.empty()) return last_error;
  AHPACK_TRY(flags.names.size() == 1 ? PrintRecord(deleted[0], flags.format)
                                     : PrintRecords(deleted, flags.format));
  return last_error;
}

}  // namespace

void AddSessionCommands(CommandLine& line) {
  Flags& flags = line.flags();
  Command create = line.Add("create", "Make a session with no items; safe to run again",
                            "batches --capacity 8192 --max-open-bins 8 --max-wait 5s", RunCreate);
  create.Argument("ID", flags.session, "The session");
  AddSizeFlags(create, flags);
  AddPolicyFlags(create, flags);
  create.Choice("--oversize", flags.oversize, {"reject", "own-bin"},
                "For an item that fits no bin [reject]");
  AddLimitFlags(create, flags);

  line.Add("finish", "Seal every bin, and take no more items", "orders", RunFinish)
      .Argument("ID", flags.session, "The session");
  line.Add("retire", "Forget a producer that will send no more; its items stay", "orders pod-17",
           RunRetire)
      .Argument("ID", flags.session, "The session")
      .Argument("PRODUCER", flags.producer, "Its name")
      .MayBeEmpty();
  line.Add("delete", "Remove sessions for good, or only a consumer of theirs", "monday tuesday",
           RunDelete)
      .Arguments("ID", flags.names, "The sessions")
      .Option("--consumer", "NAME", flags.consumer, "Forget this consumer, and keep the session");
}

}  // namespace ahpack::cli
