// The real server over loopback. Usage: service_bench [HISTOGRAM], where HISTOGRAM is a file for
// the `ahpack pack` row; without it, the row uses a made-up one.
#include <absl/synchronization/mutex.h>

#include <iostream>
#include <thread>

#include "ahpack/client/client.h"
#include "ahpack/tests/bench/load.h"
#include "ahpack/tests/bench/report.h"
#include "ahpack/tests/support/daemon.h"

namespace ahpack::test {
namespace {

constexpr Size kCapacity = 8192;
constexpr int kRounds = 9;

void Check(const absl::Status& status) {
  if (!status.ok()) throw std::runtime_error(status.ToString());
}

// A server with a client, a load generator and, for SQLite, a folder.
class Subject {
 public:
  explicit Subject(bool sqlite, Arguments environment = {})
      : daemon_({"--store", sqlite ? "sqlite:" + folder_.Path("s.db") : "memory"},
                std::move(environment)) {}

  std::string NewSession() const {
    v1::CreateSessionRequest request;
    request.set_capacity(kCapacity);
    return client().CreateSession(request).value().id();
  }
  std::vector<std::string> NewSessions(int count) const {
    std::vector<std::string> ids(count);
    for (std::string& id : ids) id = NewSession();
    return ids;
  }
  void DeleteSessions() const {
    client()
        .ListSessions([&](const v1::Session& s) { return client().DeleteSession(s.id()).ok(); })
        .IgnoreError();
  }
  double Resident() { return static_cast<double>(daemon_.process().Memory("VmRSS")); }

  Daemon& daemon() { return daemon_; }
  const Client& client() const { return client_; }
  Load& load() { return load_; }

 private:
  TempFolder folder_;
  Daemon daemon_;
  Client client_ = Client::Connect({.server = daemon_.address()}).value();
  Load load_{daemon_.address()};
};

std::string Rates(double a, double b) {
  return a > 1e6 ? fmt::format("{:.1f} against {:.1f} million items/s", a / 1e6, b / 1e6)
                 : fmt::format("{:.0f} against {:.0f} items/s", a, b);
}
std::string Times(double a, double b) {
  return fmt::format("{:.0f} against {:.0f} µs", a * 1e6, b * 1e6);
}

void OneStream(Load& echo) {
  const Sizes sizes = Uniform(1, 4'000'000, 1, kCapacity);
  Subject memory(false);
  Subject sqlite(true);
  std::array<std::vector<double>, 6> runs;
  // In turns, so that a change in the machine's mood reaches all alike.
  for (int round = 0; round < kRounds; ++round) {
    runs[0].push_back(echo.Stream("", sizes));
    runs[1].push_back(memory.load().Stream(memory.NewSession(), sizes));
    memory.DeleteSessions();
    runs[2].push_back(sqlite.load().Stream(sqlite.NewSession(), sizes));
    sqlite.DeleteSessions();
    const v1::Session session = memory.client().GetSession(memory.NewSession()).value();
    runs[3].push_back(static_cast<double>(sizes.size()) / Seconds([&] {
                        const auto stream = memory.client().OpenStream(session, {}).value();
                        Check(stream->Add(sizes));
                        Check(stream->Flush());
                      }));
    runs[4].push_back(Median(echo.RoundTrips("", 5000)));
    runs[5].push_back(Median(memory.load().RoundTrips(session.id(), 5000)));
    memory.DeleteSessions();
  }
  std::array<double, runs.size()> medians{};
  std::ranges::transform(runs, medians.begin(), Median);
  const auto [bare, in_memory, on_disk, library, bare_trip, trip] = medians;
  Report("One stream, memory store, against the echo", Rates(in_memory, bare), in_memory / bare,
         AtLeast(1.0 / 3));
  Report("One stream, SQLite, against the memory store", Rates(on_disk, in_memory),
         on_disk / in_memory, AtLeast(0.5));
  Report("The client library against the bare stub", Rates(library, in_memory),
         library / in_memory);
  Report("One item a round trip, median against the echo's", Times(trip, bare_trip),
         trip / bare_trip, AtMost(1.5));
}

void ManyStreams(Load& echo) {
  for (const bool slow : {false, true}) {
    Subject sqlite(true, {slow ? "LD_PRELOAD=" SLOW_SYNC_LIBRARY : "LD_PRELOAD="});
    const double one = sqlite.load().ManyRoundTrips(sqlite.NewSessions(1), slow ? 200 : 1000);
    for (const bool shared : {false, true}) {
      const double many = sqlite.load().ManyRoundTrips(
          shared ? std::vector(64, sqlite.NewSession()) : sqlite.NewSessions(64), 200);
      Report(fmt::format("64 streams of single items on {}, against one; SQLite, {}",
                         shared ? "one session" : "64 sessions",
                         slow ? "4 ms added to a sync" : "this disk"),
             Rates(many, one), many / one, slow ? AtLeast(10) : Target());
    }
  }
  Subject memory(false);
  const std::vector<std::string> sessions = memory.NewSessions(1000);
  for (const std::string& id : sessions) memory.load().RoundTrips(id, 1);
  const double many = memory.load().ManyRoundTrips(sessions, 100);
  const double bare = echo.ManyRoundTrips(sessions, 100);
  Report("1,000 streams of single items, memory store, against the echo", Rates(many, bare),
         many / bare);
}

void ManySessions() {
  Subject sqlite(true);
  sqlite.NewSession();
  const double before = sqlite.Resident();
  std::vector<std::string> ids;
  std::vector<double> times;
  while (ids.size() < 10'000) times.push_back(Seconds([&] { ids.push_back(sqlite.NewSession()); }));
  const double first = Median({times.begin(), times.begin() + 1000});
  const double last = Median({times.end() - 1000, times.end()});
  Report("Creating the last of 10,000 sessions against the first", Times(last, first),
         last / first);
  Report("Memory of an empty session", "over 10,000", (sqlite.Resident() - before) / 1e4 / 1024,
         AtMost(64), " KiB");
  const double empty = sqlite.Resident();
  ids.resize(1000);
  const double pack = Seconds([&] {
    for (const std::string& id : ids) sqlite.load().RoundTrips(id, 1);
  });
  Report("Memory of a session with one item",
         fmt::format("the first item takes {:.0f} µs", pack * 1e3),
         (sqlite.Resident() - empty) / 1e3 / 1024, {}, " KiB");
}

void Queries(Subject& subject, const std::string& large) {
  const std::string small = subject.NewSession();
  subject.load().Stream(small, Uniform(1, 10'000, 1, kCapacity));
  for (const bool page : {false, true}) {
    const auto time = [&](const std::string& id) {
      const std::int64_t bins = subject.client().GetSession(id).value().bin_count();
      std::vector<double> times;
      for (const std::int64_t bin : Uniform(1, 1000, 0, bins - 1000)) {
        v1::ListBinsRequest request;
        request.set_session_id(id);
        request.set_first_bin(bin);
        request.set_page_size(100);
        times.push_back(Seconds([&] {
          Check(page ? subject.client().ListBins(request, [](const v1::Bin&) { return false; })
                     : subject.client().GetBin(id, bin).status());
        }));
      }
      return Median(times);
    };
    const double in_large = time(large);
    const double in_small = time(small);
    Report(fmt::format("{} at 10 million items against 10,000",
                       page ? "A page of `ListBins`" : "`GetBin`"),
           Times(in_large, in_small), in_large / in_small);
  }
}

void LargeSession() {
  const Sizes sizes = Uniform(1, 10'000'000, 1, kCapacity);
  for (const bool on_disk : {false, true}) {
    Subject subject(on_disk);
    const std::string id = subject.NewSession();
    const double before = subject.Resident();
    const double rate = subject.load().Stream(id, sizes);
    const auto peak = static_cast<double>(subject.daemon().process().Memory("VmHWM"));
    Report(
        fmt::format("Peak memory an item at 10 million, {}", on_disk ? "SQLite" : "memory store"),
        fmt::format("{:.0f} MB", (peak - before) / 1e6), (peak - before) / 1e7, AtMost(40),
        " bytes");
    if (!on_disk) continue;
    Queries(subject, id);
    subject.daemon().Stop();
    subject.daemon().Start();
    const Client client = Client::Connect({.server = subject.daemon().address()}).value();
    const double replay = 1e7 / Seconds([&] { client.GetSession(id).value(); });
    Report("Replaying those items against streaming them", Rates(replay, rate), replay / rate);
  }
}

void FileToFile(std::string large) {
  const TempFolder folder;
  const auto histogram = [&](int copies) {
    std::string text = "512\n512\n";
    for (int size = 1; size <= 512; ++size) text += fmt::format("{} {}\n", size, copies);
    return folder.Write(std::to_string(copies), text);
  };
  if (large.empty()) large = histogram(32'000);
  Subject sqlite(true);
  std::vector<double> peaks;
  double seconds = 0;
  for (const std::string& file : {histogram(2000), large}) {
    seconds = Seconds([&] {
      Process pack(Arguments{"sh", "-c", R"(exec "$@" >"$0")", folder.Path("out.csv")} +
                   sqlite.daemon().Command({"pack", file, "--shuffle", "1"}));
      peaks.push_back(0);
      while (const std::int64_t peak = pack.Memory("VmHWM")) {
        peaks.back() = static_cast<double>(peak);
        std::this_thread::sleep_for(std::chrono::milliseconds(5));
      }
      if (const Outcome outcome = pack.Wait(); outcome.code != 0)
        throw std::runtime_error(outcome.err);
    });
  }
  Report("`ahpack pack`, file to file: client memory at 16 million items against 1 million",
         fmt::format("{:.0f} against {:.0f} MB; {:.1f} s", peaks[1] / 1e6, peaks[0] / 1e6, seconds),
         peaks[1] / peaks[0]);
}

}  // namespace
}  // namespace ahpack::test

int main(int argc, char** argv) try {
  namespace test = ahpack::test;
  absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
  const std::string argument = argc > 1 ? argv[1] : "";
  if (argument == "--echo") test::ServeEcho();
  const test::Process server({"/proc/self/exe", "--echo"});
  test::Load echo(server.AwaitLog("echo on "));
  test::ReportHeader("Over loopback, policy `ah`");
  test::OneStream(echo);
  test::ManyStreams(echo);
  test::ManySessions();
  test::LargeSession();
  test::FileToFile(argument);
} catch (const std::exception& error) {
  std::cerr << "service_bench: " << error.what() << '\n';
  return EXIT_FAILURE;
}
