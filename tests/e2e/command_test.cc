#include "ahpack/tests/e2e/service.h"

namespace ahpack::test {
namespace {

class Command : public Service {
 protected:
  // Its standard output. It must succeed.
  std::string Out(const Arguments& arguments, const std::string& input = "") {
    const Outcome outcome = daemon_.Ahpack(arguments, input);
    EXPECT_EQ(outcome.code, 0) << outcome.err;
    return outcome.out;
  }
  json Json(const Arguments& arguments, const std::string& input = "") {
    return json::parse(Out(arguments + Arguments{"--format", "json"}, input));
  }
  // Its standard error. It must exit with `code`.
  std::string Err(int code, const Arguments& arguments, const std::string& input = "") {
    const Outcome outcome = daemon_.Ahpack(arguments, input);
    EXPECT_EQ(outcome.code, code) << outcome.err;
    return outcome.err;
  }
};

TEST_F(Command, EveryVectorComesBackBinForBin) {
  for (const AhVector& vector : AhVectors()) {
    Bins bins;
    const std::string csv = Out(
        {"pack", vector.path, "--column", "size", "--capacity", std::to_string(vector.capacity)});
    for (const auto& row : Rows(csv, ',')) bins.push_back(std::stoll(row.at(2)));
    EXPECT_EQ(bins, vector.bins) << vector.path;
  }
  EXPECT_EQ(Json({"sessions"}), json::array());
}

TEST_F(Command, DecimalsAreExactAndShownInTheUsersUnits) {
  EXPECT_EQ(Out({"pack", folder_.Write("f", "0.1\n0.2\n"), "--capacity", "0.3", "--policy",
                 "best-fit", "--session", "s"}),
            "item,size,bin\n0,0.1,0\n1,0.2,0\n");
  EXPECT_EQ(Out({"bins", "s", "--format", "csv"}),
            "bin,load,free,items,state,oversize\n0,0.3,0,2,sealed,false\n");
  EXPECT_EQ(Json({"show", "s"})["total_size"], "0.3");
  EXPECT_EQ(Json({"bin", "s", "0"})["contents"][1]["size"], 0.2);
  EXPECT_THAT(Out({"show", "s"}), HasSubstr("█"));
  EXPECT_EQ(Json({"pack", "--capacity", "1.00"}, "0.25\n")[0]["size"], 0.25);
  EXPECT_EQ(Json({"pack", "--capacity", "10,00", "--decimal-mark", "comma"}, "1,25\n")[0]["size"],
            1.25);
  EXPECT_THAT(Err(1, {"pack", "--capacity", "1"}, "0.25\n"), HasSubstr("--decimals"));
}

TEST_F(Command, ASessionCanBeRunAgainAppendedToFinishedAndDeleted) {
  const Arguments pack = {"pack", "--session", "s"};
  const std::string first =
      Out(pack + Arguments{"--capacity", "10", "--policy", "next-fit"}, "6\n7\n");
  EXPECT_EQ(Out(pack, "6\n7\n3\n"), first + "2,3,1\n");
  EXPECT_THAT(Err(1, pack, "5\n"), HasSubstr("--append"));
  EXPECT_THAT(Err(1, pack + Arguments{"--policy", "ah"}), HasSubstr("policy next-fit"));
  EXPECT_EQ(Out(pack + Arguments{"--append"}, "5\n"), "item,size,bin\n3,5,2\n");
  EXPECT_EQ(Json({"bins", "s", "--state", "open"}).size(), 1);
  EXPECT_EQ(Json({"finish", "s"})["sealed_bins"], 3);
  EXPECT_THAT(Err(1, pack + Arguments{"--append"}, "1\n"), HasSubstr("finished"));
  EXPECT_THAT(Err(1, {"audit", "s"}), HasSubstr("next-fit"));
  Out({"delete", "s"});
  EXPECT_THAT(Err(1, pack + Arguments{"--append"}, "1\n"), HasSubstr("no session"));
}

TEST_F(Command, ABadFileLeavesNothingAndAPipeKeepsItsAnswers) {
  const Arguments pack = {"pack", "--capacity", "10", "--session", "s"};
  std::string text;
  for (int i = 0; i < 20'000; ++i) text += "a,1\n";
  for (const std::string& last :
       {std::string("b,11\n"), std::string("b,x\n"), std::string(300, 'b') + ",1\n"})
    EXPECT_THAT(Err(1, pack + Arguments{folder_.Write("f", text + last), "--label-column", "1"}),
                HasSubstr("line 20001"));
  EXPECT_EQ(Json({"sessions"}), json::array());

  EXPECT_THAT(Err(0, {"pack", "--capacity", "10"}, "2\n10\n4\n5\n"),
              HasSubstr("--input-format counted"));
  const Outcome piped = daemon_.Ahpack(pack, "1\n2\n11\n3\n");
  EXPECT_EQ(piped.code, 1);
  EXPECT_THAT(piped.err, HasSubstr("line 3"));
  EXPECT_EQ(Rows(piped.out, ',').size(), 2);
  EXPECT_EQ(Json({"show", "s"})["items"], 2);
}

TEST_F(Command, APipeIsAnsweredLineByLineAndAnInterruptCleansUp) {
  Process pack(daemon_.Command({"pack", "--capacity", "100"}));
  for (const auto& [line, answer] :
       {std::pair{"34\n", "0,34,0\n"}, {"60\r", "1,60,0\n"}, {"\n45\n", "2,45,1\n"}}) {
    pack.Write(line);
    Await(answer, [&, last = answer] { return pack.out().ends_with(last); });
  }
  pack.Signal(SIGINT);
  pack.AwaitLog("interrupted");
  EXPECT_THAT(pack.Wait().err, Not(HasSubstr("\r")));
  EXPECT_EQ(Json({"sessions"}), json::array());
}

TEST_F(Command, LabelsStayText) {
  const Arguments pack = {
      "pack",
      folder_.Write("f", "size,name\n1,=1+1\n1,\"a,\"\"b\"\"\"\n1,<script>\x1b[2J\n"),
      "--capacity",
      "10",
      "--label-column",
      "name",
      "--session",
      "s",
      "--policy",
      "best-fit"};
  EXPECT_EQ(Out(pack),
            "item,size,bin,label\n0,1,0,'=1+1\n1,1,0,\"a,\"\"b\"\"\"\n2,1,0,<script>\\x1b[2J\n");
  EXPECT_EQ(Json(pack)[2]["label"], "<script>\x1b[2J");
  EXPECT_THAT(Out({"bin", "s", "0"}), Not(HasSubstr("\x1b")));
  Out({"show", "s", "--html", folder_.Path("s.html")});
  EXPECT_THAT(ReadFile(folder_.Path("s.html")),
              testing::AllOf(HasSubstr("&lt;script&gt;"), Not(HasSubstr("<script"))));
}

TEST_F(Command, APageStaysSmall) {
  ASSERT_OK(
      client_.Pack(NewSession(client_, "s", {1000, Policy::kNextFit}), Uniform(1, 400'000, 1, 30)));
  Out({"show", "s", "--html", folder_.Path("s.html")});
  const std::string page = ReadFile(folder_.Path("s.html"));
  EXPECT_THAT(page, HasSubstr("120 evenly spaced bins"));
  EXPECT_LT(page.size(), 400'000);
}

TEST_F(Command, CompareNeedsNoServer) {
  daemon_.Stop();
  const json rows = Json({"compare", folder_.Write("f", "2\na\n10 3 2\n6\n7\n4\nb\n10 1 1\n5\n"),
                          "--html", folder_.Path("c.html")});
  ASSERT_EQ(rows.size(), kPolicies.size());
  EXPECT_EQ(
      rows[3],
      json::parse(
          R"({"policy":"best-fit","bins":3,"lower_bound":3,"excess_percent":0.0,"proved_ratio":1.7,"additive_constant":1})"));
  EXPECT_THAT(ReadFile(folder_.Path("c.html")), HasSubstr("4 (+33.33%)"));
  EXPECT_THAT(Err(0, {"compare", "-", "--capacity", "20000"}, "5\n"),
              HasSubstr("guarded-sum-of-squares is left out"));
  EXPECT_THAT(Err(1, {"sessions"}),
              HasSubstr("Start one with `ahpackd --listen " + daemon_.address()));
}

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
  EXPECT_EQ(client_.GetSession("s").value().guarantee().ratio().exact(),
            proof["bound"].get<std::string>());
  const json audit = Json({"audit", "s"});
  EXPECT_EQ(audit["holds"], true);
  EXPECT_GT(audit["least_credit"], 60);
  EXPECT_EQ(audit["overruled_items"], 0);
  EXPECT_THAT(
      Err(1, {"verify", "--witnesses", folder_.Write("w", "x,y,w,u,v\n533/1600,1/3,2,,\n")}),
      HasSubstr("533/1600"));
}

TEST_F(Command, WrongUsageExitsWithTwoAndEveryCommandHasAnExample) {
  for (const Arguments& wrong :
       std::vector<Arguments>{{},
                              {"nonsense"},
                              {"show"},
                              {"pack"},
                              {"pack", "--capacity", "0"},
                              {"pack", "--capacity", "x"},
                              {"pack", "--policy", "worst-fit"},
                              {"pack", "--append"},
                              {"bin", "s", "x"},
                              {"verify", "--claim", "x"},
                              {"verify", "--claim", ""},
                              {"compare", folder_.Write("f", "1\n"), "--capacity", "5", "--html",
                               folder_.Path("f")}}) {
    EXPECT_NE(Err(2, wrong, "1\n"), "");
  }
  for (const std::string name : {"pack", "compare", "sessions", "show", "bins", "bin", "finish",
                                 "delete", "audit", "verify", "check", "parameters", "health"})
    EXPECT_THAT(Out({name, "--help"}),
                testing::AllOf(HasSubstr("Example:\n  ahpack " + name), HasSubstr("--server"),
                               HasSubstr("--format")));
  EXPECT_EQ(Out({"--version"}), "ahpack " AHPACK_VERSION "\n");
  EXPECT_EQ(Execute({ProgramPath("ahpackd"), "--version"}).out, "ahpackd " AHPACK_VERSION "\n");
}

}  // namespace
}  // namespace ahpack::test
