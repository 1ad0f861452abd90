#include "ahpack/tests/command/command.h"

namespace ahpack::test {
namespace {

class InProcess : public WithoutServer {
 protected:
  // Its standard error. It must fail. A sanitizer needs all the address space, and goes uncapped.
  std::string RefusedUnderCap(const std::string& source, const std::string& flags) const {
    const std::string file = folder_.Path("input");
    EXPECT_EQ(Execute({"/bin/bash", "-c", "{ " + source + "; } >\"$0\"", file}).code, 0);
    Arguments line = Line(Words("pack --local --capacity 100 " + flags) + Arguments{file});
#ifndef __SANITIZE_ADDRESS__
    line = Arguments{"/usr/bin/prlimit", fmt::format("--data={}", 256 << 20)} + line;
#endif
    const Outcome outcome = Execute(line);
    EXPECT_EQ(outcome.code, 1);
    EXPECT_EQ(outcome.out, "");
    return outcome.err;
  }
};

TEST_F(InProcess, InputThatSwellsIsRefusedInLittleMemory) {
  // 4,096 copies of a member of 1 MiB.
  const auto bomb = [](const std::string& text) {
    return fmt::format(
        "{} | head -c 1M | gzip >\"$0.gz\"; "
        "yes \"$0.gz\" | head -n 4096 | xargs -d '\\n' cat",
        text);
  };
  EXPECT_THAT(RefusedUnderCap(bomb("yes 1.0000000000000"), "--sort decreasing"),
              HasSubstr("over 200 times"));
  EXPECT_THAT(RefusedUnderCap(bomb("tr '\\0' 1 </dev/zero"), "--header"),
              HasSubstr("longer than 1 MiB"));
  EXPECT_THAT(RefusedUnderCap("printf '[\"'; tr '\\0' a </dev/zero | head -c 17M", "--column n"),
              HasSubstr("16 MiB"));
  EXPECT_THAT(RefusedUnderCap("printf 'size,n\\n1,99999999\\n1,99999999\\n'", "--count-column n"),
              HasSubstr("line 3: counts and splits add over 100000000 items"));
  EXPECT_THAT(RefusedUnderCap("printf '%04000d,1,9999999\\n' 0",
                              "--label-column 1 --column 2 --count-column 3"),
              HasSubstr("1 GiB of labels"));
  EXPECT_THAT(RefusedUnderCap("echo 1e17", "--oversize split"), HasSubstr("add over"));
}

TEST_F(InProcess, SortingKeepsTheInputsNumbersAndOrder) {
  const Arguments pack = Words("pack --local --capacity 10 --policy best-fit --sort decreasing");
  const std::string input = "3 a\n4 b\n6 c\n7 d\n";
  EXPECT_EQ(Out(pack, input), "item,size,bin,label\n0,3,0,a\n1,4,1,b\n2,6,1,c\n3,7,0,d\n");
  EXPECT_EQ(JsonLines(Out(pack + Arguments{"--by-bin"}, input)).at(0)["items"],
            json::parse(R"([{"item":2,"size":6,"label":"c"},{"item":1,"size":4,"label":"b"}])"));
}

TEST_F(InProcess, OnlyADefaultOfAhGetsTheHint) {
  const std::string hint = "--policy guarded-forecast usually packs tighter";
  EXPECT_THAT(Err(0, Words("pack --local --capacity 1KiB"), "1\n"),
              AllOf(HasSubstr("of 1024 (ah)"), HasSubstr(hint)));
  EXPECT_THAT(Err(0, Words("pack --local --capacity 9 --policy ah"), "1\n"), Not(HasSubstr(hint)));
  EXPECT_THAT(Err(0, Words("pack --local --capacity 9 --max-open-bins 2"), "1\n"),
              AllOf(HasSubstr("(guarded-forecast)"), Not(HasSubstr(hint))));
}

TEST_F(InProcess, BinsLeaveAsTheyAreSealed) {
  Process pack(Line(Words("pack --local --capacity 10 --max-wait 50ms --by-bin")));
  pack.Write("6 a\n");
  Await("a bin", [&] { return pack.out().ends_with('\n'); });
  pack.Write("10 b\n");
  EXPECT_EQ(
      pack.Wait().out,
      R"({"sequence":0,"bin":0,"load":6,"reason":"wait","items":[{"item":0,"size":6,"label":"a"}]}
{"sequence":1,"bin":1,"load":10,"reason":"full","items":[{"item":1,"size":10,"label":"b"}]}
)");
}

TEST_F(InProcess, AProgramGetsNoShellAndItsFailureEndsTheRun) {
  const Arguments pack = Words("pack --local --capacity 10 --exec");
  EXPECT_EQ(Out(pack + Words("echo $AHPACK_BIN; --help"), "10\n"), "$AHPACK_BIN; --help\n");
  const Outcome failed =
      Ahpack(pack + Arguments{"sh", "-c", "echo $AHPACK_BIN; exit $AHPACK_BIN"}, "10\n10\n10\n");
  EXPECT_EQ(failed.code, 1);
  EXPECT_EQ(failed.out, "0\n1\n");
  EXPECT_THAT(failed.err, HasSubstr("bin 1: \"sh\" exited with 1"));
  EXPECT_THAT(Err(1, Words("pack --local --capacity 10 --input-format json --exec cat"),
                  R"({"a\u0000b":10})"),
              HasSubstr("zero byte"));
  EXPECT_THAT(Err(1, pack + Arguments{folder_.Path("absent")}, "10\n"), HasSubstr("cannot run"));
  Err(2, pack, "10\n");
}

}  // namespace
}  // namespace ahpack::test
