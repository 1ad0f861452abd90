// Sessions that ship their bins, and owners that share a server.
#include <future>
#include <thread>

#include "ahpack/tests/bench/subject.h"

namespace ahpack::test {
namespace {

double ProducerToConsumer(Subject& subject, const std::string& settings, const Sizes& sizes) {
  const v1::Session session = subject.NewSession(settings);
  std::int64_t items = 0;
  const double seconds = Seconds([&] {
    const std::jthread consumer([&] {
      Check(subject.client().Watch(session, {"c"}, [&](const v1::SealedBin& bin) {
        items += bin.labels_size();
        return absl::OkStatus();
      }));
    });
    subject.load().Stream(session.id(), sizes, true);
    Check(subject.client().FinishSession(session.id()).status());
  });
  subject.DeleteSessions();
  return static_cast<double>(items) / seconds;
}

void Throughput(Load& echo) {
  const Sizes sizes = Uniform(1, 2'000'000, 1, kCapacity);
  Subject subject({});
  const std::array<std::pair<const char*, std::string>, 3> kinds = {
      {{"Producer to consumer", kLive},
       {"The same with `drop_shipped`", kLive + std::string("drop_shipped: true")},
       {"The same under `guarded-forecast`", "max_open_bins: 64 drop_shipped: true"}}};
  std::vector<double> bare;
  std::vector<double> alone;
  std::array<std::vector<double>, kinds.size()> runs;
  for (int round = 0; round < 5; ++round) {
    bare.push_back(echo.EchoLabels(sizes));
    alone.push_back(subject.load().Stream(subject.NewSession(kLive).id(), sizes, true));
    subject.DeleteSessions();
    for (size_t i = 0; i < kinds.size(); ++i)
      runs[i].push_back(ProducerToConsumer(subject, kinds[i].second, sizes));
  }
  Report("One stream with labels and no consumer, against the echo",
         Rates(Median(alone), Median(bare)), Median(alone) / Median(bare));
  for (size_t i = 0; i < kinds.size(); ++i) {
    Report(fmt::format("{}, against the echo", kinds[i].first),
           Rates(Median(runs[i]), Median(bare)), Median(runs[i]) / Median(bare), AtLeast(0.25));
  }
}

void WatcherLatency(const std::string& store) {
  constexpr int kBins = 2000;
  Subject subject({store});
  const v1::Session session = subject.NewSession(kLive);
  std::vector<double> trips(kBins);
  std::ranges::generate(trips, [&] { return subject.load().PackOne(session.id(), kCapacity); });
  std::vector<std::promise<std::chrono::steady_clock::time_point>> arrivals(kBins);
  const std::jthread watcher([&] {
    Check(subject.client().Watch(session, {.from_sequence = kBins}, [&](const v1::SealedBin& bin) {
      arrivals.at(bin.sequence() - kBins).set_value(std::chrono::steady_clock::now());
      return absl::OkStatus();
    }));
  });
  std::vector<double> waits;
  for (auto& arrival : arrivals) {
    auto arrived = arrival.get_future();
    const auto start = std::chrono::steady_clock::now();
    subject.load().PackOne(session.id(), kCapacity);
    waits.push_back(std::chrono::duration<double>(arrived.get() - start).count());
  }
  Check(subject.client().FinishSession(session.id()).status());
  Report(fmt::format("From sending an item to a watcher having its bin, against a `PackBatch`; {}",
                     store == "sqlite" ? "SQLite" : "memory store"),
         Times(Median(waits), Median(trips)), Median(waits) / Median(trips), AtMost(2));
}

void IdleSessions() {
  Subject empty({});
  Subject waiting({});
  for (const std::string& id :
       waiting.NewSessions(10'000, "policy: POLICY_BEST_FIT max_wait { seconds: 3600 }"))
    waiting.load().PackOne(id, 1);
  empty.load().PackOne(empty.NewSession().id(), 1);
  waiting.AwaitRest();
  const std::array before = {waiting.ProcessorSeconds(), empty.ProcessorSeconds()};
  std::this_thread::sleep_for(std::chrono::seconds(20));
  const double many = waiting.ProcessorSeconds() - before[0];
  const double one = empty.ProcessorSeconds() - before[1];
  Report(
      "Processor time in 20 s with 10,000 idle sessions that have `max_wait`, against one without",
      Times(many, one), many / one);
}

void SmallBesideBulk(const std::string& rate) {
  const TempFolder folder;
  const std::string bulk_token = "token-of-the-bulk-owner";
  Subject small(
      {.flags = {"--max-owner-rate", rate, "--tokens-file",
                 folder.Write("tokens", "small token-of-the-small-owner\nbulk " + bulk_token)},
       .token = "token-of-the-small-owner"});
  const std::string id = small.NewSession().id();
  const auto percentile = [&] {
    std::vector<double> times(2000);
    std::ranges::generate(times, [&] {
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
      return small.load().PackOne(id, 1);
    });
    return Quantile(times, 0.99);
  };
  const double alone = percentile();
  const std::jthread bulk([&](const std::stop_token& stop) {
    const Client client =
        Client::Connect({.server = small.daemon().address(), .token = bulk_token}).value();
    v1::CreateSessionRequest request;
    request.set_capacity(kCapacity);
    const auto stream = client.OpenStream(client.CreateSession(request).value(), {}).value();
    for (const Sizes sizes = Uniform(1, 100'000, 1, kCapacity);
         !stop.stop_requested() && stream->Add(sizes).ok();) {
    }
  });
  const double beside = percentile();
  Report(fmt::format("A small caller's 99th percentile beside a bulk one, against alone; "
                     "`--max-owner-rate {}`",
                     rate),
         Times(beside, alone), beside / alone, rate == "0" ? Target() : AtMost(3));
}

}  // namespace

void BenchLive(Load& echo) {
  ReportHeader("Sessions that ship");
  Throughput(echo);
  for (const char* store : {"sqlite", "memory"}) WatcherLatency(store);
  IdleSessions();
  for (const char* rate : {"0", "1000000", "250000"}) SmallBesideBulk(rate);
}

}  // namespace ahpack::test
