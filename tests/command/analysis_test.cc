#include "ahpack/core/base/rational.h"
#include "ahpack/tests/command/command.h"

namespace ahpack::test {
namespace {

TEST_F(Command, VerifyProvesOrNamesWhatStandsInTheWay) {
  const std::string certificate = folder_.Path("proof.json");
  const json tuned =
      Json({"verify", "--parameters", "tuned", "--claim", "1.578", "--certificate", certificate});
  EXPECT_EQ(tuned["scenarios"].size(), 433);
  EXPECT_LE(Rational(tuned["bound"].get<std::string>()), ParseRational("1.5777695").value());
  EXPECT_THAT(Err(1, {"verify", "--claim", "1.578", "--html", folder_.Path("v.html")}),
              HasSubstr("not proved: in scenario (533/1600, 1/3]"));
  EXPECT_THAT(ReadFile(folder_.Path("v.html")), HasSubstr("1.578 is not proved"));
  const json harmonic = Json({"verify", "--parameters", SourcePath("tests/data/harmonic-7.tsv")});
  EXPECT_NEAR(Rational(harmonic["bound"].get<std::string>()).get_d(), 61.0 / 36, 1e-8);
  EXPECT_EQ(Out({"parameters", "paper"}), ReadFile(SourcePath("core/parameters/data/paper.tsv")));

  daemon_.Stop();
  EXPECT_EQ(Json({"check", certificate})["bound"], tuned["bound"]);
  json lowered = json::parse(ReadFile(certificate));
  lowered["bound"] = "3/2";
  EXPECT_THAT(Err(1, {"check", folder_.Write("lowered.json", lowered.dump())}), HasSubstr("bound"));
}

TEST_F(Command, GuardedBoundsAreVerifiedAndAudited) {
  const json proof = Json({"verify", "--max-ratio", "1.5875"});
  EXPECT_EQ(proof["floor"], "51/50");
  Out({"pack", "--capacity", "100", "--policy", "guarded-best-fit", "--session", "s"},
      "34\n60\n45\n");
  EXPECT_EQ(Json({"show", "s"})["proved_ratio"], proof["bound_decimal"]);
  const json audit = Json({"audit", "s"});
  EXPECT_EQ(audit["holds"], true);
  EXPECT_GT(audit["least_credit"], 60);
  EXPECT_EQ(audit["overruled_items"], 0);
  EXPECT_THAT(
      Err(1, {"verify", "--witnesses", folder_.Write("w", "x,y,w,u,v\n533/1600,1/3,2,,\n")}),
      HasSubstr("533/1600"));
}

TEST_F(Command, VerifyReadsWhatParametersWrites) {
  const json bound = Json(
      {"verify", "--witnesses", SourcePath("core/analysis/data/paper-witnesses.tsv")})["bound"];
  for (const char* format : {"json", "csv"}) {
    const std::string file = folder_.Write("set", Out({"parameters", "paper", "--format", format}));
    EXPECT_EQ(Json({"verify", "--parameters", file, "--witnesses",
                    SourcePath("core/analysis/data/paper-witnesses.tsv")})["bound"],
              bound);
  }
}

TEST_F(Command, TheVerifyPageMarksTheWorstScenarioAndNoClaimUnlessThereIsOne) {
  Out({"verify", "--parameters", SourcePath("tests/data/harmonic-7.tsv"), "--html",
       folder_.Path("v")});
  EXPECT_THAT(ReadFile(folder_.Path("v")),
              AllOf(HasSubstr("worst: 1.694"), Not(HasSubstr("claim"))));
}

}  // namespace
}  // namespace ahpack::test
