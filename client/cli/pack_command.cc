#include <unistd.h>

#include "ahpack/client/cli/command.h"
#include "ahpack/client/cli/progress.h"
#include "ahpack/core/base/status.h"
#include "ahpack/core/base/text.h"
#include "ahpack/proto/convert.h"

namespace ahpack::cli {
namespace {

Decimal CapacityOf(const v1::Session& session) {
  return NumberReader(DecimalMark::kPoint)
      .Read(InUnits(session.capacity(), session.decimal_places()))
      .value_or(Decimal());
}

// The flags that are absent take their values from the session, if it exists. The server then
// refuses any that differ.
absl::StatusOr<v1::CreateSessionRequest> Settings(const Flags& flags, const v1::Session& existing,
                                                  const ItemOptions& options) {
  v1::CreateSessionRequest request;
  request.set_session_id(flags.session);
  request.set_policy(existing.policy());
  if (!flags.policy.empty()) {
    AHPACK_ASSIGN(const Policy policy, ParsePolicy(flags.policy));
    request.set_policy(ToProto(policy));
  }
  const bool same_policy = request.policy() == existing.policy();
  request.set_parameter_set(flags.parameters.empty() && same_policy ? existing.parameter_set()
                                                                    : flags.parameters);
  AHPACK_TRY(NumberFlag("--max-ratio", flags.max_ratio).status());
  request.set_max_ratio(flags.max_ratio.empty() && same_policy ? existing.max_ratio().exact()
                                                               : flags.max_ratio);
  request.set_oversize_rule(options.allow_oversize ? v1::OVERSIZE_RULE_OWN_BIN
                                                   : v1::OVERSIZE_RULE_REJECT);
  return request;
}

absl::Status StreamItems(const Flags& flags, const Client& client, const v1::Session& session,
                         ItemFile& file) {
  std::vector<std::string> columns = {"item", "size", "bin"};
  if (!flags.items.label_column.empty()) columns.emplace_back("label");
  RowPrinter printer(columns, flags.format == Format::kDefault ? Format::kCsv : flags.format);
  Progress progress("items", file.count(), isatty(STDOUT_FILENO) == 0);
  std::vector<Cell> row(columns.size());
  std::int64_t answered = 0;

  StreamOptions options{.producer = flags.producer};
  if (!flags.append) options.offset = 0;
  options.on_packed = [&](const v1::PackRequest& batch, const v1::PackResponse& reply) {
    for (int i = 0; i < batch.sizes_size(); ++i) {
      row[0] = Number(batch.offset() + i);
      row[1] = Number(batch.sizes(i), session.decimal_places());
      row[2] = Number(reply.bins(i));
      if (row.size() > 3) row[3] = Text(batch.labels(i));
      printer.Add(row);
    }
    progress.Update(answered += batch.sizes_size());
    return printer.Flush();
  };
  AHPACK_ASSIGN(std::unique_ptr<PackStream> stream, client.OpenStream(session, options));
  absl::Status status = file.Read([&](auto sizes, auto labels) {
    return Interrupted() ? absl::CancelledError("interrupted") : stream->Add(sizes, labels);
  });
  // What was sent before a bad line is packed, so it must be answered.
  status.Update(stream->Flush());
  stream.reset();
  if (status.ok() || answered > 0) status.Update(printer.Finish());
  if (!absl::IsAlreadyExists(status)) return status;
  return absl::AlreadyExistsError(fmt::format(
      "session {} holds other items ({}). Add these with --append, or use another --session",
      Quote(session.id()), Message(status)));
}

void PrintSummary(const v1::Session& session, bool kept) {
  std::string text = fmt::format(
      "{}{} in {} of {} ({}), {:.1f}% full\nlower bound {}, excess {:.2f}%; proved worst case {}\n",
      kept ? "session " + session.id() + ": " : "", Counted(session.item_count(), "item"),
      Counted(session.bin_count(), "bin"), CapacityOf(session).ToString(), PolicyOf(session),
      100 * session.fill(), Grouped(session.lower_bound()),
      Excess(session.bin_count(), session.lower_bound()),
      WorstCase(FromProto(session.guarantee().ratio()), session.guarantee().additive_constant()));
  if (session.oversize_item_count() > 0)
    text += Counted(session.oversize_item_count(), "oversize item") + " got a bin each\n";
  if (session.overruled_item_count() > 0)
    text += "the guard handed " + Counted(session.overruled_item_count(), "item") + " to AH\n";
  fmt::print(stderr, "{}", text);
}

// Empty if there is none yet.
absl::StatusOr<v1::Session> FindSession(const Flags& flags, const Client& client) {
  if (flags.session.empty()) return v1::Session();
  absl::StatusOr<v1::Session> session = client.GetSession(flags.session);
  const bool may_create = !flags.append || !flags.capacity.empty();
  return absl::IsNotFound(session.status()) && may_create ? v1::Session() : session;
}

}  // namespace

absl::Status RunPack(const Flags& flags) {
  AHPACK_ASSIGN(ItemOptions options, ReadItemOptions(flags));
  AHPACK_ASSIGN(Input input, Input::Open(flags.file));
  AHPACK_ASSIGN(const Client client, Connect(flags));
  AHPACK_ASSIGN(const v1::GetServerInfoResponse limits, client.GetServerInfo());
  AHPACK_ASSIGN(const v1::Session existing, FindSession(flags, client));
  options.max_label_bytes = limits.max_label_bytes();
  if (!existing.id().empty()) {
    options.default_capacity = CapacityOf(existing);
    if (!options.decimals) options.decimals = existing.decimal_places();
    if (flags.oversize.empty())
      options.allow_oversize = existing.oversize_rule() == v1::OVERSIZE_RULE_OWN_BIN;
  }
  AHPACK_ASSIGN(v1::CreateSessionRequest settings, Settings(flags, existing, options));
  if (!options.capacity && existing.id().empty() && flags.file == "-" && isatty(STDIN_FILENO) != 0)
    return AsUsage(Invalid("name a FILE, or give --capacity and type one size a line"));

  AHPACK_ASSIGN(ItemFile file, ItemFile::Open(input, options));
  if (file.count().value_or(0) + (flags.append ? existing.item_count() : 0) >
      limits.max_session_items()) {
    return Invalid("{} would take the session over the server's limit of {} (--max-session-items)",
                   input.name(), Counted(limits.max_session_items(), "item"));
  }
  settings.set_capacity(file.capacity());
  settings.set_decimal_places(file.places());
  CatchInterrupts();
  AHPACK_ASSIGN(const v1::Session session, client.CreateSession(settings));
  absl::Status status = StreamItems(flags, client, session, file);
  PrintNotes(input, file);
  if (status.ok()) {
    const absl::StatusOr<v1::Session> result = client.GetSession(session.id());
    if (result.ok()) PrintSummary(*result, !flags.session.empty());
    status = result.status();
  }
  if (!flags.session.empty()) return status;
  // A server that is gone has been waited for once already.
  if (absl::IsUnavailable(status) || !client.DeleteSession(session.id(), session.uid()).ok())
    fmt::print(stderr, "ahpack: a session is left over; run: ahpack delete {}\n", session.id());
  return status;
}

}  // namespace ahpack::cli
