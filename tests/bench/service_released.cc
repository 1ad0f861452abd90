// This server beside that of release 1.0.0, and the migration of a store that the latter has
// filled.
#include <thread>

#include "ahpack/tests/bench/subject.h"

namespace ahpack::test {
namespace {

// `measure` gives the seconds of its work on one server. The two take turns.
void Compare(const std::string& name, std::array<Subject, 2>& servers, int rounds,
             const std::function<double(Subject&)>& measure) {
  std::array<std::vector<double>, 2> times;
  for (int turn = 0; turn < 2 * rounds; ++turn)
    times[turn % 2].push_back(measure(servers[turn % 2]));
  Report(name, Times(Median(times[0]), Median(times[1])), Median(times[0]) / Median(times[1]),
         AtMost(1.1));
}

void CompareOn(const std::string& store, const std::string& released) {
  std::array servers = {Subject({store}), Subject({.store = store, .program = released})};
  const std::string on = store == "sqlite" ? "; SQLite" : "; memory store";
  const auto cleanly = [](const std::function<double(Subject&)>& measure) {
    return [measure](Subject& subject) {
      const double seconds = measure(subject);
      subject.DeleteSessions();
      return seconds;
    };
  };
  const Sizes sizes = Uniform(1, 4'000'000, 1, kCapacity);
  for (const bool labelled : {false, true}) {
    Compare(fmt::format("One stream of 4 million items{}{}", labelled ? " with labels" : "", on),
            servers, labelled ? 3 : 9, cleanly([&](Subject& s) {
              return 4e6 / s.load().Stream(s.NewSession().id(), sizes, labelled);
            }));
  }
  Compare("One item a round trip" + on, servers, 9, cleanly([](Subject& s) {
            return Median(s.load().RoundTrips(s.NewSession().id(), 2000));
          }));
  const int streams = store == "sqlite" ? 64 : 1000;
  Compare(fmt::format("An item among {} streams{}", streams, on), servers, 9,
          cleanly([&](Subject& s) {
            return streams / s.load().ManyRoundTrips(s.NewSessions(streams), 50);
          }));
  if (store != "sqlite") return;
  Compare("Creating a session", servers, 5,
          cleanly([](Subject& s) { return Seconds([&] { s.NewSessions(500); }) / 500; }));
  for (Subject& subject : servers) {
    subject.load().Stream(subject.NewSession("session_id: 'large'").id(),
                          Uniform(1, 10'000'000, 1, kCapacity));
    subject.AwaitRest();
  }
  for (const bool page : {false, true}) {
    Compare(page ? "A page of `ListBins` at 10 million items" : "`GetBin` at 10 million items",
            servers, 9, [&](Subject& s) { return QueryTime(s.client(), "large", page); });
  }
  Compare("The first answer after a restart, at 10 million items", servers, 7,
          [](Subject& s) { return s.FirstAnswer("large"); });
}

Stall Migration(const std::string& released) {
  Subject old({.program = released});
  const Sizes sizes = Uniform(1, 5'000'000, 1, kCapacity);
  const std::vector<std::string> ids = old.NewSessions(4);
  for (const std::string& id : ids) old.load().Stream(id, sizes, true);
  old.daemon().Stop();
  AwaitMachine();
  Subject subject({"sqlite:" + old.file()});
  return MeasureStall(subject, [&] {
    // A list loads nothing, and only format 2 counts seals by reason.
    Await("the migration", [&] {
      std::this_thread::sleep_for(std::chrono::milliseconds(100));
      size_t done = 0;
      Check(subject.client().ListSessions([&](const v1::Session& session) {
        done += session.seal_counts().empty() ? 0 : 1;
        return true;
      }));
      return done >= ids.size();
    });
  });
}

}  // namespace

void BenchAgainstReleased(const std::string& folder) {
  ReportHeader("Time against release 1.0.0");
  for (const char* store : {"memory", "sqlite"}) CompareOn(store, folder + "/ahpackd");
  std::vector<Stall> runs(kStallRuns);
  for (Stall& run : runs) run = Migration(folder + "/ahpackd");
  ReportStalls("the migration of 20 million labelled items", runs);
}

}  // namespace ahpack::test
