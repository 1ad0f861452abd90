#include "ahpack/tests/command/command.h"

namespace ahpack::test {
namespace {

class Usage : public WithoutServer {};

TEST_F(Command, WrongUsageExitsWithTwo) {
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
}

TEST_F(Usage, AnUnknownCommandIsNamed) {
  EXPECT_THAT(Err(2, Words("pak sizes.txt --capacity 5")), HasSubstr(R"(no command "pak")"));
  EXPECT_THAT(Err(2, Words("--nonsense")), Not(HasSubstr("no command")));
}

TEST_F(Usage, ABadLimitOrUnitIsNamed) {
  for (const auto& [flags, message] : std::vector<std::pair<std::string, std::string>>{
           {"--capacity 4.7G", "4.7GB for powers of 1,000, or 4.7GiB"},
           {"--capacity 10 --max-open-bins -1", "--max-open-bins"},
           {"--capacity 10 --max-open-bins 1e12", "--max-open-bins"},
           {"--capacity 10 --seal-at 11", "--seal-at is 11"},
           {"--capacity 10 --item-overhead 10", "--item-overhead is 10"},
           {"--capacity 10 --max-wait 5", "with its unit"},
           {"--capacity 10 --max-wait 5s --expire-after 2s", "longer than --max-wait"}}) {
    EXPECT_THAT(Err(2, Words("create s " + flags)), HasSubstr(message));
    EXPECT_THAT(Err(2, Words("pack --local " + flags), "1\n"), HasSubstr(message));
  }
}

TEST_F(Usage, EveryCommandHasHelpThatFits80Columns) {
  const std::string help = Out({"--help"});
  EXPECT_LE(WidestLine(help), 80);
  const size_t start = help.find("Commands:\n");
  const std::vector<std::string_view> lines =
      Split(std::string_view(help).substr(start, help.find("\n\n", start) - start), '\n');
  EXPECT_GT(lines.size(), 17);
  for (const std::string_view line : lines) {
    if (!line.starts_with("  ") || line[2] == ' ') continue;
    const std::string name = Words(line.substr(2))[0];
    const std::string text = Out({name, "--help"});
    EXPECT_THAT(text, AllOf(HasSubstr("Example:\n  ahpack " + name), HasSubstr("--server"),
                            HasSubstr("--format"), Not(HasSubstr("TEXT"))));
    EXPECT_LE(WidestLine(text), 80) << text;
  }
  EXPECT_EQ(Out({"--version"}), "ahpack " AHPACK_VERSION "\n");
  EXPECT_EQ(Execute({ProgramPath("ahpackd"), "--version"}).out, "ahpackd " AHPACK_VERSION "\n");
}

TEST_F(Usage, AMissingTokenOrServerNamesTheWayOn) {
  const std::string token = "0123456789abcdef0123456789abcdef";
  Daemon daemon({"--tokens-file", folder_.Write("tokens", "ann " + token + '\n')});
  const Arguments pack = {"pack", "--capacity", "10", "--server", daemon.address()};
  EXPECT_THAT(Err(1, pack, "1\n"), HasSubstr("--token-file"));
  Out(pack + Arguments{"--token-file", folder_.Write("token", token)}, "1\n");
  daemon.Stop();
  EXPECT_THAT(Err(1, pack, "1\n"),
              AllOf(HasSubstr("ahpackd --listen " + daemon.address()), HasSubstr("--local")));
}

}  // namespace
}  // namespace ahpack::test
