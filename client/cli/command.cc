#include "ahpack/client/cli/command.h"

#include <absl/strings/ascii.h>

#include <atomic>
#include <csignal>

#include "ahpack/core/base/status.h"
#include "ahpack/core/base/text.h"
#include "ahpack/proto/convert.h"
#include "ahpack/proto/transport.h"

namespace ahpack::cli {
namespace {

std::atomic<bool> interrupted = false;

absl::StatusOr<std::string> ReadToken(const Flags& flags) {
  const char* variable = secure_getenv("AHPACK_TOKEN");
  if (flags.token_file.empty()) return variable == nullptr ? "" : variable;
  AHPACK_ASSIGN(const std::string text, ReadSmallFile(flags.token_file));
  return std::string(absl::StripAsciiWhitespace(std::string(WithoutByteOrderMark(text))));
}

}  // namespace

absl::Status AsUsage(const absl::Status& status) {
  return WithDetail(status, kReasonKey, kUsageReason);
}

absl::StatusOr<Client> Connect(const Flags& flags) {
  ClientOptions options{.server = flags.server,
                        .tls = flags.tls,
                        .tls_ca = flags.tls_ca,
                        .tls_cert = flags.tls_cert,
                        .tls_key = flags.tls_key,
                        .retry_for = std::chrono::seconds(flags.retry_seconds),
                        .give_up = Interrupted};
  AHPACK_ASSIGN(options.token, ReadToken(flags));
  return Client::Connect(options);
}

absl::StatusOr<std::optional<Rational>> NumberFlag(const char* flag, const std::string& text) {
  auto number = ParseField(flag, text);
  AHPACK_TRY(AsUsage(number.status()));
  return number;
}

absl::StatusOr<ItemOptions> ReadItemOptions(const Flags& flags) {
  ItemOptions options = flags.items;
  options.allow_oversize = flags.oversize == "own-bin";
  if (flags.capacity.empty()) return options;
  // --decimal-mark describes the file. A point always works here.
  const bool comma = flags.capacity.find(',') != std::string::npos;
  NumberReader reader(comma ? options.decimal_mark : DecimalMark::kPoint);
  const auto capacity = reader.Read(flags.capacity);
  AHPACK_TRY(AsUsage(Annotate(capacity.status(), "--capacity")));
  if (capacity->units == 0 || capacity->units > kMaxCapacity) {
    return AsUsage(Invalid("--capacity is {}; it must be above 0, and at most 2^53 - 1 units",
                           Quote(flags.capacity)));
  }
  options.capacity = *capacity;
  const size_t point =
      flags.capacity.rfind(comma && reader.mark() == DecimalMark::kComma ? ',' : '.');
  if (point != std::string::npos && IsDigits(flags.capacity.substr(point + 1)))
    options.capacity_places =
        std::min(kMostPlaces, static_cast<int>(flags.capacity.size() - point - 1));
  return options;
}

void PrintNotes(const Input& input, const ItemFile& file) {
  for (const std::string& note : file.notes()) fmt::print(stderr, "{}: {}\n", input.name(), note);
}

void CatchInterrupts() {
  struct sigaction action = {};
  action.sa_handler = [](int) { interrupted = true; };
  action.sa_flags = static_cast<int>(SA_RESETHAND | SA_RESTART);
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
    // A signal that the caller ignores, as nohup does, stays ignored.
    struct sigaction before = {};
    sigaction(signal, nullptr, &before);
    if (before.sa_handler != SIG_IGN) sigaction(signal, &action, nullptr);
  }
  static_cast<void>(std::signal(SIGPIPE, SIG_IGN));
}

bool Interrupted() { return interrupted; }

double Excess(std::int64_t bins, std::int64_t lower_bound) {
  return lower_bound == 0
             ? 0
             : 100 * static_cast<double>(bins - lower_bound) / static_cast<double>(lower_bound);
}

std::string WorstCase(const Rational& ratio, std::int64_t additive_constant) {
  return fmt::format("{} x optimum + {}", DecimalAbove(ratio), additive_constant);
}

std::string Counted(std::int64_t count, const std::string& noun) {
  return fmt::format("{} {}{}", Grouped(count), noun, count == 1 ? "" : "s");
}

std::string PolicyOf(const v1::Session& session) {
  const absl::StatusOr<Policy> policy = FromProto(session.policy());
  return policy.ok() ? PolicyName(*policy) : "unknown";
}

}  // namespace ahpack::cli
