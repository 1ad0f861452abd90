#include "ahpack/tests/bench/subject.h"

#include <ctime>
#include <thread>

namespace ahpack::test {

double Subject::ProcessorSeconds() {
  clockid_t clock = 0;
  timespec time{};
  if (clock_getcpuclockid(daemon_.process().id(), &clock) != 0 || clock_gettime(clock, &time) != 0)
    throw std::runtime_error("the server has no clock");
  return static_cast<double>(time.tv_sec) + static_cast<double>(time.tv_nsec) / 1e9;
}

void Subject::AwaitRest() {
  for (double before = -1, now = ProcessorSeconds(); now - before > 0.002;
       now = ProcessorSeconds()) {
    before = now;
    std::this_thread::sleep_for(std::chrono::milliseconds(150));
  }
}

double Subject::FirstAnswer(const std::string& id) {
  daemon_.Stop(SIGKILL);
  return Seconds([&] {
    daemon_.Start();
    Check(Client::Connect({.server = daemon_.address()})->GetSession(id).status());
  });
}

double QueryTime(const Client& client, const std::string& id, bool page) {
  const std::int64_t bins = client.GetSession(id).value().bin_count();
  std::vector<double> times;
  for (const std::int64_t bin : Uniform(1, 1000, 0, bins - 1000)) {
    v1::ListBinsRequest request;
    request.set_session_id(id);
    request.set_first_bin(bin);
    request.set_page_size(100);
    times.push_back(Seconds([&] {
      Check(page ? client.ListBins(request, [](const v1::Bin&) { return false; })
                 : client.GetBin(id, bin).status());
    }));
  }
  return Median(times);
}

void AwaitMachine() { std::this_thread::sleep_for(std::chrono::seconds(15)); }

Stall MeasureStall(Subject& subject, const std::function<void()>& work) {
  const std::string id = subject.NewSession("policy: POLICY_NEXT_FIT").id();
  subject.load().PackOne(id, 1);
  const auto call = [&] {
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
    return subject.load().PackOne(id, 1);
  };
  std::vector<double> during;
  std::atomic<bool> done = false;
  std::jthread worker([&] {
    work();
    done = true;
  });
  while (during.empty() || !done) during.push_back(call());
  subject.AwaitRest();
  std::vector<double> usual(1000);
  std::ranges::generate(usual, call);
  return {Quantile(during, 1), Median(usual), Quantile(usual, 1)};
}

void ReportStalls(const std::string& name, std::vector<Stall> runs) {
  std::ranges::sort(runs, {}, &Stall::ratio);
  std::string ratios;
  for (const Stall& run : runs) ratios += fmt::format(" {:.0f}×", run.ratio());
  const Stall& median = runs[runs.size() / 2];
  Report("Another session's slowest call during " + name,
         fmt::format("{}; at rest the slowest is {:.1f} ms; runs of{}",
                     Times(median.slowest, median.usual), median.slowest_at_rest * 1e3, ratios),
         median.ratio(), AtMost(20));
}

std::string Rates(double a, double b) {
  return a > 1e5 ? fmt::format("{:.1f} against {:.1f} million items/s", a / 1e6, b / 1e6)
                 : fmt::format("{:.0f} against {:.0f} items/s", a, b);
}

std::string Times(double a, double b) {
  return a > 2e-3 ? fmt::format("{:.1f} against {:.2f} ms", a * 1e3, b * 1e3)
                  : fmt::format("{:.0f} against {:.0f} µs", a * 1e6, b * 1e6);
}

}  // namespace ahpack::test
