#include <atomic>
#include <thread>

#include "ahpack/client/cli/command.h"
#include "ahpack/client/cli/pack_command.h"
#include "ahpack/client/cli/pack_output.h"
#include "ahpack/client/cli/packing_flags.h"
#include "ahpack/client/cli/temporary_session.h"
#include "ahpack/core/base/status.h"
#include "ahpack/core/base/text.h"
#include "ahpack/proto/convert.h"

namespace ahpack::cli {
namespace {

// Ships a session's bins on a thread of its own, while the caller packs.
class BinFollower {
 public:
  // With --append, the bins that are sealed already are another run's.
  BinFollower(const Flags& flags, const v1::Session& session, const ItemFile& file)
      : flags_(flags),
        session_(session),
        shipper_(flags, file.places(), session.uid(),
                 InputNumbering(file, flags.append ? session.item_count() : 0)) {
    if (flags.append) next_ = session.sealed_bin_count();
  }
  BinFollower(const BinFollower&) = delete;
  BinFollower& operator=(const BinFollower&) = delete;
  ~BinFollower() { Stop(); }

  // Starts on the first call. Returns the error that has ended the shipping, if any.
  absl::Status Follow() {
    if (thread_.joinable()) return ended_ ? status_ : absl::OkStatus();
    AHPACK_ASSIGN(const Client client, Connect(flags_, [this] { return stopping_.load(); }));
    thread_ = std::thread([this, client] {
      const absl::Status status = Watch(client, false);
      if (!stopping_) status_ = status;
      ended_ = true;
    });
    return absl::OkStatus();
  }

  // Ships every bin that is sealed by now.
  absl::Status Drain(const Client& client) {
    Stop();
    AHPACK_TRY(shipping_error_);
    AHPACK_TRY(status_);
    AHPACK_TRY(Watch(client, true));
    return shipper_.Finish();
  }

 private:
  absl::Status Watch(const Client& client, bool no_wait) {
    return client.Watch(session_, {.from_sequence = next_, .no_wait = no_wait},
                        [this](const v1::SealedBin& bin) {
                          next_ = bin.sequence() + 1;
                          return shipping_error_ = shipper_.Ship(bin);
                        });
  }

  void Stop() {
    stopping_ = true;
    if (thread_.joinable()) thread_.join();
  }

  const Flags& flags_;
  const v1::Session& session_;
  std::atomic<bool> stopping_ = false;
  std::atomic<bool> ended_ = false;
  // The thread has these to itself until it has ended.
  Shipper shipper_;
  std::optional<std::int64_t> next_;
  absl::Status shipping_error_;
  absl::Status status_;
  std::thread thread_;
};

// Adds what a user of the command can do about a resend that was refused.
absl::Status WithWayOn(const absl::Status& status, const v1::Session& session) {
  if (absl::IsAlreadyExists(status)) {
    return absl::AlreadyExistsError(fmt::format(
        "session {} holds other items ({}). Add these with --append, or use another --session",
        Quote(session.id()), Message(status)));
  }
  if (Reason(status) != "RETRY_TOO_OLD") return status;
  return absl::OutOfRangeError(Message(status) +
                               ". Leave out that many items, and add the rest with --append");
}

// A second input that happens to start like the first would otherwise vanish without a word.
void NoteRepeats(const Flags& flags, const v1::Session& before, std::int64_t answered) {
  const auto held = before.next_offsets().find(flags.producer);
  if (flags.append || held == before.next_offsets().end()) return;
  if (const std::int64_t repeats = std::min(held->second, answered); repeats > 0) {
    fmt::print(stderr, "the session already had {} of this input; --append would add them again\n",
               Counted(repeats, "item"));
  }
}

absl::Status StreamItems(const Flags& flags, const Client& client, const v1::Session& session,
                         const Input& input, ItemFile& file) {
  ItemPrinter printer(flags, file);
  std::optional<BinFollower> follower;
  if (ShipsBins(flags)) follower.emplace(flags, session, file);
  StreamOptions options{.producer = flags.producer};
  if (!flags.append) options.offset = 0;
  options.on_packed = [&](const auto& batch, const auto& reply) {
    return printer.Add(batch, reply);
  };
  AHPACK_ASSIGN(std::unique_ptr<PackStream> stream, client.OpenStream(session, options));

  // A session that holds items may hold other items, and then none of its bins are this input's.
  bool confirmed = flags.append || session.item_count() == 0;
  absl::Status status = ReadWithNotes(input, file, [&](auto sizes, auto labels) -> absl::Status {
    AHPACK_TRY(stream->Add(sizes, labels));
    if (!follower || (sizes.empty() && (!confirmed || file.options().sort)))
      return absl::OkStatus();
    if (!confirmed) AHPACK_TRY(stream->Flush());
    confirmed = true;
    return follower->Follow();
  });
  // What was sent before a bad line is packed, so it must be answered.
  status.Update(stream->Flush());
  stream.reset();
  status.Update(printer.Finish(status.ok()));
  if (follower && status.ok()) {
    status = flags.session.empty() ? client.FinishSession(session.id(), session.uid()).status()
                                   : client.SealAll(session).status();
  }
  if (follower && confirmed && (status.ok() || absl::IsInvalidArgument(status)))
    status.Update(follower->Drain(client));
  if (status.ok()) NoteRepeats(flags, session, printer.answered());
  return WithWayOn(status, session);
}

// Absent if there is none yet.
absl::StatusOr<std::optional<v1::Session>> FindSession(const Flags& flags, const Client& client) {
  if (flags.session.empty()) return std::nullopt;
  absl::StatusOr<v1::Session> session = client.GetSession(flags.session);
  const bool may_create = !flags.append || !flags.capacity.empty();
  if (absl::IsNotFound(session.status()) && may_create) return std::nullopt;
  return session;
}

}  // namespace

absl::Status PackOnServer(const Flags& flags) {
  // Wrong usage shows before any server is asked.
  AHPACK_TRY(ReadItemOptions(flags).status());
  AHPACK_ASSIGN(Input input, Input::Open(flags.file));
  AHPACK_ASSIGN(const Client client, Connect(flags));
  AHPACK_ASSIGN(const v1::GetServerInfoResponse limits, client.GetServerInfo());
  AHPACK_ASSIGN(const std::optional<v1::Session> found, FindSession(flags, client));
  ExistingSettings existing;
  if (found) {
    AHPACK_ASSIGN(existing, SettingsOf(*found));
  }
  AHPACK_ASSIGN(ItemOptions options, ReadItemOptions(flags, existing));
  options.max_label_bytes = limits.max_label_bytes();
  AHPACK_ASSIGN(ItemFile file, ItemFile::Open(input, options));
  AHPACK_ASSIGN(const SessionSettings settings, ReadSettings(flags, file, existing));
  const std::int64_t held = found && flags.append ? found->item_count() : 0;
  if (settings.drop_shipped == 0 && held + file.count().value_or(0) > limits.max_session_items()) {
    return Invalid("{} would take the session over the server's limit of {} (--max-session-items)",
                   input.name(), Counted(limits.max_session_items(), "item"));
  }

  const auto pack = [&](const v1::Session& session) -> absl::Status {
    AHPACK_TRY(StreamItems(flags, client, session, input, file));
    AHPACK_ASSIGN(const v1::Session result, client.GetSession(session.id()));
    PrintSummary(flags, result, file, !found);
    return absl::OkStatus();
  };
  CatchInterrupts();
  if (flags.session.empty()) {
    AHPACK_ASSIGN(const auto temporary, TemporarySession::Create(client, settings));
    absl::Status status = pack(temporary->session());
    temporary->Delete(status);
    return status;
  }
  v1::CreateSessionRequest request = ToProto(settings);
  request.set_session_id(flags.session);
  AHPACK_ASSIGN(const v1::Session session, client.CreateSession(request));
  return pack(session);
}

}  // namespace ahpack::cli
