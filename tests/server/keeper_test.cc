// What happens to sessions when nobody calls.
#include "ahpack/server/session/keeper.h"

#include "ahpack/tests/server/faulty_store.h"
#include "ahpack/tests/server/harness.h"
#include "ahpack/tests/support/process.h"

namespace ahpack::test {
namespace {

constexpr std::int64_t kHour = 3'600'000'000;

struct Kept {
  explicit Kept(Store& store)
      : sessions(store, {.on_due = [this](std::int64_t due) { agenda.Notify(due); }}, "o"),
        keeper(sessions.manager(), agenda,
               [](const absl::Status& status) { ADD_FAILURE() << status; }) {}

  Agenda agenda;
  Sessions sessions;
  Keeper keeper;
};

TEST(MaxWait, SealsABinByTheAgeOfItsFirstItemAndNeverEarly) {
  SessionState state({.settings = {.packing = {10, Policy::kBestFit}, .max_wait_micros = 64'000}});
  FaultyStore store;
  const Past past{nullptr, store, store};
  const auto at = [&](std::int64_t time, const Sizes& sizes) {
    state.Begin(time);
    const Bins bins = state.Apply({sizes}, {}, absl::OkStatus(), past).value().bins;
    state.End();
    return bins;
  };
  EXPECT_EQ(at(1'000'000, {6}), Bins{0});
  EXPECT_EQ(at(1'030'000, {6}), Bins{1});
  EXPECT_EQ(at(1'063'999, {1}), Bins{0});
  EXPECT_EQ(state.due(), 1'064'000);
  EXPECT_EQ(at(1'064'000, {1}), Bins{1});
  EXPECT_EQ(state.due(), 1'094'000);
  EXPECT_EQ(at(1'094'000, {}), Bins{});
  EXPECT_EQ(state.info().seals[static_cast<int>(SealReason::kWait)], 2);
  EXPECT_EQ(state.due(), kNeverDue);
}

TEST(Keeper, SealsWithNoTrafficAndAfterARestart) {
  FaultyStore store;
  const SessionSettings brief{.packing = {10, Policy::kBestFit}, .max_wait_micros = 20'000};
  SessionSettings patient = brief;
  patient.max_wait_micros = kHour;
  const auto start = [](Sessions& sessions, const char* id, const SessionSettings& settings) {
    ASSERT_OK(sessions.Make(id, settings));
    ASSERT_OK(sessions.Pack(id, {6, 6}));
  };
  {
    Sessions before(store);
    start(before, "old", brief);
    start(before, "patient", patient);
  }
  Kept kept(store);
  start(kept.sessions, "new", brief);
  for (const char* id : {"old", "new"}) {
    Await(id, [&] { return kept.sessions.Info(id).totals.sealed_bins == 2; });
    EXPECT_EQ(kept.sessions.Watch(id).value().bins.at(1).reason, SealReason::kWait);
  }
  EXPECT_EQ(kept.sessions.Info("patient").totals.sealed_bins, 0);
  EXPECT_FALSE(kept.sessions.manager().IsLoaded({"o", "patient"}));
}

TEST(Keeper, DeletesWhatHasExpiredAndFreesItInSteps) {
  FaultyStore store;
  Kept kept(store);
  Sessions& sessions = kept.sessions;
  ASSERT_OK(
      sessions.Make("lasting", {.packing = {10, Policy::kNextFit}, .expire_after_micros = kHour}));
  const std::int64_t created = sessions.Info("lasting").expiry_micros();
  ASSERT_OK(sessions.Pack("lasting", {}));
  EXPECT_GT(sessions.Info("lasting").expiry_micros(), created);

  ASSERT_OK(sessions.Create("deleted", {10, Policy::kNextFit}));
  for (int i = 0; i < 10; ++i) ASSERT_OK(sessions.Pack("deleted", Sizes(20'000, 10)));
  ASSERT_OK(sessions.Delete("deleted"));
  ASSERT_OK(
      sessions.Make("idle", {.packing = {10, Policy::kNextFit}, .expire_after_micros = 1'000'000}));
  Await("the purge", [&] { return store.Schedule(-1, 0, 10).value().size() == 1; });
  EXPECT_EQ(store.Count().value(), 1);
  EXPECT_LT(store.inner().MemoryUsage(), 10'000);
  EXPECT_OK(sessions.Read("lasting"));
}

}  // namespace
}  // namespace ahpack::test
