#include "ahpack/tests/command/command.h"
#include "ahpack/tests/support/inputs.h"

namespace ahpack::test {
namespace {

// One field of each bin in a feed.
json Each(const char* field, const std::string& feed) {
  json values = json::array();
  for (const json& bin : JsonLines(feed)) values.push_back(bin[field]);
  return values;
}

TEST_F(Command, CreateTakesEverySettingAndIsSafeToRepeat) {
  const Arguments create = Words(
      "create s --capacity 2.5 --max-open-bins 8 --max-items-per-bin 4 --seal-at 2.25 --max-wait "
      "1m30s "
      "--item-overhead 0.1 --size-multiple 0.5 --expected-items 1e3 --drop-shipped --expire-after "
      "7d");
  const json session = Json(create);
  const json expected = json::parse(R"({"policy":"guarded-forecast","max_open_bins":8,
    "max_items_per_bin":4,"seal_at":2.25,"max_wait":"90s","item_overhead":0.1,"size_multiple":0.5,
    "expected_items":1000,"drop_shipped":true,"expire_after":"7d"})");
  for (const auto& field : expected.items()) EXPECT_EQ(session[field.key()], field.value());
  EXPECT_EQ(Json(create)["uid"], session["uid"]);
  EXPECT_EQ(Out(Words("pack --session s"), "0.75\n"), "item,size,bin\n0,0.75,0\n");
  EXPECT_EQ(Json(Words("bin s 0"))["load"], 1.1);
  EXPECT_THAT(Err(1, Words("pack --session s --max-open-bins 9")), HasSubstr("max_open_bins 8"));
}

TEST_F(Command, AWatcherFollowsSealsUntilTheSessionIsDrained) {
  Out(Words("create s --capacity 10 --policy best-fit"));
  Process watch(Line(Words("watch s --consumer c --format json")));
  Out(Words("pack --session s"), "6 a\n7 b\n8 c\n");
  EXPECT_EQ(Json(Words("seal s 1"))["sealed"], 1);
  Await("the bin", [&] { return watch.out().ends_with('\n'); });
  EXPECT_EQ(
      watch.out(),
      R"({"sequence":0,"bin":1,"load":7,"reason":"manual","items":[{"item":1,"size":7,"label":"b"}]})"
      "\n");
  EXPECT_THAT(Err(1, Words("seal s 0 9")), HasSubstr("9"));
  EXPECT_EQ(Json(Words("seal s --all"))["sealed"], 2);
  Out(Words("pack --session s --append"), "1 d\n");
  Out(Words("finish s"));
  const Outcome watched = watch.Wait();
  EXPECT_EQ(watched.code, 0) << watched.err;
  EXPECT_EQ(Each("bin", watched.out), json({1, 0, 2, 3}));
  EXPECT_EQ(Out(Words("watch s --consumer c")), "");
  EXPECT_EQ(Out(Words("watch s --from 3 --format csv")),
            "sequence,bin,load,reason,item,size,label\n3,3,1,finish,3,1,d\n");
}

TEST_F(Command, ABinIsAcknowledgedOnlyOnceItsProgramSucceeds) {
  Out(Words("pack --session s --capacity 10 --policy best-fit"), "10 a\n10 b\n10 c\n1 d\n");
  const Arguments watch = Words("watch s --consumer <c> --no-wait --exec sh -c");
  const Outcome failed = Ahpack(watch + Arguments{"tr '\\0' .; exit $AHPACK_BIN"});
  EXPECT_EQ(failed.code, 1);
  EXPECT_EQ(failed.out, "a.b.");
  const json session = Json({"show", "s", "--html", folder_.Path("s.html")});
  EXPECT_EQ(session["consumers"], json::parse(R"([{"name":"<c>","next_sequence":1,"lag":2}])"));
  EXPECT_EQ(session["open_bins"], 1);
  EXPECT_EQ(session["seals"], json({{"full", 3}}));
  EXPECT_THAT(
      ReadFile(folder_.Path("s.html")),
      AllOf(HasSubstr("<td>&lt;c&gt;</td><td>1</td><td>2</td>"), HasSubstr("(full)</td><td>3")));
  EXPECT_EQ(Out(watch + Arguments{"tr '\\0' ."}), "b.c.");
  Out(Words("delete s --consumer <c>"));
  EXPECT_EQ(Json(Words("show s"))["consumers"], json::array());
}

TEST_F(Command, ABinIsAcknowledgedOnlyOnceItHasLeftThePipe) {
  Out(Words("create s --capacity 10 --policy best-fit --drop-shipped"));
  Out(Words("pack --session s"), "10\n10\n10\n10\n");
  const Arguments watch = Line(Words("watch s --consumer c --no-wait"));
  // The reader ends when the third bin has come, with all but its first byte unread.
  const Outcome piped = Execute(
      Arguments{"bash", "-c", R"("$@" | { read -r; read -r; read -rn1; }; exit $PIPESTATUS)", "-"} +
      watch);
  EXPECT_EQ(piped.code, 1) << piped.err;
  EXPECT_EQ(Each("sequence", Execute(Arguments{"sh", "-c", R"("$@" | cat)", "-"} + watch).out),
            json({2, 3}));
  EXPECT_EQ(Execute(watch).out, "");
}

TEST_F(Command, AResendSaysWhatTheSessionAlreadyHad) {
  const Arguments pack = Words("pack --capacity 10 --session s --producer p");
  EXPECT_THAT(Err(0, pack, "4\n"), Not(HasSubstr("already")));
  EXPECT_THAT(Err(0, pack, "4\n5\n"), HasSubstr("already had 1 item of this input; --append"));
  EXPECT_THAT(Err(0, pack + Words("--append"), "4\n"), Not(HasSubstr("already")));
  EXPECT_EQ(Json(Words("show s"))["items"], 3);
}

TEST_F(Command, AResendThatIsTooOldNamesTheWayOn) {
  Out(Words("create s --capacity 10 --policy best-fit --drop-shipped"));
  const Arguments pack = Words("pack --session s --producer p");
  Process slow(Line(pack));
  for (int lines = 2; lines < 70; ++lines) {
    slow.Write("10\n");
    Await("an answer", [&] { return std::ranges::count(slow.out(), '\n') == lines; });
  }
  slow.Wait();
  EXPECT_THAT(Err(1, pack, "10\n"), HasSubstr("next offset is 68. Leave out that many items"));
}

TEST_F(Command, InProcessGivesWhatAServerGives) {
  std::string text;
  for (const Size size : Uniform(1, 20'000, 1, 110))
    text += fmt::format("{} n{}\n", size, text.size());
  const Arguments pack = {"pack", folder_.Write("f", text), "--capacity", "100"};
  for (const char* flags :
       {"--oversize own-bin", "--oversize own-bin --by-bin",
        "--oversize split --max-open-bins 3 --by-bin",
        "--oversize skip --kerf 2 --max-items-per-bin 3 --seal-at 90 --format json",
        "--oversize own-bin --policy guarded-best-fit --sort decreasing --by-bin --format csv"}) {
    const Outcome served = Ahpack(pack + Words(flags));
    const Outcome local = Ahpack(pack + Words(flags) + Arguments{"--local"});
    EXPECT_EQ(served.code, 0) << served.err;
    EXPECT_GT(served.out.size(), 200'000);
    EXPECT_TRUE(served.out == local.out) << flags;
    EXPECT_TRUE(served.err == local.err) << flags;
  }
}

TEST_F(Command, PackShipsWhileItsPipeIsQuiet) {
  Process pack(Line(Words("pack --capacity 10 --max-wait 50ms --by-bin")));
  pack.Write("6\n");
  Await("a bin", [&] { return pack.out().ends_with('\n'); });
  pack.Write("10\n");
  EXPECT_EQ(Each("reason", pack.Wait().out), json({"wait", "full"}));
  EXPECT_EQ(Json({"sessions"}), json::array());
}

TEST_F(Command, AFileTellsTheForecastItsLength) {
  const Arguments pack = Words("pack --capacity 10 --policy guarded-forecast --session");
  Out(pack + Arguments{"file", folder_.Write("f", "1\n2\n3\n")});
  Out(pack + Arguments{"pipe"}, "1\n2\n3\n");
  EXPECT_EQ(Json(Words("show file"))["expected_items"], 3);
  EXPECT_EQ(Json(Words("show pipe"))["expected_items"], nullptr);
}

TEST_F(Command, TheSessionOfAKilledPackExpires) {
  const auto killed = [&](const char* flags) {
    Process pack(Line(Words("pack --capacity 10") + Words(flags)));
    pack.Write("6\n");
    Await("an answer", [&] { return !pack.out().empty(); });
    pack.Stop(SIGKILL);
  };
  killed("");
  const json session = Json({"show", Json({"sessions"}).at(0)["id"]});
  EXPECT_EQ(session["expire_after"], "1h");
  EXPECT_EQ(session["policy"], "ah");
  killed("--expire-after 1s");
  Await("the expiry", [&] { return Json({"sessions"}).size() == 1; });
}

TEST_F(Command, ProducersRetireAndDeleteGoesOnPastAMissingSession) {
  for (const char* id : {"a", "b"})
    Out(Words("pack --capacity 10 --producer p --session") + Arguments{id}, "1\n");
  Out(Words("retire a p"));
  EXPECT_EQ(Json(Words("show a"))["producers"], json::array());
  EXPECT_EQ(Json(Words("show a"))["items"], 1);
  EXPECT_THAT(Err(1, Words("delete a absent b")), HasSubstr("absent"));
  EXPECT_EQ(Json({"sessions"}), json::array());
}

}  // namespace
}  // namespace ahpack::test
