// ahpackd: flags, signals, and the server's life.
#include <absl/strings/ascii.h>
#include <absl/strings/str_replace.h>
#include <absl/synchronization/mutex.h>
#include <malloc.h>
#include <spdlog/spdlog.h>

#include <CLI/CLI.hpp>
#include <csignal>

#include "ahpack/core/base/status.h"
#include "ahpack/server/logging.h"
#include "ahpack/server/rpc/server.h"

namespace ahpack {
namespace {

constexpr int kUsageError = 2;

struct Flags {
  ServerOptions server;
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
  limit("--max-session-items", limits.max_session_items, 1, kMaxItems, "Items in a session");
  limit("--max-sessions", limits.max_sessions, 1, INT32_MAX, "Sessions in the store");
  limit("--max-streams", limits.max_streams, 1, INT32_MAX, "Open Pack streams");
  limit("--max-memory", limits.max_memory, 1, INT64_MAX,
        "Bytes for sessions in memory, such as 512MiB")
      ->transform(CLI::AsSizeValue(false).description(""));
  limit("--verify-threads", options.verify_threads, 1, 64, "Verifications that run at once");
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
  app.set_version_flag("--version", "ahpackd " AHPACK_VERSION);
  app.footer("Example:\n  ahpackd --listen 127.0.0.1:50051 --store sqlite:sessions.db");
  // CLI11 would quote a stray argument, which may be a URI with a password.
  app.allow_extras();
}

int Serve(ServerOptions options) {
  // Blocked before any thread starts, so that all inherit the mask and only sigtimedwait sees them.
  sigset_t stop;
  sigemptyset(&stop);
  sigaddset(&stop, SIGTERM);
  sigaddset(&stop, SIGINT);
  pthread_sigmask(SIG_BLOCK, &stop, nullptr);
  // A closed log pipe or a file size limit is an error to report, not a reason to die.
  for (const int ignored : {SIGPIPE, SIGXFSZ}) static_cast<void>(std::signal(ignored, SIG_IGN));
  // Debian's abseil keeps this on in release builds, where it is slow and aborts inside gRPC.
  absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);

  // Each commit frees megabytes of buffers. Without this the next one faults them in again.
  constexpr int kKeptBytes = 16 << 20;
  mallopt(M_MMAP_THRESHOLD, kKeptBytes);  // NOLINT(concurrency-mt-unsafe): no thread has started.
  mallopt(M_TRIM_THRESHOLD, 2 * kKeptBytes);  // NOLINT(concurrency-mt-unsafe)

  if (options.store.empty()) options.store = DefaultStore();
  auto server = Server::Start(options);
  if (!server.ok()) {
    spdlog::error("{}", Message(server.status()));
    return absl::IsInvalidArgument(server.status()) ? kUsageError : EXIT_FAILURE;
  }
  const timespec second{.tv_sec = 1};
  while (sigtimedwait(&stop, nullptr, &second) < 0) (*server)->Refresh();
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
  return ahpack::Serve(std::move(flags.server));
} catch (const std::exception& error) {
  std::cerr << "ahpackd: " << error.what() << '\n';
  return EXIT_FAILURE;
}
