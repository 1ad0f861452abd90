// Every release must open tests/data/format-1.db, and go on from it. tests/data/README.md says
// what it holds.
#include "ahpack/tests/server/harness.h"

namespace ahpack::test {
namespace {

TEST(Fixture, FormatOneOpensAndContinues) {
  const TempFolder folder;
  const auto store =
      OpenStore("sqlite:" + folder.Write("s.db", ReadFile(SourcePath("tests/data/format-1.db"))))
          .value();
  SessionManager manager(*store, {});
  const std::vector<SessionInfo> sessions = manager.List("default", "", 100).value();
  ASSERT_EQ(sessions.size(), 9);
  std::map<std::string, std::int64_t> bin_counts;
  for (const SessionInfo& info : sessions) {
    SCOPED_TRACE(info.id);
    ASSERT_FALSE(info.damaged);
    bin_counts[info.id] = info.totals.bins;
    Sizes sizes;
    ASSERT_OK(manager.Query({"default", info.id}, [&](const SessionState& state) {
      for (std::int64_t i = 0; i < state.ledger().item_count(); ++i)
        sizes.push_back(state.ledger().size(i));
      EXPECT_EQ(state.ledger().label(std::ssize(sizes) - 1), "café");
      EXPECT_EQ(state.NextOffsets(),
                (std::map<std::string, std::int64_t>{{"", 3000}, {"second", 2}}));
      return absl::OkStatus();
    }));
    const Sizes more = Uniform(1, 500, 0, 1000);
    const Batch batch{.sizes = more, .producer = "second", .offset = 2};
    const PackOutcome outcome = manager.Pack({"default", info.id}, {&batch, 1});
    if (info.id == "finished") {
      EXPECT_EQ(Reason(outcome.status), "SESSION_FINISHED");
      continue;
    }
    ASSERT_OK(outcome.status);
    sizes.insert(sizes.end(), more.begin(), more.end());
    const Bins bins = BinsOf(info.settings.packing, sizes);
    EXPECT_THAT(outcome.receipts.at(0).bins,
                testing::ElementsAreArray(bins.end() - std::ssize(more), bins.end()));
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

}  // namespace
}  // namespace ahpack::test
