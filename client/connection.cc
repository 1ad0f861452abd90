#include "ahpack/client/connection.h"

#include <absl/strings/ascii.h>
#include <absl/strings/match.h>
#include <absl/strings/numbers.h>
#include <grpcpp/create_channel.h>

#include <algorithm>
#include <map>
#include <thread>

#include "ahpack/core/base/status.h"
#include "ahpack/core/base/text.h"
#include "ahpack/proto/transport.h"

namespace ahpack {
namespace {

constexpr std::chrono::milliseconds kFirstDelay(50);
constexpr std::chrono::milliseconds kLongestDelay(1600);

bool UsesTls(const ClientOptions& options) {
  return options.tls || !options.tls_ca.empty() || !options.tls_cert.empty() ||
         !options.tls_key.empty();
}

bool IsHeaderValue(const std::string& text) {
  constexpr size_t kLongest = 4096;
  return text.size() <= kLongest && std::ranges::all_of(text, absl::ascii_isgraph);
}

absl::StatusOr<std::shared_ptr<grpc::ChannelCredentials>> ChannelCredentials(
    const ClientOptions& options) {
  if (!UsesTls(options)) return grpc::InsecureChannelCredentials();
  if (options.tls_cert.empty() != options.tls_key.empty())
    return Invalid("a client certificate needs both its certificate and its key");
  grpc::SslCredentialsOptions tls;
  AHPACK_ASSIGN(tls.pem_root_certs, ReadPemFile(options.tls_ca));
  AHPACK_ASSIGN(tls.pem_cert_chain, ReadPemFile(options.tls_cert));
  AHPACK_ASSIGN(tls.pem_private_key, ReadPemFile(options.tls_key));
  return grpc::SslCredentials(tls);
}

// ahpackd gives every error a reason, so one without comes from the network or a proxy.
bool IsTransient(const absl::Status& status) {
  if (absl::IsUnavailable(status) || absl::IsAborted(status)) return true;
  // Behind a proxy, these of a 1.0 server can lose their code.
  for (const char* reason : {"SHUTTING_DOWN", "STORE_UNAVAILABLE", "LOG_MOVED"}) {
    if (Reason(status) == reason) return true;
  }
  // gRPC cancels calls at random when its buffers are full.
  const bool shed =
      absl::IsResourceExhausted(status) && !absl::StrContains(status.message(), "larger than max");
  return Reason(status).empty() &&
         (shed || absl::IsCancelled(status) || absl::IsInternal(status) || absl::IsUnknown(status));
}

// A proxy may turn a stream's status into CANCELLED, and still pass the other trailers on.
absl::Status FromTrailers(const grpc::Status& status, const grpc::ClientContext& context) {
  std::map<std::string, std::string> trailers;
  for (const auto& [key, value] : context.GetServerTrailingMetadata()) {
    if (key.starts_with("ahpack-"))
      trailers.emplace(std::string(key.data(), key.size()),
                       std::string(value.data(), value.size()));
  }
  const auto repeated_code = trailers.extract(kCodeTrailer);
  const auto repeated_message = trailers.extract(kMessageTrailer);
  int code = 0;
  absl::Status result(static_cast<absl::StatusCode>(status.error_code()), status.error_message());
  if (repeated_code && repeated_message && absl::SimpleAtoi(repeated_code.mapped(), &code) &&
      code > 0 && code != status.error_code())
    result = absl::Status(static_cast<absl::StatusCode>(code), repeated_message.mapped());
  for (const auto& [key, value] : trailers) result = WithDetail(result, key, value);
  return result;
}

}  // namespace

absl::Status CheckName(const char* what, const std::string& name) {
  return IsUtf8(name) ? absl::OkStatus() : Invalid("the {} {} is not UTF-8", what, Quote(name));
}

absl::StatusOr<std::shared_ptr<Connection>> Connection::Create(const ClientOptions& options) {
  if (options.server.empty() || options.server.starts_with("http://") ||
      options.server.starts_with("https://")) {
    return Invalid("the server {} must be HOST:PORT, such as {}", Quote(options.server),
                   kDefaultAddress);
  }
  if (!IsHeaderValue(options.token))
    return Invalid("the token must be one word of ASCII characters");
  AHPACK_ASSIGN(const auto credentials, ChannelCredentials(options));
  grpc::ChannelArguments arguments;
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIME_MS, kKeepaliveTimeMs);
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIMEOUT_MS, kKeepaliveTimeoutMs);
  arguments.SetInt(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
  arguments.SetInt(GRPC_ARG_INITIAL_RECONNECT_BACKOFF_MS, 2 * kFirstDelay.count());
  arguments.SetInt(GRPC_ARG_MAX_RECONNECT_BACKOFF_MS, kLongestDelay.count());
  // Offsets make our own retries safe, and gRPC's would hold a second copy of each batch.
  arguments.SetInt(GRPC_ARG_ENABLE_RETRIES, 0);
  arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);
  if (IsLoopback(options.server)) arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  return std::make_shared<Connection>(
      options, grpc::CreateCustomChannel(options.server, credentials, arguments));
}

void Connection::MakeFirstConnection(Deadline deadline) {
  deadline =
      std::min<Deadline>(deadline, std::chrono::system_clock::now() + options_.stall_timeout);
  auto state = channel_->GetState(/*try_to_connect=*/true);
  while ((state == GRPC_CHANNEL_IDLE || state == GRPC_CHANNEL_CONNECTING) &&
         channel_->WaitForStateChange(state, deadline))
    state = channel_->GetState(/*try_to_connect=*/true);
  // A wrong address should fail quickly, but one failure proves nothing: gRPC 1.51 can overwrite
  // errno after connect(), and then drops a good connection.
  if (state == GRPC_CHANNEL_TRANSIENT_FAILURE) Reconnect();
  if (channel_->GetState(/*try_to_connect=*/false) == GRPC_CHANNEL_READY) has_answered_ = true;
}

std::unique_ptr<grpc::ClientContext> Connection::NewContext(const std::string& session_id,
                                                            Deadline deadline) {
  if (!has_answered_) MakeFirstConnection(deadline);
  auto context = std::make_unique<grpc::ClientContext>();
  context->set_deadline(deadline);
  if (!options_.token.empty()) context->AddMetadata("authorization", "Bearer " + options_.token);
  // gRPC aborts on a header that is not ASCII. The server refuses such an id with a clear message.
  if (!session_id.empty() && IsHeaderValue(session_id))
    context->AddMetadata(kSessionHeader, session_id);
  return context;
}

absl::Status Connection::ToStatus(const grpc::Status& status, const grpc::ClientContext& context) {
  absl::Status result = FromTrailers(status, context);
  if (result.ok() || !Reason(result).empty()) {
    has_answered_ = true;
    return result;
  }
  if (!IsTransient(result)) return result;
  const std::string server = Printable(options_.server);
  // A proxy gives a broken stream any of several codes.
  if (has_answered_)
    return absl::UnavailableError(
        fmt::format("lost the server at {}: {}", server, Message(result)));
  // gRPC's message ends with the part that a person can use.
  std::string cause = status.error_message();
  if (const size_t colon = cause.rfind(": "); colon != std::string::npos) cause.erase(0, colon + 2);
  return absl::UnavailableError(fmt::format(
      "no server answers at {} ({}). Start one with `ahpackd{}`, name another with --server, or "
      "pack without one with `ahpack pack --local`. {}",
      server, Printable(cause),
      options_.server == kDefaultAddress || !IsLoopback(server) ? "" : " --listen " + server,
      UsesTls(options_) ? "If it is running, check the TLS certificates."
                        : "If it uses TLS, add --tls."));
}

absl::Status Connection::Retry(const std::string& session_id,
                               const std::function<grpc::Status(grpc::ClientContext&)>& attempt,
                               std::optional<std::chrono::milliseconds> work) {
  const Deadline last_start = std::chrono::system_clock::now() + options_.timeout;
  for (Backoff backoff(*this);;) {
    const Deadline now = std::chrono::system_clock::now();
    const bool brief = !work && now + options_.stall_timeout < last_start;
    const auto context = NewContext(
        session_id, now + (brief ? options_.stall_timeout
                                 : options_.timeout + work.value_or(std::chrono::milliseconds(0))));
    absl::Status status = ToStatus(attempt(*context), *context);
    if (brief && absl::IsDeadlineExceeded(status) && Reason(status).empty()) {
      status = absl::UnavailableError(
          fmt::format("the server at {} does not answer", Printable(options_.server)));
    }
    const auto next = backoff.Next(status);
    if (!next) return status;
    std::this_thread::sleep_until(*next);
    Reconnect();
  }
}

void Connection::Reconnect() {
  channel_->WaitForConnected(std::chrono::system_clock::now() + 4 * kFirstDelay);
}

std::optional<std::chrono::steady_clock::time_point> Backoff::Next(const absl::Status& failure) {
  const ClientOptions& options = connection_.options();
  if (!IsTransient(failure) || (options.give_up && options.give_up())) return std::nullopt;
  if (!connection_.has_answered()) return std::nullopt;
  const auto now = std::chrono::steady_clock::now();
  if (failures_ == 0) first_failure_ = now;
  if (now - first_failure_ >= options.retry_for) return std::nullopt;
  constexpr int kDoublings = 5;
  const auto delay = kFirstDelay * (1 << std::min(failures_++, kDoublings));
  std::random_device entropy;
  return now + delay / 2 + std::chrono::milliseconds(entropy() % (delay.count() / 2));
}

}  // namespace ahpack
