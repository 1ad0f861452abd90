// The channel, the credentials and the retry rule behind a Client. Not installed.
#pragma once

#include <absl/status/statusor.h>
#include <grpcpp/channel.h>

#include <atomic>
#include <random>

#include "ahpack/client/options.h"
#include "ahpack/client/pack_stream.h"
#include "ahpack/v1/analysis.grpc.pb.h"
#include "ahpack/v1/packing.grpc.pb.h"

namespace ahpack {

// Thread-safe.
class Connection {
 public:
  static absl::StatusOr<std::shared_ptr<Connection>> Create(const ClientOptions& options);
  Connection(ClientOptions options, const std::shared_ptr<grpc::Channel>& channel)
      : options_(std::move(options)), channel_(channel), packing_(channel), analysis_(channel) {}

  using Deadline = std::chrono::system_clock::time_point;

  // With the token and, unless `session_id` is empty, the routing header. Until a server has
  // answered, it first tries to connect.
  std::unique_ptr<grpc::ClientContext> NewContext(const std::string& session_id,
                                                  Deadline deadline = Deadline::max());
  // Call it for every call that ends.
  absl::Status ToStatus(const grpc::Status& status, const grpc::ClientContext& context);

  // Makes a call that is safe to repeat, until it succeeds or the retry rule gives up. `work` is
  // added to the timeout. Without it the call should be quick, and is made again after
  // `stall_timeout`.
  absl::Status Retry(const std::string& session_id,
                     const std::function<grpc::Status(grpc::ClientContext&)>& attempt,
                     std::optional<std::chrono::milliseconds> work);

  // Gives a broken channel a moment to connect, which it does only while something polls it.
  void Reconnect();

  const ClientOptions& options() const { return options_; }
  bool has_answered() const { return has_answered_; }
  const std::shared_ptr<grpc::Channel>& channel() const { return channel_; }
  v1::PackingService::Stub& packing() { return packing_; }
  v1::AnalysisService::Stub& analysis() { return analysis_; }

 private:
  void MakeFirstConnection(Deadline deadline);

  const ClientOptions options_;
  std::shared_ptr<grpc::Channel> channel_;
  v1::PackingService::Stub packing_;
  v1::AnalysisService::Stub analysis_;
  std::atomic<bool> has_answered_ = false;
};

// Exponential backoff with jitter, for one run of failures.
class Backoff {
 public:
  explicit Backoff(const Connection& connection) : connection_(connection) {}

  // When to try again after `failure`, or never.
  std::optional<std::chrono::steady_clock::time_point> Next(const absl::Status& failure);
  void Reset() { failures_ = 0; }

 private:
  const Connection& connection_;
  int failures_ = 0;
  std::chrono::steady_clock::time_point first_failure_;
};

template <class Request>
Request About(const v1::Session& session) {
  Request request;
  request.set_session_id(session.id());
  request.set_session_uid(session.uid());
  return request;
}

// Protobuf would send a name that is not UTF-8, and the server could not say what is wrong.
absl::Status CheckName(const char* what, const std::string& name);

// `options` must have an offset.
std::unique_ptr<PackStream> NewPackStream(std::shared_ptr<Connection> connection,
                                          const v1::Session& session,
                                          const v1::GetServerInfoResponse& limits,
                                          StreamOptions options);

}  // namespace ahpack
