// ahpackd: flags, signals, and the server's life.
#include <absl/strings/ascii.h>
#include <absl/strings/str_replace.h>
#include <absl/synchronization/mutex.h>
#include <spdlog/spdlog.h>

#include <CLI/CLI.hpp>
#include <csignal>
#include <future>

#include "ahpack/core/base/status.h"
#include "ahpack/server/logging.h"
#include "ahpack/server/rpc/server.h"
#include "ahpack/server/store/sqlite_backup.h"

// Of tcmalloc, and absent under the sanitizers.
extern "C" [[gnu::weak]] int MallocExtension_SetNumericProperty(const char* name, size_t value);

namespace ahpack {
namespace {

constexpr int kUsageError = 2;
constexpr int kPartialBackup = 3;

struct Flags {
  ServerOptions server;
  std::string backup_to;
  std::string log_level = "info";
  std::string log_format = "text";
};

// Empty if the user has no home.
std::string DefaultStore() {
  const char* data = secure_getenv("XDG_DATA_HOME");
  const char* home = secure_getenv("HOME");
  if (data != nullptr && *data == '/') return fmt::format("sqlite:{}/ahpack/sessions.db", data);
  return home != nullptr && *home == '/'
             ? fmt::format("sqlite:{}/.local/share/ahpack/sessions.db", home)
             : "";
}

void DefineLimits(CLI::App& app, ServerOptions& options) {
  Limits& limits = options.limits;
  const auto limit = [&](const char* name, auto& value, std::int64_t least, std::int64_t most,
                         const char* help) {
    return app.add_option(name, value, help)
        ->check(CLI::Range(least, most).description(""))
        ->capture_default_str()
        ->group("Limits");
  };
  // The upper ends keep every reply within 4 MiB.
  limit("--max-batch-items", limits.max_batch_items, 1, Limits::kMostBatchItems,
        "Items in a batch");
  limit("--max-batch-bytes", limits.max_batch_bytes, 1024, 64 << 20, "Bytes in a batch")
      ->transform(CLI::AsSizeValue(false).description(""));
  limit("--max-label-bytes", limits.max_label_bytes, 0, 4096, "Bytes in a label");
  limit("--max-producers", limits.max_producers, 1, 20'000, "Producers in a session");
  limit("--max-consumers", limits.max_consumers, 1, 2000, "Consumers of a session");
  limit("--max-session-items", limits.max_session_items, 1, INT64_MAX,
        "Items that a session retains");
  limit("--max-sessions", limits.max_sessions, 1, INT32_MAX, "Sessions in the store");
  limit("--max-streams", limits.max_streams, 1, INT32_MAX, "Open Pack streams");
  // Each holds one of gRPC's threads.
  limit("--max-watchers", limits.max_watchers, 1, 3000, "Open WatchBins streams");
  limit("--max-memory", limits.max_memory, 1, INT64_MAX,
        "Bytes for sessions in memory, such as 512MiB")
      ->transform(CLI::AsSizeValue(false).description(""));
  limit("--max-request-memory", options.max_request_memory, 16 << 20, INT64_MAX / 2,
        "Bytes of requests on their way in")
      ->transform(CLI::AsSizeValue(false).description(""));
  const std::string owner = "Limits for each owner; 0 for none";
  limit("--max-owner-sessions", limits.max_owner_sessions, 0, INT32_MAX, "Sessions")->group(owner);
  limit("--max-owner-streams", limits.max_owner_streams, 0, INT32_MAX,
        "Open Pack and WatchBins streams")
      ->group(owner);
  limit("--max-owner-memory", limits.max_owner_memory, 0, INT64_MAX, "Bytes for sessions in memory")
      ->transform(CLI::AsSizeValue(false).description(""))
      ->group(owner);
  limit("--max-owner-rate", limits.max_owner_rate, 0, 1'000'000'000, "Items a second, from 1000")
      ->check([](std::string text) {
        const CLI::Validator valid = CLI::Range(0, 0) | CLI::Range(1000, INT32_MAX);
        return valid(text).empty() ? "" : "give at least 1000, or 0 for no limit";
      })
      ->group(owner);
  limit("--store-connections", options.store_connections, 2, 256, "Connections to PostgreSQL");
  limit("--verify-threads", options.verify_threads, 1, 64, "Verifications and assessments at once");
  limit("--shutdown-grace", options.shutdown_grace_seconds, 0, 3600,
        "Seconds for calls to end on SIGTERM");
}

void DefineFlags(CLI::App& app, Flags& flags) {
  ServerOptions& server = flags.server;
  app.add_option("--listen", server.listen, "HOST:PORT to serve on; port 0 takes a free one")
      ->capture_default_str();
  app.add_option(
      "--store", server.store,
      "sqlite:PATH, memory or postgresql://... [sqlite:~/.local/share/ahpack/sessions.db]");
  app.add_option("--health-listen", server.health_listen,
                 "HOST:PORT for health checks, without TLS or the API");
  app.add_option("--metrics-listen", server.metrics_listen, "IP:PORT for Prometheus's /metrics");
  app.add_option("--log-level", flags.log_level)
      ->check(CLI::IsMember({"debug", "info", "warning", "error"}))
      ->capture_default_str();
  app.add_option("--log-format", flags.log_format)
      ->check(CLI::IsMember({"text", "json"}))
      ->capture_default_str();
  app.add_option("--tls-cert", server.tls_cert, "The server's certificate chain, in PEM")
      ->group("Access");
  app.add_option("--tls-key", server.tls_key, "Its private key")->group("Access");
  app.add_option("--tls-client-ca", server.tls_client_ca,
                 "Require client certificates from this authority")
      ->group("Access");
  app.add_option("--tokens-file", server.tokens_file,
                 "Require a bearer token; one \"OWNER TOKEN\" a line")
      ->group("Access");
  app.add_flag("--allow-unauthenticated", server.allow_unauthenticated,
               "Listen beyond loopback without either")
      ->group("Access");
  DefineLimits(app, server);
  for (CLI::Option* option : app.get_options()) {
    if (option == app.get_help_ptr()) continue;
    option->envname("AHPACK_" + absl::AsciiStrToUpper(
                                    absl::StrReplaceAll(option->get_lnames().at(0), {{"-", "_"}})));
  }
  app.add_option("--backup-to", flags.backup_to, "Copy the SQLite store to this file, and end");
  app.set_version_flag("--version", "ahpackd " AHPACK_VERSION);
  app.footer("Example:\n  ahpackd --listen 127.0.0.1:50051 --store sqlite:sessions.db");
  // CLI11 would quote a stray argument, which may be a URI with a password.
  app.allow_extras();
}

int Fail(const absl::Status& status) {
  spdlog::error("{}", Message(status));
  return absl::IsInvalidArgument(status) ? kUsageError : EXIT_FAILURE;
}

int BackUp(const std::string& store, const std::string& to) {
  const absl::StatusOr<BackupReport> report = BackUpStore(store, to);
  if (!report.ok()) return Fail(report.status());
  for (const std::string& session : report->left_out) spdlog::error("left out: {}", session);
  spdlog::info("copied {} sessions to {}", report->sessions, to);
  return report->left_out.empty() ? EXIT_SUCCESS : kPartialBackup;
}

// A store that does not answer must not keep the server from being stopped.
absl::StatusOr<std::unique_ptr<Server>> StartUnlessStopped(const ServerOptions& options,
                                                           const sigset_t& stop) {
  auto starting = std::async(std::launch::async, [&] { return Server::Start(options); });
  const timespec no_wait{};
  while (starting.wait_for(std::chrono::milliseconds(100)) != std::future_status::ready) {
    if (sigtimedwait(&stop, nullptr, &no_wait) < 0) continue;
    // The server may be listening already, and then it ends in the usual way.
    if (starting.wait_for(std::chrono::milliseconds(500)) == std::future_status::ready) {
      kill(getpid(), SIGTERM);
      break;
    }
    spdlog::info("stopped while starting");
    std::_Exit(EXIT_SUCCESS);
  }
  return starting.get();
}

int Serve(const ServerOptions& options) {
  // Blocked before any thread starts, so that all inherit the mask and only sigtimedwait sees them.
  sigset_t stop;
  sigemptyset(&stop);
  sigaddset(&stop, SIGTERM);
  sigaddset(&stop, SIGINT);
  sigset_t handled = stop;
  sigaddset(&handled, SIGHUP);
  pthread_sigmask(SIG_BLOCK, &handled, nullptr);
  // A closed log pipe or a file size limit is an error to report, not a reason to die.
  for (const int ignored : {SIGPIPE, SIGXFSZ}) static_cast<void>(std::signal(ignored, SIG_IGN));
  // Debian's abseil keeps this on in release builds, where it is slow and aborts inside gRPC.
  absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
  // By default the threads' caches take a long time to fill up to 32 MiB.
  if (MallocExtension_SetNumericProperty != nullptr)
    MallocExtension_SetNumericProperty("tcmalloc.max_total_thread_cache_bytes", 8 << 20);

  auto server = StartUnlessStopped(options, stop);
  if (!server.ok()) return Fail(server.status());
  const timespec second{.tv_sec = 1};
  for (int signal = 0;
       (signal = sigtimedwait(&handled, nullptr, &second)) < 0 || signal == SIGHUP;) {
    if (signal != SIGHUP) {
      (*server)->Refresh();
    } else if (const absl::Status status = (*server)->Reload(); status.ok()) {
      spdlog::info("reloaded the tokens and certificates");
    } else {
      spdlog::error("kept the old tokens and certificates: {}", Message(status));
    }
  }
  spdlog::info("stopping");
  // A frozen store would hold up the stop for ever. SIGALRM then ends the process.
  constexpr int kSecondsForTheStore = 20;
  alarm(options.shutdown_grace_seconds + kSecondsForTheStore);
  server->reset();
  spdlog::info("stopped");
  return EXIT_SUCCESS;
}

}  // namespace
}  // namespace ahpack

int main(int argc, char** argv) try {
  CLI::App app("The ahpack server: online bin packing over gRPC.", "ahpackd");
  ahpack::Flags flags;
  ahpack::DefineFlags(app, flags);
  try {
    app.parse(argc, argv);
    for (const std::string& extra : app.remaining()) {
      throw CLI::ValidationError(extra.starts_with('-')
                                     ? "unknown flag " + extra.substr(0, extra.find('='))
                                     : "ahpackd takes flags only");
    }
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? EXIT_SUCCESS : ahpack::kUsageError;
  }
  ahpack::SetUpLogging(flags.log_level, flags.log_format == "json");
  if (flags.server.store.empty()) flags.server.store = ahpack::DefaultStore();
  if (!flags.backup_to.empty()) return ahpack::BackUp(flags.server.store, flags.backup_to);
  return ahpack::Serve(flags.server);
} catch (const std::exception& error) {
  std::cerr << "ahpackd: " << error.what() << '\n';
  return EXIT_FAILURE;
}
