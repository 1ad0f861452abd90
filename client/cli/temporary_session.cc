#include "ahpack/client/cli/temporary_session.h"

#include <google/protobuf/util/time_util.h>

#include <condition_variable>
#include <random>

#include "ahpack/core/base/status.h"
#include "ahpack/proto/convert.h"

namespace ahpack::cli {
namespace {

// Long enough to outlast a suspended terminal or a laptop's nap.
constexpr std::int64_t kIdleMicros = std::int64_t{3600} * 1'000'000;

void KeepAlive(const std::stop_token& stop, const Client& client,
               const v1::CreateSessionRequest& request) {
  const std::chrono::microseconds interval(
      google::protobuf::util::TimeUtil::DurationToMicroseconds(request.expire_after()) / 4);
  std::mutex mutex;
  std::unique_lock lock(mutex);
  std::condition_variable_any never;
  // A failure shows soon enough in the stream.
  while (!never.wait_for(lock, stop, interval, [&] { return stop.stop_requested(); }))
    client.CreateSession(request).IgnoreError();
}

}  // namespace

absl::StatusOr<std::unique_ptr<TemporarySession>> TemporarySession::Create(
    const Client& client, SessionSettings settings) {
  std::random_device entropy;
  const std::string id = fmt::format("pack-{:08x}{:08x}{:08x}", entropy(), entropy(), entropy());
  v1::CreateSessionRequest as_asked = ToProto(settings);
  as_asked.set_session_id(id);
  if (settings.expire_after_micros == 0)
    settings.expire_after_micros = kIdleMicros + settings.max_wait_micros;
  v1::CreateSessionRequest request =
      CheckOptionalSettings(settings).ok() ? ToProto(settings) : as_asked;
  request.set_session_id(id);

  absl::StatusOr<v1::Session> session = client.CreateSession(request);
  if (Reason(session.status()) == "SETTING_IGNORED")
    session = client.CreateSession(request = as_asked);
  // An old server has made the session without the setting.
  if (Reason(session.status()) == "SETTING_IGNORED") client.DeleteSession(id).IgnoreError();
  AHPACK_TRY(session.status());
  return std::make_unique<TemporarySession>(client, *std::move(session), request);
}

TemporarySession::TemporarySession(Client client, v1::Session session,
                                   const v1::CreateSessionRequest& request)
    : client_(std::move(client)), session_(std::move(session)) {
  if (request.has_expire_after()) keeper_ = std::jthread(KeepAlive, client_, request);
}

void TemporarySession::Delete(const absl::Status& outcome) {
  const bool expires = keeper_.joinable();
  keeper_ = {};
  // A server that is gone has been waited for once already.
  if (!absl::IsUnavailable(outcome) && client_.DeleteSession(session_.id(), session_.uid()).ok())
    return;
  fmt::print(stderr, "ahpack: a session is left over{}; run: ahpack delete {}\n",
             expires ? " until it expires" : "", session_.id());
}

}  // namespace ahpack::cli
