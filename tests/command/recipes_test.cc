// Runs the blocks of docs/recipes.md.
#include <absl/strings/str_replace.h>

#include "ahpack/tests/command/command.h"

namespace ahpack::test {
namespace {

std::string RecipeUnder(const std::string& heading) {
  const std::string page = ReadFile(SourcePath("docs/recipes.md"));
  const std::string section = page.substr(page.find("## " + heading));
  const std::string rest = section.substr(section.find("```sh\n") + 6);
  return rest.substr(0, rest.find("```"));
}

class Recipes : public Command {
 protected:
  void Shell(const std::string& script) const {
    Process shell({"/bin/bash", "-euo", "pipefail", "-c", "cd \"$0\"; PATH=$1:$PATH\n" + script,
                   folder_.Path(), ProgramPath("")},
                  {.environment = {"AHPACK_SERVER=" + daemon_.address()}});
    const Outcome outcome = shell.Wait();
    EXPECT_EQ(outcome.code, 0) << script << outcome.out << outcome.err;
  }

  // Unpacks and removes the archives, which must give the folder back.
  void ExpectWholeArchives() const {
    int count = 0;
    for (const auto& entry : std::filesystem::directory_iterator(folder_.Path())) {
      if (entry.path().extension() != ".tar") continue;
      ++count;
      EXPECT_LE(entry.file_size(), (10 << 20) + 1024);
    }
    EXPECT_EQ(count, 3);
    Shell(
        "mkdir out; for part in *.tar; do tar -xkf $part -C out; done\n"
        "diff -r photos out/photos; rm -r out *.tar");
  }
};

TEST_F(Recipes, TokenBatches) {
  std::string text;
  for (const int length : {4095, 8192, 4095, 4096}) {
    text +=
        json({{"id", std::to_string(length)}, {"input_ids", std::vector(length, 7)}}).dump() + '\n';
  }
  folder_.Write("train.jsonl", text);
  Shell("gzip train.jsonl\n" + RecipeUnder("Token batches"));
  std::multiset<int> loads;
  for (const json& bin : JsonLines(ReadFile(folder_.Path("batches.jsonl"))))
    loads.insert(bin["load"].get<int>());
  EXPECT_THAT(loads, testing::ElementsAre(4097, 8192));
}

TEST_F(Recipes, MessageBatches) {
  folder_.Write("send-batch", "#!/bin/sh\nxargs -0 >sent-$AHPACK_BIN\n");
  Shell("chmod +x send-batch; seq -f '900 m%g' 25 >messages.txt\n" +
        RecipeUnder("Message batches") +
        "diff <(cat sent-* | xargs -n 1 | sort -V) <(seq -f m%g 25); awk 'NF > 10 { exit 1 }' "
        "sent-*");
  EXPECT_EQ(Json(Words("show outbox"))["largest_lag"], 0);
}

TEST_F(Recipes, Archives) {
  std::string deep = "photos/";
  for (int i = 0; i < 15; ++i) deep += std::string(250, 'd') + '/';
  std::filesystem::create_directories(folder_.Path(deep));
  // Without their headers, four of these would fill an archive to the byte.
  const std::string large(5 << 19, 'x');
  for (const char* name :
       {"my notes.txt", "\"quoted\" 12\"", "two\nlines", " blank ", "-C", "@=+", "$(a) \\n *"})
    folder_.Write((*name == '-' ? deep : "photos/") + name, large);
  for (const char* name : {"tab\t", "Icon\r", "total", "写真,1;2"})
    folder_.Write(deep + name, name);
  folder_.Write("photos/empty", "");
  const std::string recipe = RecipeUnder("Archives");
  Shell(recipe);
  ExpectWholeArchives();

  folder_.Write("photos/caf\xE9\x81", "not UTF-8");
  Shell(absl::StrReplaceAll(
      recipe, {{"--local", "--encoding latin1"}, {"'tar", "'iconv -f utf-8 -t latin1 | tar"}}));
  ExpectWholeArchives();
}

TEST_F(Recipes, ACutList) {
  folder_.Write("cuts.csv", "part,length,qty\npost,1197,2\nrail,1200,2\n");
  Shell(RecipeUnder("A cut list"));
  std::string bars;
  for (const auto& row : Rows(ReadFile(folder_.Path("bars.csv")), ','))
    bars += row.at(1) + row.at(6) + ' ';
  EXPECT_EQ(bars, "0rail 0post 1rail 1post ");
}

TEST_F(Recipes, ASessionForEachKey) {
  folder_.Write("parcels.csv", "oslo,20,a\nlima,5,b\noslo,5,c\n");
  Shell(RecipeUnder("A session for each key"));
  folder_.Write("parcels.csv", "oslo,11.25,d\n");
  Shell(RecipeUnder("A session for each key"));
  EXPECT_EQ(Json(Words("show vans-oslo"))["total_size"], "36.25");
  EXPECT_EQ(Json(Words("bin vans-lima 0"))["contents"][0]["label"], "b");
}

}  // namespace
}  // namespace ahpack::test
