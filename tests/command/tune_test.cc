#include <filesystem>

#include "ahpack/tests/command/command.h"

namespace ahpack::test {
namespace {

class TuneCommand : public Command {
 protected:
  Arguments FromHarmonic(const std::string& flags) const {
    return Arguments{"tune", "--parameters", SourcePath("tests/data/harmonic-7.tsv"), "--output",
                     set_} +
           Words(flags);
  }

  const std::string set_ = folder_.Path("set.tsv");
  const std::string proof_ = folder_.Path("proof.json");
};

TEST_F(TuneCommand, WritesASetThatVerifyAndCheckProve) {
  const json tuned = Json(FromHarmonic("--goal 1.6") + Arguments{"--certificate", proof_});
  EXPECT_EQ(tuned["start_decimal"], 1.69444445);
  EXPECT_LE(tuned["bound_decimal"], 1.6);
  EXPECT_THAT(tuned["bindings"].at(0)["pattern"].get<std::string>(), HasSubstr("sand"));
  EXPECT_EQ(Json({"verify", "--parameters", set_, "--claim", "1.6"})["bound"], tuned["bound"]);
  EXPECT_EQ(Json({"check", proof_})["bound"], tuned["bound"]);
}

TEST_F(TuneCommand, KeepsTheConstantSmallForASmallOptimum) {
  const json tuned = Json(FromHarmonic("--optimum 5000"));
  EXPECT_EQ(tuned["effort_exhausted"], false);
  EXPECT_LT(tuned["bound_decimal"], 1.65);
  EXPECT_LT(tuned["additive_constant"], 500);
}

TEST_F(TuneCommand, ExitsWithOneShortOfItsGoal) {
  EXPECT_THAT(Err(1, FromHarmonic("--effort 0s")), HasSubstr("no better set"));
  EXPECT_THAT(Err(1, FromHarmonic("--effort 0s --goal 1.5")), HasSubstr("1.5 was not reached"));
  EXPECT_EQ(Json({"verify", "--parameters", set_})["bound_decimal"], 1.69444445);
}

TEST_F(TuneCommand, LeavesItsBestSetWhenInterrupted) {
  Process tune(Line(FromHarmonic("--optimum 1000000000") + Arguments{"--certificate", proof_}));
  Await("a set with more classes", [&] {
    std::error_code absent;
    return std::filesystem::file_size(set_, absent) > 500 && !absent;
  });
  const Outcome outcome = tune.Stop();
  EXPECT_EQ(outcome.code, 1);
  const json verified = Json({"verify", "--parameters", set_});
  EXPECT_THAT(outcome.err,
              HasSubstr("best set so far, of ratio " + verified["bound_decimal"].dump()));
  EXPECT_EQ(Json({"check", proof_})["bound"], verified["bound"]);
}

TEST_F(TuneCommand, ShowsProgressOnATerminal) {
  const Process terminal({"script", "--quiet", "--flush", "--command",
                          R"(exec "$PROGRAM" tune --output "$OUTPUT")", "/dev/null"},
                         {.environment = {"PROGRAM=" + ProgramPath("ahpack"), "OUTPUT=" + set_}});
  Await("progress",
        [&] { return terminal.out().find("of 600 seconds; proved 1.57") != std::string::npos; });
  EXPECT_THAT(terminal.out(), HasSubstr("\r"));
}

TEST_F(TuneCommand, RefusesBadFlagsBeforeItWritesAnything) {
  for (const auto& [flags, message] :
       std::vector<std::pair<std::string, std::string>>{{"--effort 25h", "limit of 24h"},
                                                        {"--goal x", "--goal"},
                                                        {"--optimum 0", "--optimum"}}) {
    EXPECT_THAT(Err(2, FromHarmonic(flags)), HasSubstr(message));
  }
  EXPECT_THAT(Err(2, FromHarmonic("--certificate") + Arguments{set_}), HasSubstr("the same file"));
  EXPECT_THAT(Err(2, {"tune"}), HasSubstr("--output"));
  EXPECT_THAT(Err(1, {"tune", "--parameters", "absent", "--output", set_}), HasSubstr("refined"));
  EXPECT_FALSE(std::filesystem::exists(set_));
  EXPECT_THAT(Err(1, {"tune", "--output", folder_.Path("absent/set.tsv")}),
              HasSubstr("cannot write"));
  WriteFile(set_, "mine");
  EXPECT_THAT(Err(2, {"tune", "--parameters", set_, "--output", set_}), HasSubstr("overwrite"));
}

}  // namespace
}  // namespace ahpack::test
