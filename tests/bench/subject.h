// What the benchmarks of the server share, and their parts. Failures throw.
#pragma once

#include <google/protobuf/text_format.h>

#include "ahpack/client/client.h"
#include "ahpack/tests/bench/load.h"
#include "ahpack/tests/bench/report.h"
#include "ahpack/tests/support/daemon.h"

namespace ahpack::test {

void BenchService(Load& echo, const std::string& histogram);
void BenchLive(Load& echo);
void BenchLong();
// `folder` holds the two programs of release 1.0.0.
void BenchAgainstReleased(const std::string& folder);

inline constexpr Size kCapacity = 8192;
// The settings of a session that ships.
inline constexpr const char* kLive = "policy: POLICY_GUARDED_BEST_FIT max_open_bins: 64 ";

inline void Check(const absl::Status& status) {
  if (!status.ok()) throw std::runtime_error(status.ToString());
}

// A server with a client and a load generator.
class Subject {
 public:
  struct Options {
    // "sqlite" is a file of its own.
    std::string store = "sqlite";
    Arguments flags;
    Arguments environment;
    std::string program = ProgramPath("ahpackd");
    std::string token;
  };

  explicit Subject(Options options)
      : options_(std::move(options)),
        daemon_(Arguments{"--store", options_.store == "sqlite" ? "sqlite:" + folder_.Path("s.db")
                                                                : options_.store} +
                    options_.flags,
                options_.environment, options_.program) {}

  // `settings` are those of a CreateSessionRequest, in Protobuf's text format.
  v1::Session NewSession(const std::string& settings = "") const {
    v1::CreateSessionRequest request;
    if (!google::protobuf::TextFormat::ParseFromString(settings, &request))
      throw std::runtime_error(settings);
    request.set_capacity(kCapacity);
    return client().CreateSession(request).value();
  }
  std::vector<std::string> NewSessions(int count, const std::string& settings = "") const {
    std::vector<std::string> ids(count);
    for (std::string& id : ids) id = NewSession(settings).id();
    return ids;
  }
  // Returns once the server has freed them, so that this work falls into no measurement.
  void DeleteSessions() {
    Check(client().ListSessions(
        [&](const v1::Session& s) { return client().DeleteSession(s.id()).ok(); }));
    AwaitRest();
  }
  void AwaitRest();
  // Kills the server, and returns the seconds from the next one's start to its answer.
  double FirstAnswer(const std::string& id);

  double Memory(const char* field) { return static_cast<double>(daemon_.process().Memory(field)); }
  double ProcessorSeconds();
  std::string file() const { return folder_.Path("s.db"); }
  Daemon& daemon() { return daemon_; }
  const Client& client() const { return client_; }
  Load& load() { return load_; }

 private:
  Options options_;
  TempFolder folder_;
  Daemon daemon_;
  Client client_ = Client::Connect({.server = daemon_.address(), .token = options_.token}).value();
  Load load_{daemon_.address(), options_.token};
};

// The median seconds of GetBin, or of a page of 100 from ListBins, at random places.
double QueryTime(const Client& client, const std::string& id, bool page);

// For after a gigabyte has been freed. A hypervisor takes it back in several rounds, and each can
// pause the disk for a tenth of a second.
void AwaitMachine();

// In seconds, of the one-item calls that a session of its own makes during some work and after it.
struct Stall {
  double slowest = 0;
  double usual = 0;
  double slowest_at_rest = 0;

  double ratio() const { return slowest / usual; }
};
Stall MeasureStall(Subject& subject, const std::function<void()>& work);
// One pause of the machine decides a run, so the result is the median run. All are shown.
void ReportStalls(const std::string& name, std::vector<Stall> runs);
inline constexpr int kStallRuns = 3;

std::string Rates(double a, double b);
std::string Times(double a, double b);

}  // namespace ahpack::test
