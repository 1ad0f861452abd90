// Finite lists under the policy `ah`: streams, sessions, queries and the command.
#include <thread>

#include "ahpack/tests/bench/subject.h"

namespace ahpack::test {
namespace {

constexpr int kRounds = 9;

void OneStream(Load& echo) {
  const Sizes sizes = Uniform(1, 4'000'000, 1, kCapacity);
  Subject memory({"memory"});
  Subject sqlite({});
  std::array<std::vector<double>, 6> runs;
  // In turns, so that a change in the machine's mood reaches all alike.
  for (int round = 0; round < kRounds; ++round) {
    runs[0].push_back(echo.Stream("", sizes));
    runs[1].push_back(memory.load().Stream(memory.NewSession().id(), sizes));
    memory.DeleteSessions();
    runs[2].push_back(sqlite.load().Stream(sqlite.NewSession().id(), sizes));
    sqlite.DeleteSessions();
    const v1::Session session = memory.NewSession();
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
  Report("One stream, SQLite, against the echo", Rates(on_disk, bare), on_disk / bare,
         AtLeast(0.25));
  Report("The client library against the bare stub", Rates(library, in_memory),
         library / in_memory);
  Report("One item a round trip, median against the echo's", Times(trip, bare_trip),
         trip / bare_trip, AtMost(1.5));
}

void ManyStreams(Load& echo) {
  for (const bool slow : {false, true}) {
    Subject sqlite({.environment = {slow ? "LD_PRELOAD=" SLOW_SYNC_LIBRARY : "LD_PRELOAD="}});
    const double one = sqlite.load().ManyRoundTrips(sqlite.NewSessions(1), slow ? 200 : 1000);
    for (const bool shared : {false, true}) {
      const double many = sqlite.load().ManyRoundTrips(
          shared ? std::vector(64, sqlite.NewSession().id()) : sqlite.NewSessions(64), 200);
      Report(fmt::format("64 streams of single items on {}, against one; SQLite, {}",
                         shared ? "one session" : "64 sessions",
                         slow ? "4 ms added to a sync" : "this disk"),
             Rates(many, one), many / one, slow ? AtLeast(10) : Target());
    }
  }
  Subject memory({"memory"});
  const std::vector<std::string> sessions = memory.NewSessions(1000);
  for (const std::string& id : sessions) memory.load().RoundTrips(id, 1);
  const double many = memory.load().ManyRoundTrips(sessions, 100);
  const double bare = echo.ManyRoundTrips(sessions, 100);
  Report("1,000 streams of single items, memory store, against the echo", Rates(many, bare),
         many / bare);
}

void ManySessions() {
  Subject sqlite({});
  sqlite.NewSession();
  const double before = sqlite.Memory("VmRSS");
  std::vector<std::string> ids;
  std::vector<double> times;
  while (ids.size() < 10'000)
    times.push_back(Seconds([&] { ids.push_back(sqlite.NewSession().id()); }));
  const double first = Median({times.begin(), times.begin() + 1000});
  const double last = Median({times.end() - 1000, times.end()});
  Report("Creating the last of 10,000 sessions against the first", Times(last, first),
         last / first);
  Report("Memory of an empty session", "over 10,000",
         (sqlite.Memory("VmRSS") - before) / 1e4 / 1024, AtMost(64), " KiB");
  const double empty = sqlite.Memory("VmRSS");
  ids.resize(1000);
  const double pack = Seconds([&] {
    for (const std::string& id : ids) sqlite.load().RoundTrips(id, 1);
  });
  Report("Memory of a session with one item",
         fmt::format("the first item takes {:.0f} µs", pack * 1e3),
         (sqlite.Memory("VmRSS") - empty) / 1e3 / 1024, {}, " KiB");
}

void Queries(Subject& subject, const std::string& large) {
  const std::string small = subject.NewSession().id();
  subject.load().Stream(small, Uniform(1, 10'000, 1, kCapacity));
  for (const bool page : {false, true}) {
    const double in_large = QueryTime(subject.client(), large, page);
    const double in_small = QueryTime(subject.client(), small, page);
    Report(fmt::format("{} at 10 million items against 10,000",
                       page ? "A page of `ListBins`" : "`GetBin`"),
           Times(in_large, in_small), in_large / in_small);
  }
}

void LargeSession() {
  const Sizes sizes = Uniform(1, 10'000'000, 1, kCapacity);
  for (const bool on_disk : {false, true}) {
    Subject subject({on_disk ? "sqlite" : "memory"});
    const std::string id = subject.NewSession().id();
    const double before = subject.Memory("VmRSS");
    const double rate = subject.load().Stream(id, sizes);
    const auto peak = static_cast<double>(subject.daemon().process().Memory("VmHWM"));
    Report(
        fmt::format("Peak memory an item at 10 million, {}", on_disk ? "SQLite" : "memory store"),
        fmt::format("{:.0f} MB", (peak - before) / 1e6), (peak - before) / 1e7, AtMost(40),
        " bytes");
    if (!on_disk) continue;
    Queries(subject, id);
    const double load = subject.FirstAnswer(id);
    Report("The first answer after a restart, against streaming those items",
           Times(load, 1e7 / rate), load * rate / 1e7);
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
  Subject sqlite({});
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

void BenchService(Load& echo, const std::string& histogram) {
  ReportHeader("Finite lists, policy `ah`");
  OneStream(echo);
  ManyStreams(echo);
  ManySessions();
  LargeSession();
  FileToFile(histogram);
}

}  // namespace ahpack::test
