// Every release must open the stores in tests/data, and go on from them. tests/data/README.md says
// what they hold.
#include "ahpack/tests/server/faulty_store.h"
#include "ahpack/tests/server/session_model.h"
#include "ahpack/tests/support/postgres.h"

namespace ahpack::test {
namespace {

std::unique_ptr<Store> OpenCopy(const TempFolder& folder, const std::string& name) {
  return OpenStore("sqlite:" + folder.Write("s.db", ReadFile(SourcePath("tests/data/" + name))))
      .value();
}

// As the keeper does.
absl::Status Migrate(Sessions& sessions, const std::string& id) {
  AHPACK_ASSIGN(const std::optional<SessionRow> row,
                sessions.manager().store().Find("default", id));
  return sessions.manager().Tend(row.value());
}

// The session holds what its items pack into, answers a retry, and goes on bin for bin.
void ExpectWhole(Sessions& sessions, const SessionInfo& info, std::int64_t first_items) {
  const Contents contents = sessions.Read(info.id).value();
  EXPECT_EQ(contents.labels.back(), "café");
  ASSERT_EQ(contents.offsets,
            (std::map<std::string, std::int64_t>{{"", first_items}, {"second", 2}}));
  SessionModel model(info.settings.packing);
  for (std::int64_t i = 0; i < std::ssize(contents.sizes); ++i)
    model.Add(i < first_items ? "" : "second", contents.sizes[i], contents.labels[i]);
  if (info.finished) model.Seal({}, 0, SealReason::kFinish);
  EXPECT_EQ(contents, model.contents());
  const Sending again{"", 0, {contents.labels.begin(), contents.labels.begin() + first_items}};
  EXPECT_EQ(
      sessions.Pack(info.id, {contents.sizes.begin(), contents.sizes.begin() + first_items}, again)
          .value(),
      model.Answer("", 0, first_items));
  const Sizes more = Uniform(1, 500, 0, 1000);
  const auto receipt = sessions.Pack(info.id, more, {"second", 2});
  if (info.finished) {
    EXPECT_EQ(Reason(receipt.status()), "SESSION_FINISHED");
  } else {
    for (const Size size : more) model.Add("second", size, "");
    EXPECT_EQ(receipt.value(), model.Answer("second", 2, 500));
  }
  EXPECT_EQ(sessions.Watch(info.id).value().bins, model.Feed());
}

TEST(Fixture, FormatOneOpensAndContinues) {
  const TempFolder folder;
  const auto store = OpenCopy(folder, "format-1.db");
  Sessions sessions(*store, Eager(), "default");
  const std::vector<SessionInfo> infos = sessions.manager().List("default", "", 100).value();
  std::map<std::string, std::int64_t> bin_counts;
  for (const SessionInfo& info : infos) {
    SCOPED_TRACE(info.id);
    ASSERT_FALSE(info.damaged);
    bin_counts[info.id] = info.totals.bins;
    // A caller may come before the migration does.
    if (bin_counts.size() % 2 == 0) {
      ASSERT_OK(Migrate(sessions, info.id));
    }
    ExpectWhole(sessions, info, 3000);
  }
  EXPECT_EQ(bin_counts, (std::map<std::string, std::int64_t>{{"ah", 1600},
                                                             {"best-fit", 1663},
                                                             {"finished", 1600},
                                                             {"first-fit", 1663},
                                                             {"guarded-best-fit", 1634},
                                                             {"guarded-sum-of-squares", 1634},
                                                             {"harmonic", 1723},
                                                             {"next-fit", 1705},
                                                             {"tuned", 1626}}));
}

TEST(Fixture, AKillAtEachStepOfAMigrationLosesNothing) {
  int point = 0;
  for (bool killed = true; killed && !HasFailure(); ++point) {
    SCOPED_TRACE(point);
    const TempFolder folder;
    FaultyStore store(OpenCopy(folder, "format-1.db"));
    {
      Sessions doomed(store, Eager(), "default");
      store.KillAt(point);
      Migrate(doomed, "next-fit").IgnoreError();
    }
    killed = store.has_failed();
    store.Heal();
    Sessions sessions(store, Eager(), "default");
    const SessionInfo info = sessions.Info("next-fit");
    ASSERT_OK(sessions.Watch("next-fit"));
    EXPECT_GT(store.Head(info.uid).value().snapshot, 0);
    ExpectWhole(sessions, info, 3000);
  }
  EXPECT_GT(point, 15);
}

TEST(Fixture, FormatOneOnPostgresOpensAndShutsOutTheOldRelease) {
  const Postgres postgres;
  postgres.Sql("\\i " + SourcePath("tests/data/format-1.sql").string());
  // How release 1.0.0 begins an append, a deletion and a creation.
  const std::array old_writes = {
      "SELECT length FROM ahpack_sessions FOR UPDATE", "DELETE FROM ahpack_sessions WHERE uid = 1",
      "INSERT INTO ahpack_sessions SELECT * FROM ahpack_sessions WHERE false"};
  for (const char* write : old_writes) EXPECT_EQ(Execute(postgres.Psql(write)).code, 0);
  std::array<std::unique_ptr<Store>, 3> stores;
  InParallel(3, [&](int i) { stores[i] = OpenStore(postgres.uri()).value(); });
  for (const char* write : old_writes) EXPECT_NE(Execute(postgres.Psql(write)).code, 0);
  Sessions first(*stores[0], Eager(), "default");
  Sessions second(*stores[1], Eager(), "default");
  const std::vector<SessionInfo> infos = first.manager().List("default", "", 100).value();
  ASSERT_EQ(infos.size(), 3);
  for (const SessionInfo& info : infos) {
    InParallel(2, [&](int i) { EXPECT_OK(Migrate(i == 0 ? first : second, info.id)); });
    ExpectWhole(first, info, 300);
  }
  EXPECT_TRUE(stores[2]->Schedule(-1, 0, 10).value().empty());
}

// The history in format-2.db: a session of each policy, every second of which drops bins.
class FormatTwo {
 public:
  static constexpr int kStoredRounds = 5;

  explicit FormatTwo(Policy policy)
      : id_(PolicyName(policy)),
        settings_{.packing = {.capacity = 1000,
                              .policy = policy,
                              .allow_oversize = true,
                              .limits = {12, 9, 995, 1, 2}},
                  .drop_shipped = static_cast<int>(policy) % 2},
        model_(settings_.packing) {}

  // With no `sessions`, only the model takes the step.
  void Round(int round, Sessions* sessions) {
    const Sizes sizes =
        round == 1 ? Hostile(1000, HostileDenominators()[0], 100) : Uniform(round, 300, 0, 1010);
    const Sending how{
        round == 0 ? "retired" : "p", {}, std::vector(sizes.size(), std::string(round, 'x'))};
    const std::int64_t offset = std::ssize(model_.items_of(how.producer));
    for (const Size size : sizes) model_.Add(how.producer, size, how.labels[0]);
    const Receipt receipt = model_.Answer(how.producer, offset, std::ssize(sizes));
    const Bins last = {model_.totals().bins - 1};
    model_.Seal(last, 0);
    shipped_ = model_.totals().sealed_bins - 20;
    if (sessions == nullptr) return;
    ASSERT_OK(sessions->Make(id_, settings_));
    EXPECT_EQ(sessions->Pack(id_, sizes, how).value(), receipt);
    ASSERT_OK(sessions->Seal(id_, last));
    ASSERT_OK(sessions->Watch(id_, {.consumer = "c"}));
    ASSERT_OK(sessions->Acknowledge(id_, "c", shipped_));
    if (round == 1) {
      ASSERT_OK(sessions->Write(
          id_, [](SessionState& state) { return state.RetireProducer("retired"); }));
    }
  }

  void Check(Sessions& sessions) const {
    EXPECT_EQ(sessions.Watch(id_, {.consumer = "c"}).value().bins, model_.Feed(shipped_));
    EXPECT_EQ(sessions.ReadBins(id_).value(), model_.KeptBins(settings_.drop_shipped * shipped_));
  }

 private:
  std::string id_;
  SessionSettings settings_;
  SessionModel model_;
  std::int64_t shipped_ = 0;
};

TEST(Fixture, FormatTwoOpensAndContinues) {
  const TempFolder folder;
  const auto store = OpenCopy(folder, "format-2.db");
  Sessions sessions(*store);
  const std::vector<SessionInfo> infos = sessions.manager().List("o", "", 100).value();
  ASSERT_EQ(infos.size(), 8);
  for (const SessionInfo& info : infos) {
    SCOPED_TRACE(info.id);
    // A snapshot that cannot be read would be hidden by the replay.
    const std::int64_t snapshot = store->Head(info.uid).value().snapshot;
    EXPECT_OK(
        Image(*store, {.uid = info.uid, .settings = info.settings, .guarantee = info.guarantee})
            .Restore(ReadSnapshot(*store, info.uid, snapshot).value()));
    FormatTwo history(info.settings.packing.policy);
    for (int round = 0; round < FormatTwo::kStoredRounds; ++round) history.Round(round, nullptr);
    history.Check(sessions);
    history.Round(FormatTwo::kStoredRounds, &sessions);
    history.Check(sessions);
  }
}

// How format-2.db was made. It writes to the working folder.
TEST(Fixture, DISABLED_WriteFormatTwo) {
  const auto store = OpenStore("sqlite:format-2.db").value();
  Sessions sessions(*store, Eager(), "o");
  for (const Policy policy : kPolicies) {
    FormatTwo history(policy);
    for (int round = 0; round < FormatTwo::kStoredRounds; ++round) history.Round(round, &sessions);
  }
}

}  // namespace
}  // namespace ahpack::test
