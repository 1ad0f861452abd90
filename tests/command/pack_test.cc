#include "ahpack/tests/command/command.h"

namespace ahpack::test {
namespace {

TEST_F(Command, EveryVectorComesBackBinForBin) {
  for (const AhVector& vector : AhVectors()) {
    std::vector<std::int64_t> bins;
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
       {std::string("b,11\n"), std::string("b,x\n"), std::string(4097, 'b') + ",1\n"})
    EXPECT_THAT(Err(1, pack + Arguments{folder_.Write("f", text + last), "--label-column", "1"}),
                HasSubstr("line 20001"));
  EXPECT_EQ(Json({"sessions"}), json::array());

  EXPECT_THAT(Err(0, {"pack", "--capacity", "10"}, "2\n10\n4\n5\n"),
              HasSubstr("--input-format counted"));
  const Outcome piped = Ahpack(pack, "1\n2\n11\n3\n");
  EXPECT_EQ(piped.code, 1);
  EXPECT_THAT(piped.err, HasSubstr("line 3"));
  EXPECT_EQ(Rows(piped.out, ',').size(), 2);
  EXPECT_EQ(Json({"show", "s"})["items"], 2);
}

TEST_F(Command, APipeIsAnsweredLineByLineAndAnInterruptCleansUp) {
  Process pack(Line({"pack", "--capacity", "100"}));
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

TEST_F(Command, TheHistogramTellsNearlyFullFromFull) {
  Out(Words("pack --session s --capacity 100 --policy next-fit"), "100\n95\n95\n");
  const std::string text = Out({"show", "s", "--html", folder_.Path("s.html")});
  EXPECT_THAT(text, AllOf(HasSubstr("█ 1\n 99-100% │ 0\n"), testing::EndsWith("█ 2\n")));
  EXPECT_THAT(ReadFile(folder_.Path("s.html")),
              testing::ContainsRegex("95-96%</span><i[^>]*></i>2<"));
}

TEST_F(Command, APageStaysSmall) {
  Out(Words("pack --session s --capacity 1000 --policy next-fit --input-format histogram"),
      "7 50000\n29 50000\n");
  Out({"show", "s", "--html", folder_.Path("s.html")});
  const std::string page = ReadFile(folder_.Path("s.html"));
  EXPECT_THAT(page, HasSubstr("120 evenly spaced bins"));
  EXPECT_LT(page.size(), 400'000);
}

}  // namespace
}  // namespace ahpack::test
