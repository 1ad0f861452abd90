// Snapshots and drops that fail half way, or are damaged later.
#include "ahpack/tests/server/faulty_store.h"
#include "ahpack/tests/server/session_model.h"

namespace ahpack::test {
namespace {

SessionSettings Shipping(bool drops) {
  return {.packing = {.capacity = 100, .policy = Policy::kBestFit, .limits = {.max_open_bins = 3}},
          .drop_shipped = drops ? 1 : 0};
}

// Packs a batch and ships all but the last few bins. Safe to repeat.
absl::Status PackAndShip(Sessions& sessions, SessionModel& model, int round,
                         std::int64_t& shipped) {
  constexpr std::int64_t kBatch = 120;
  const Sizes sizes = Uniform(round, kBatch, 1, 100);
  const Sending how{"p", round * kBatch,
                    std::vector(kBatch, std::string(60, static_cast<char>('a' + round % 26)))};
  if (model.totals().items == round * kBatch) {
    for (const Size size : sizes) model.Add("p", size, how.labels[0]);
  }
  AHPACK_ASSIGN(const Receipt receipt, sessions.Pack("s", sizes, how));
  EXPECT_EQ(receipt, model.Answer("p", round * kBatch, kBatch));
  const std::int64_t next = model.totals().sealed_bins - 5;
  AHPACK_ASSIGN(const Feed feed, sessions.Watch("s", {.consumer = "c"}));
  EXPECT_EQ(feed.bins, model.Feed(feed.cursor.sequence - std::ssize(feed.bins)));
  EXPECT_GE(std::ssize(feed.bins), model.totals().sealed_bins - std::max(next, shipped));
  AHPACK_TRY(sessions.Acknowledge("s", "c", next));
  shipped = next;
  return absl::OkStatus();
}

// False if the fault lies beyond the end of the run.
bool LosesNothing(int point, bool kill) {
  const SessionSettings settings = Shipping(true);
  FaultyStore store;
  SessionModel model(settings.packing);
  std::optional<Sessions> sessions(std::in_place, store, Eager(), "o");
  EXPECT_OK(sessions->Make("s", settings));
  kill ? store.KillAt(point) : store.FailAt(point);
  std::int64_t shipped = 0;
  bool failed = false;
  for (int round = 0; round < 5; ++round) {
    const absl::Status status = PackAndShip(*sessions, model, round, shipped);
    if (!store.has_failed()) {
      EXPECT_OK(status);
      continue;
    }
    failed = true;
    if (kill) sessions.emplace(store, Eager(), "o");
    store.Heal();
    EXPECT_OK(PackAndShip(*sessions, model, round, shipped));
  }
  store.Heal();
  EXPECT_EQ(Sessions(store).ReadBins("s").value(), model.KeptBins(shipped));
  const Uid uid = sessions->Info("s").uid;
  EXPECT_GT(store.Head(uid).value().archived, 0);
  EXPECT_EQ(store.Last(uid, {kSegmentKind, 0, 1}).value(), nullptr) << "nothing was dropped";
  return failed;
}

TEST(Snapshots, AFailureOrAKillAtEachStepLosesNothing) {
  for (const bool kill : {false, true}) {
    int point = 0;
    for (; LosesNothing(point, kill); ++point) ASSERT_FALSE(HasFailure()) << "at point " << point;
    EXPECT_GT(point, 100);
  }
}

class Damage : public testing::TestWithParam<std::string> {
 protected:
  // Returns what a restarted server then reads.
  absl::StatusOr<std::vector<Shipped>> Spoil(bool drops, std::int64_t kind) {
    const TempFolder folder;
    const auto store = OpenStore("sqlite:" + folder.Path("s.db")).value();
    SessionModel model(Shipping(drops).packing);
    std::int64_t shipped = 0;
    {
      Sessions sessions(*store, Eager(), "o");
      EXPECT_OK(sessions.Make("s", Shipping(drops)));
      EXPECT_OK(sessions.Create("other", {10, Policy::kNextFit}));
      for (int round = 0; round < (drops ? 70 : 12); ++round)
        EXPECT_OK(PackAndShip(sessions, model, round, shipped));
    }
    RunSqlite(folder.Path("s.db"), fmt::format("{} WHERE kind = {}", GetParam(), kind));
    Sessions sessions(*store, Eager(), "o");
    auto bins = sessions.ReadBins("s");
    if (bins.ok()) {
      EXPECT_EQ(*bins, model.KeptBins(drops ? shipped : 0));
      EXPECT_EQ(store->Head(sessions.Info("s").uid).value().snapshot,
                store->Head(sessions.Info("s").uid).value().end.length)
          << "it is not mended";
    }
    EXPECT_OK(sessions.Pack("other", {1}));
    EXPECT_OK(sessions.Delete("s"));
    return bins;
  }
};

TEST_P(Damage, ToASnapshotFallsBackToTheLogWhereThatIsKept) {
  EXPECT_OK(Spoil(false, kSnapshotKind));
  EXPECT_THAT(Spoil(true, kSnapshotKind), Fails(absl::StatusCode::kDataLoss, "snapshot"));
}

TEST_P(Damage, ToTheArchiveIsNeverSilent) {
  for (const std::int64_t kind : {kSegmentKind, kPageKind})
    EXPECT_TRUE(absl::IsDataLoss(Spoil(false, kind).status())) << kind;
}

INSTANTIATE_TEST_SUITE_P(
    Kinds, Damage,
    testing::Values("DELETE FROM ahpack_blobs", "UPDATE ahpack_blobs SET bytes = x''",
                    "UPDATE ahpack_blobs SET bytes = substr(bytes, 2)",
                    "UPDATE ahpack_blobs SET needed_until = needed_until + 1"));

}  // namespace
}  // namespace ahpack::test
