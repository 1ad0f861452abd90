#include "ahpack/tests/command/command.h"

namespace ahpack::test {
namespace {

class AssessFile : public WithoutServer {};

// Best Fit pairs the items of 34 and leaves each of 51 alone. The optimum has one of each in a bin.
std::string PairsThenHalves() {
  std::string text;
  for (const char* size : {"34\n", "51\n"}) {
    for (int i = 0; i < 300; ++i) text += size;
  }
  return text;
}

std::pair<int, int> OptimumOf(const json& answer) {
  return {answer["optimum_at_least"], answer["optimum_at_most"]};
}

TEST_F(AssessFile, GivesTheMeasuredRatioBesideTheProvedOne) {
  const std::string file = folder_.Write("sizes.txt", PairsThenHalves());
  EXPECT_EQ(Json({"assess", file, "--capacity", "100", "--policy", "best-fit"}), json::parse(R"({
      "items": 600, "bins": 450, "optimum_at_least": 300, "optimum_at_most": 300,
      "ratio_at_least": 1.5, "ratio_at_most": 1.5, "proved_ratio": 1.7, "additive_constant": 1,
      "first_sequence": 0, "effort_exhausted": false})"));
  const json refined = Json({"assess", file, "--capacity", "100", "--parameters", "refined"});
  EXPECT_EQ(refined["proved_ratio"], 1.57094697);
  EXPECT_EQ(refined["additive_constant"], 2991);
}

TEST_F(AssessFile, RoundsTheIntervalOutwards) {
  const json answer = Json(Words("assess - --capacity 10 --policy next-fit"), "6\n6\n6\n4\n4\n4\n");
  EXPECT_EQ(answer["bins"], 4);
  EXPECT_EQ(answer["ratio_at_least"], 1.33333333);
  EXPECT_EQ(answer["ratio_at_most"], 1.33333334);
}

TEST_F(AssessFile, RespectsWhatAnItemTakesAndTheLimitOnItems) {
  const std::string twelve = "2\n2\n2\n2\n2\n2\n2\n2\n2\n2\n2\n2\n";
  for (const auto& [flags, optimum] :
       std::vector<std::pair<std::string, int>>{{"--capacity 12", 2},
                                                {"--capacity 12 --item-overhead 3", 6},
                                                {"--capacity 12 --size-multiple 4", 4},
                                                {"--capacity 12 --max-items-per-bin 5", 3},
                                                {"--capacity 1 --oversize own-bin", 12}}) {
    EXPECT_EQ(OptimumOf(Json(Words("assess - " + flags), twelve)), std::pair(optimum, optimum))
        << flags;
  }
}

TEST_F(AssessFile, GivesWiderBoundsWithNoEffort) {
  const json answer = Json(Words("assess - --capacity 100 --effort 0s"), PairsThenHalves());
  EXPECT_EQ(OptimumOf(answer), std::pair(255, 300));
  EXPECT_EQ(answer["effort_exhausted"], true);
}

TEST_F(AssessFile, HasARowForEachInstance) {
  const std::string file =
      folder_.Write("binpack.txt", "2\n a\n 10 3 3\n6\n6\n6\n b\n 20 3 1\n6\n6\n6\n");
  const json rows = Json({"assess", file});
  ASSERT_EQ(rows.size(), 2);
  EXPECT_EQ(rows[1]["instance"], "b");
  EXPECT_EQ(OptimumOf(rows[0]), std::pair(3, 3));
  EXPECT_EQ(OptimumOf(rows[1]), std::pair(1, 1));
  EXPECT_EQ(OptimumOf(Json({"assess", file, "--instance", "b"})), std::pair(1, 1));
}

TEST_F(Command, AssessNamesWhatIsWrong) {
  for (const auto& [words, message] : std::vector<std::pair<std::string, std::string>>{
           {"assess", "one session or one file"},
           {"assess a --session b", "one session or one file"},
           {"assess --session b --capacity 5", "no flags for packing"},
           {"assess - --capacity 5 --effort 11m", "limit of 10m"},
           {"assess - --capacity 5 --effort 3", "--effort"}}) {
    EXPECT_THAT(Err(2, Words(words), "1\n"), HasSubstr(message));
  }
  EXPECT_THAT(Err(1, Words("assess - --capacity 5"), "1\n6\n"), HasSubstr("line 2"));
  EXPECT_THAT(Err(1, Words("assess absent.txt --capacity 5")), HasSubstr("No such file"));
}

TEST_F(Command, AssessGivesASessionTheAnswerOfItsFile) {
  for (const std::string flags :
       {"--capacity 100", "--capacity 110 --item-overhead 4 --max-items-per-bin 2"}) {
    Out(Words("pack --session s " + flags), PairsThenHalves());
    EXPECT_EQ(Json({"assess", "s"}), Json(Words("assess - " + flags), PairsThenHalves())) << flags;
    Out({"delete", "s"});
  }
  EXPECT_THAT(Err(1, {"assess", "s"}), AllOf(HasSubstr("no file"), HasSubstr("no session")));
}

TEST_F(Command, AssessSaysWhichBinsOfADroppingSessionItCovers) {
  Out(Words("create s --capacity 10 --policy best-fit --drop-shipped"));
  EXPECT_EQ(Json({"assess", "s"})["ratio_at_most"], 1);
  Out(Words("pack --session s --append"), "10\n10\n");
  Out(Words("watch s --consumer c --no-wait"));
  Out(Words("pack --session s --append"), "10\n6\n6\n");
  const Outcome outcome = Ahpack(Words("assess --session s --format json"));
  const json answer = json::parse(outcome.out);
  EXPECT_EQ(answer["first_sequence"], 2);
  EXPECT_EQ(answer["items"], 3);
  EXPECT_EQ(OptimumOf(answer), std::pair(3, 3));
  EXPECT_THAT(outcome.err, HasSubstr("2 bins dropped"));
}

}  // namespace
}  // namespace ahpack::test
