// Producers and consumers behind HAProxy, while servers are killed and frozen and the database
// fails over. AHPACK_SOAK_FAULTS and AHPACK_SOAK_SEED set the run.
#include <deque>

#include "ahpack/tests/e2e/soak_load.h"
#include "ahpack/tests/support/neighbours.h"

namespace ahpack::test {
namespace {

using std::chrono::milliseconds;

int Setting(const char* name, int usual) {
  const char* value = secure_getenv(name);
  return value != nullptr ? std::stoi(value) : usual;
}

// The parameter says whether the standby is synchronous.
class Soak : public testing::TestWithParam<bool> {
 protected:
  enum class Fault : std::uint8_t { kKill, kFailover, kLongFreeze, kStop, kFreeze, kDatabaseCrash };

  void SetUp() override {
    if (!GetParam()) return;
    for (const Postgres* database : databases_) {
      database->Sql("ALTER SYSTEM SET synchronous_standby_names = '*'");
      database->Sql("SELECT pg_reload_conf()");
    }
  }

  void AwaitProgress() {
    const auto start = std::chrono::steady_clock::now();
    for (const SoakLoad& load : loads_) load.AwaitProgress();
    longest_wait_ = std::max<std::chrono::duration<double>>(
        longest_wait_, std::chrono::steady_clock::now() - start);
  }

  void Cause(Fault fault) {
    Daemon& daemon = daemons_[random_.Between(0, 1)];
    const milliseconds pause(random_.Between(0, 400));
    switch (fault) {
      case Fault::kKill:
      case Fault::kStop:
        EXPECT_EQ(daemon.Stop(fault == Fault::kKill ? SIGKILL : SIGTERM).code,
                  fault == Fault::kKill ? 128 + SIGKILL : 0);
        std::this_thread::sleep_for(pause);
        return daemon.Start();
      case Fault::kFreeze:
      case Fault::kLongFreeze:
        daemon.process().Signal(SIGSTOP);
        std::this_thread::sleep_for(pause);
        if (fault == Fault::kLongFreeze) AwaitProgress();
        return daemon.process().Signal(SIGCONT);
      case Fault::kDatabaseCrash:
        databases_[primary_]->Crash();
        databases_[primary_]->Start();
        return databases_[1 - primary_]->CatchUpWith(*databases_[primary_]);
      case Fault::kFailover:
        return FailOver(pause);
    }
  }

  void FailOver(milliseconds lag) {
    Postgres& old = *databases_[primary_];
    Postgres& next = *databases_[primary_ = 1 - primary_];
    next.CatchUpWith(old);
    next.Crash();
    std::this_thread::sleep_for(lag);
    old.Crash();
    next.Start();
    next.Promote();
    // A crash loses the statistics that would start this.
    next.Sql("VACUUM ahpack_sessions_2, ahpack_records, ahpack_blobs");
    old.Follow(next);
  }

  Random random_{static_cast<std::uint64_t>(Setting("AHPACK_SOAK_SEED", 1))};
  Postgres first_;
  Postgres second_{&first_};
  const std::array<Postgres*, 2> databases_ = {&first_, &second_};
  int primary_ = 0;
  const Arguments flags_ = {"--store", Postgres::UriOf(first_.folder() + "," + second_.folder()),
                            "--shutdown-grace", "1"};
  std::array<Daemon, 2> daemons_ = {Daemon(flags_), Daemon(flags_)};
  Haproxy proxy_{daemons_[0].address(), daemons_[1].address()};
  std::deque<SoakLoad> loads_;
  std::chrono::duration<double> longest_wait_{};
};

TEST_P(Soak, NoBinIsOverfilledNoSessionDamagedAndNoCallHangs) {
  constexpr std::array kMix = {Fault::kKill,     Fault::kKill,     Fault::kKill,
                               Fault::kKill,     Fault::kKill,     Fault::kStop,
                               Fault::kStop,     Fault::kFreeze,   Fault::kFreeze,
                               Fault::kFreeze,   Fault::kFreeze,   Fault::kLongFreeze,
                               Fault::kFailover, Fault::kFailover, Fault::kDatabaseCrash};
  // A call that is not answered within the client's `retry_for` fails, and so fails the test.
  const Client client =
      Client::Connect({.server = proxy_.address(), .stall_timeout = std::chrono::seconds(6)})
          .value();
  for (int i = 0; i < 3; ++i) {
    // Long labels bring snapshots, and with them drops.
    const bool drops = i > 0;
    const v1::Session session =
        SessionWith(client, fmt::format("session_id: 'soak-{}' capacity: {} max_open_bins: 8 "
                                        "max_wait {{ nanos: 200000000 }} drop_shipped: {}",
                                        i, SoakLoad::kCapacity, drops));
    loads_.emplace_back(client, session, drops ? 1000 : 0, !GetParam());
  }
  AwaitProgress();
  const int faults = Setting("AHPACK_SOAK_FAULTS", 8);
  std::array<int, 6> counts{};
  for (int i = 0; i < faults && !HasFailure(); ++i) {
    // Each kind comes once, and then they come at random.
    const Fault fault = i < std::ssize(counts) ? static_cast<Fault>(i) : random_.Pick(kMix);
    SCOPED_TRACE(fmt::format("fault {}, of kind {}", i, static_cast<int>(fault)));
    ++counts[static_cast<int>(fault)];
    Cause(fault);
    AwaitProgress();
  }
  // So that the history is read from the store as well as from memory.
  daemons_[0].Stop(SIGKILL);
  daemons_[0].Start();
  std::int64_t items = 0;
  int rewinds = 0;
  for (SoakLoad& load : loads_) {
    load.Check({ClientOf(daemons_[0].address()), ClientOf(daemons_[1].address())});
    items += load.items();
    rewinds += load.rewinds();
  }
  fmt::print(
      "{} kills, {} failovers, {} long freezes, {} stops, {} short freezes, {} database crashes; "
      "{} items, "
      "{} rewinds reported; the longest wait for progress was {:.1f} s\n",
      counts[0], counts[1], counts[2], counts[3], counts[4], counts[5], items, rewinds,
      longest_wait_.count());
}

INSTANTIATE_TEST_SUITE_P(Standby, Soak, testing::Bool(), [](const auto& kind) {
  return kind.param ? "synchronous" : "asynchronous";
});

}  // namespace
}  // namespace ahpack::test
