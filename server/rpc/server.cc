#include "ahpack/server/rpc/server.h"

#include <grpcpp/ext/proto_server_reflection_plugin.h>
#include <grpcpp/grpcpp.h>
#include <spdlog/spdlog.h>

#include <future>
#include <thread>

#include "ahpack/core/base/status.h"
#include "ahpack/core/base/text.h"
#include "ahpack/server/net/listener.h"
#include "ahpack/server/net/reflection.h"
#include "ahpack/server/net/tls.h"
#include "ahpack/server/rpc/analysis_service.h"
#include "ahpack/server/rpc/pack_streams.h"
#include "ahpack/server/session/keeper.h"
#include "grpc/health/v1/health.pb.h"

namespace ahpack {
namespace {

absl::StatusOr<Authenticator> MakeAuthenticator(const ServerOptions& options) {
  const bool exposed = !IsLoopback(options.listen);
  if (options.tokens_file.empty()) {
    if (!exposed || !options.tls_client_ca.empty() || options.allow_unauthenticated)
      return Authenticator();
    return Invalid(
        "anyone who can reach {} could read and delete every session; give --tokens-file or "
        "--tls-client-ca, or accept that with --allow-unauthenticated",
        Quote(options.listen));
  }
  if (exposed && options.tls_cert.empty())
    spdlog::warn("tokens cross the network in the clear without --tls-cert");
  AHPACK_ASSIGN(const std::string text, ReadSmallFile(options.tokens_file));
  absl::StatusOr<Authenticator> authenticator = Authenticator::WithTokens(text);
  AHPACK_TRY(Annotate(authenticator.status(), Printable(options.tokens_file)));
  return authenticator;
}

void LogFailure(const absl::Status& status) {
  spdlog::warn("in the background: {}", Message(status));
}

class RunningServer final : public Server {
 public:
  RunningServer(const ServerOptions& options, std::unique_ptr<Store> store,
                Authenticator authenticator, const std::optional<TlsFiles>& tls)
      : options_(options),
        tls_(tls ? std::make_shared<TlsCredentials>(*tls) : nullptr),
        store_(std::move(store)),
        sessions_(*store_,
                  {.limits = options.limits,
                   .on_commit = [this](const CommitStats& commit) { metrics_.CountCommit(commit); },
                   .on_due = [this](std::int64_t due) { agenda_.Notify(due); },
                   .on_failure = LogFailure}),
        gate_(std::move(authenticator), metrics_),
        verifications_(options.verify_threads),
        stream_count_(options_.limits),
        packing_(sessions_, gate_, stream_count_),
        analysis_(sessions_, verifications_, gate_) {}

  RunningServer(const RunningServer&) = delete;
  RunningServer& operator=(const RunningServer&) = delete;

  ~RunningServer() override {
    for (const auto& server : servers_) server->GetHealthCheckService()->Shutdown();
    gate_.Close();
    verifications_.Stop();
    sessions_.Stop();
    if (streams_) streams_->Drain();
    // gRPC's own grace period would also wait for idle clients to hang up.
    const auto deadline =
        std::chrono::system_clock::now() + std::chrono::seconds(options_.shutdown_grace_seconds);
    while ((gate_.running_calls() > 0 || stream_count_.open(StreamCount::Kind::kPack) > 0) &&
           std::chrono::system_clock::now() < deadline) {
      std::this_thread::sleep_for(std::chrono::milliseconds(5));
    }
    constexpr std::chrono::milliseconds kLastReplies(200);
    for (const auto& server : servers_)
      server->Shutdown(std::chrono::system_clock::now() + kLastReplies);
    streams_.reset();
  }

  absl::Status Listen() {
    grpc::EnableDefaultHealthCheckService(true);
    grpc::reflection::InitProtoReflectionServerBuilderPlugin();
    // Reflection can describe only what is linked in.
    grpc::health::v1::HealthCheckRequest::descriptor();

    grpc::ServerBuilder builder;
    builder.RegisterService(&packing_)
        .RegisterService(&analysis_)
        .RegisterService(reflection_.get());
    // Above the limit on a batch, so that a batch a little over gets our message and not gRPC's.
    builder.SetMaxReceiveMessageSize(
        static_cast<int>(2 * std::max(options_.limits.max_batch_bytes, Limits().max_batch_bytes)));
    queue_ = builder.AddCompletionQueue();
    constexpr int kLeastBatches = 4;
    AHPACK_ASSIGN(
        Listener api,
        StartListener(builder, options_.listen, tls_ ? tls_ : grpc::InsecureServerCredentials(),
                      std::max(options_.max_request_memory,
                               kLeastBatches * options_.limits.max_batch_bytes)));
    servers_.push_back(std::move(api.server));
    streams_.emplace(packing_, *queue_, sessions_, gate_, stream_count_);

    if (!options_.health_listen.empty()) {
      constexpr std::int64_t kProbeMemory = 16 << 20;
      grpc::ServerBuilder health_builder;
      AHPACK_ASSIGN(Listener health,
                    StartListener(health_builder, options_.health_listen,
                                  grpc::InsecureServerCredentials(), kProbeMemory));
      servers_.push_back(std::move(health.server));
      spdlog::info("health probes on {}", health.address);
    }
    if (!options_.metrics_listen.empty()) {
      AHPACK_ASSIGN(const int port, metrics_.Serve(options_.metrics_listen));
      spdlog::info("metrics on {}", WithPort(options_.metrics_listen, port));
    }
    SetHealth(v1::AnalysisService::service_full_name(), true);
    // A restart does not bring a database back, so this one ignores the store.
    SetHealth("liveness", true);
    Refresh();
    keeper_.emplace(sessions_, agenda_, LogFailure);
    spdlog::info("ahpackd {} with store {} is listening on {}", AHPACK_VERSION, store_->Describe(),
                 api.address);
    return absl::OkStatus();
  }

  void Refresh() override {
    const absl::StatusOr<std::int64_t> sessions = Probe();
    const absl::Status& store = sessions.status();
    if (store.ok() && !store_up_) spdlog::info("the store is back");
    if (!store.ok() && store_up_) spdlog::error("not serving: {}", Message(store));
    store_up_ = store.ok();
    SetHealth("", store_up_);
    SetHealth(v1::PackingService::service_full_name(), store_up_);
    if (options_.metrics_listen.empty()) return;
    metrics_.SetUsage(sessions_.usage(), stream_count_, store_up_);
    if (sessions.ok()) metrics_.SetSessionCount(*sessions);
  }

  absl::Status Reload() override {
    AHPACK_ASSIGN(Authenticator authenticator, MakeAuthenticator(options_));
    AHPACK_ASSIGN(std::optional<TlsFiles> files, TlsFiles::Read(options_));
    gate_.Reload(std::move(authenticator));
    if (files) tls_->Replace(*std::move(files));
    return absl::OkStatus();
  }

 private:
  // gRPC tells every watcher of each call, even if nothing has changed.
  void SetHealth(const std::string& service, bool serving) {
    if (health_.contains(service) && health_[service] == serving) return;
    health_[service] = serving;
    for (const auto& server : servers_)
      server->GetHealthCheckService()->SetServingStatus(service, serving);
  }

  // Counts the sessions on another thread, since a frozen database gives no error.
  absl::StatusOr<std::int64_t> Probe() {
    constexpr std::chrono::seconds kPatience(4);
    const bool overdue = probe_.valid();
    if (!overdue) {
      probe_ = std::async(std::launch::async, [this]() -> absl::StatusOr<std::int64_t> {
        AHPACK_TRY(store_->Ping());
        return options_.metrics_listen.empty() ? 0 : store_->Count();
      });
    }
    if (probe_.wait_for(overdue ? std::chrono::seconds(0) : kPatience) == std::future_status::ready)
      return probe_.get();
    return absl::UnavailableError("the store does not answer");
  }

  const ServerOptions options_;
  const std::shared_ptr<TlsCredentials> tls_;
  Metrics metrics_;
  Agenda agenda_;
  std::unique_ptr<Store> store_;
  SessionManager sessions_;
  Gate gate_;
  VerificationPool verifications_;
  StreamCount stream_count_;
  PackingService packing_;
  AnalysisService analysis_;
  const std::unique_ptr<grpc::Service> reflection_ =
      NewReflectionService({v1::PackingService::service_full_name(),
                            v1::AnalysisService::service_full_name(), "grpc.health.v1.Health"});
  std::unique_ptr<grpc::ServerCompletionQueue> queue_;
  std::vector<std::unique_ptr<grpc::Server>> servers_;
  std::optional<PackStreams> streams_;
  std::optional<Keeper> keeper_;
  std::map<std::string, bool> health_ = {{"", true}};
  std::future<absl::StatusOr<std::int64_t>> probe_;
  bool store_up_ = true;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Server>> Server::Start(const ServerOptions& options) {
  AHPACK_TRY(CheckAddress(options.listen));
  AHPACK_ASSIGN(Authenticator authenticator, MakeAuthenticator(options));
  AHPACK_ASSIGN(const std::optional<TlsFiles> tls, TlsFiles::Read(options));
  spdlog::debug("opening the store");
  AHPACK_ASSIGN(std::unique_ptr<Store> store, OpenStore(options.store, options.store_connections));
  auto server =
      std::make_unique<RunningServer>(options, std::move(store), std::move(authenticator), tls);
  AHPACK_TRY(server->Listen());
  return server;
}

}  // namespace ahpack
