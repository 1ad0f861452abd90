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

absl::StatusOr<Client> Connect(const Flags& flags, std::function<bool()> give_up) {
  ClientOptions options{.server = flags.server,
                        .tls = flags.tls,
                        .tls_ca = flags.tls_ca,
                        .tls_cert = flags.tls_cert,
                        .tls_key = flags.tls_key};
  if (flags.retry_seconds) options.retry_for = std::chrono::seconds(*flags.retry_seconds);
  options.give_up = [also = std::move(give_up)] { return Interrupted() || (also && also()); };
  AHPACK_ASSIGN(options.token, ReadToken(flags));
  return Client::Connect(options);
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

Cell Above(const Rational& value) { return {DecimalAbove(value), Cell::Kind::kLiteral}; }

std::string WorstCase(const Rational& ratio, std::int64_t additive_constant) {
  return fmt::format("{} x optimum + {}", DecimalAbove(ratio), additive_constant);
}

std::string GuaranteeText(const v1::Session& session) {
  if (!session.has_guarantee()) return "no proved worst case, since bins were sealed early";
  return "proved worst case " +
         WorstCase(FromProto(session.guarantee().ratio()), session.guarantee().additive_constant());
}

std::string Counted(std::int64_t count, const std::string& noun) {
  return fmt::format("{} {}{}", Grouped(count), noun, count == 1 ? "" : "s");
}

std::string PolicyOf(const v1::Session& session) {
  const absl::StatusOr<Policy> policy = FromProto(session.policy());
  return policy.ok() ? PolicyName(*policy) : "unknown";
}

std::string ReasonName(v1::SealReason reason) {
  return std::string(SealReasonName(static_cast<SealReason>(reason)));
}

}  // namespace ahpack::cli
