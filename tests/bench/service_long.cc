// One session of 100 million labelled items, with a consumer that acknowledges.
#include <thread>

#include "ahpack/tests/bench/subject.h"
#include "ahpack/tests/support/postgres.h"

namespace ahpack::test {
namespace {

void Ship(Subject& subject, const v1::Session& session, int millions) {
  std::atomic<bool> done = false;
  const Client watcher = Client::Connect({.server = subject.daemon().address(),
                                          .give_up = [&] { return done.load(); }})
                             .value();
  const std::jthread consumer([&] {
    watcher.Watch(session, {"c"}, [](const v1::SealedBin&) { return absl::OkStatus(); })
        .IgnoreError();
  });
  for (int i = 0; i < millions; ++i) {
    subject.load().Stream(session.id(), Uniform(i, 1'000'000, 1, kCapacity), true);
    // A consumer that keeps up.
    Await("the consumer", [&] {
      const v1::Session now = subject.client().GetSession(session.id()).value();
      return now.consumers_size() == 1 && now.consumers(0).lag() == 0;
    });
  }
  done = true;
}

// A load replays what has come since the last snapshot, so this takes the mean over several places
// between two.
double MeanFirstAnswer(Subject& subject, const v1::Session& session) {
  constexpr int kPlaces = 12;
  double sum = 0;
  for (int place = 0; place < kPlaces; ++place) {
    subject.load().Stream(session.id(), Uniform(place, 8192, 1, kCapacity), true);
    subject.AwaitRest();
    sum += subject.FirstAnswer(session.id());
  }
  return sum / kPlaces;
}

double FileSize(const Subject& subject) {
  return static_cast<double>(std::filesystem::file_size(subject.file()) +
                             std::filesystem::file_size(subject.file() + "-wal"));
}

void Growth(Subject& subject, const v1::Session& session, const std::string& kind) {
  Ship(subject, session, 10);
  const double memory = subject.Memory("VmHWM");
  const double disk = FileSize(subject);
  Ship(subject, session, 90);
  const auto megabytes = [](double a, double b) {
    return fmt::format("{:.0f} against {:.0f} MB", a / 1e6, b / 1e6);
  };
  Report("Peak memory at 100 million items against 10 million, " + kind,
         megabytes(subject.Memory("VmHWM"), memory), subject.Memory("VmHWM") / memory, AtMost(1.1));
  Report("The store's size, likewise", megabytes(FileSize(subject), disk), FileSize(subject) / disk,
         session.drop_shipped() ? AtMost(1.1) : Target());
}

void KeepingAll() {
  Subject small({});
  const v1::Session few = small.NewSession(kLive);
  Ship(small, few, 1);
  Subject large({.flags = {"--max-session-items", "200000000"}});
  const v1::Session many = large.NewSession(kLive);
  Growth(large, many, "keeping all");
  large.AwaitRest();
  const std::array get = {QueryTime(large.client(), many.id(), false),
                          QueryTime(small.client(), few.id(), false)};
  Report("`GetBin` of an old bin at 100 million items against 1 million", Times(get[0], get[1]),
         get[0] / get[1], AtMost(2));
  const std::array first = {MeanFirstAnswer(large, many), MeanFirstAnswer(small, few)};
  Report("The first answer after a kill, likewise", Times(first[0], first[1]), first[0] / first[1],
         AtMost(2));
}

void ColdReplica() {
  std::vector<double> first;
  for (const int millions : {10, 1}) {
    const Postgres postgres;
    Subject subject({postgres.uri()});
    const v1::Session session = subject.NewSession(kLive);
    Ship(subject, session, millions);
    first.push_back(MeanFirstAnswer(subject, session));
  }
  Report("A cold replica's first answer on PostgreSQL, at 10 million items against 1 million",
         Times(first[0], first[1]), first[0] / first[1], AtMost(2));
}

// Under `ah`, whose audit has the most to check.
void Stalls(const std::string& kind, const std::string& settings) {
  std::vector<Stall> audits;
  std::vector<Stall> deletions;
  Subject subject({});
  for (int run = 0; run < kStallRuns; ++run) {
    const std::string id = subject.NewSession(settings).id();
    subject.load().Stream(id, Uniform(1, 20'000'000, 1, kCapacity), true);
    subject.AwaitRest();
    AwaitMachine();
    audits.push_back(
        MeasureStall(subject, [&] { Check(subject.client().AuditSession(id).status()); }));
    AwaitMachine();
    deletions.push_back(MeasureStall(subject, [&] {
      Check(subject.client().DeleteSession(id));
      // The purge takes longer, and goes on in the same steps.
      std::this_thread::sleep_for(std::chrono::seconds(5));
    }));
  }
  ReportStalls("an audit of 20 million items, " + kind, audits);
  ReportStalls("their deletion, " + kind, deletions);
}

}  // namespace

void BenchLong() {
  ReportHeader("A long session");
  // First, since the disk is busy for a while with the gigabytes that the others write.
  Stalls("with 64 open bins", "max_open_bins: 64");
  Stalls("without limits", "");
  KeepingAll();
  {
    Subject subject({});
    Growth(subject, subject.NewSession(kLive + std::string("drop_shipped: true")),
           "with `drop_shipped`");
  }
  ColdReplica();
}

}  // namespace ahpack::test
