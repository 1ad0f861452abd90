#include "ahpack/tests/command/command.h"

namespace ahpack::test {
namespace {

// The files of tests/data/cases, which are easy to misread.
struct FileCase {
  const char* file;
  std::string flags;
  // Each as size or size=label. Null if the file must be refused.
  const char* items;
  // On standard error.
  const char* message = "";
};

std::vector<FileCase> FileCases() {
  const std::string both = "--column 1 --label-column 2";
  const std::string ls = "--column 5 --label-column 9";
  const std::string cuts = "--capacity 2400 --column length --label-column part";
  return {
      {"du-open-quote.txt", both, R"(1200="draft notes.txt|3400=song.mp3|800=single 12"|90=d.txt)"},
      {"du-quoted-word.txt", both, R"(1200="Summer" mix.flac|3400=photo.jpg)"},
      {"find-spaces.txt", both, "1200=my notes.txt|3400=photo.jpg|800=tax return.pdf"},
      {"find-later-space.txt", both, "1200=notes.txt|3400=old photo.jpg"},
      {"find-comma-first.txt", both, "1200=a,b.txt|3400=photo.jpg|800=tax.pdf"},
      {"find-plain.txt", "", "1200=a.txt|3400=b.txt"},
      {"ls-spaces.txt", ls, "1200=my notes.txt|3400=b.txt"},
      {"ls-l.txt", ls, "1200=a.txt|3400=b.txt"},
      {"wc-sorted.txt", both, nullptr, "line 1: it is the total"},
      {"du-h.txt", both, nullptr, "line 1: \"1.2G\" is rounded"},
      {"du-h-first-row.txt", both, nullptr, "line 1: \"1.2K\" is rounded"},
      {"du-h-years.txt", "", nullptr, "du -b"},
      {"s3-human.txt", "--column 3 --label-column 5", nullptr, "in KiB, and the first is in MiB"},
      {"du-signs.txt", both, "3400=@cache|800=+page.svelte"},
      {"input-ids.jsonl", "--column input_ids", "4|3"},
      {"input-ids-label.jsonl", "", nullptr, R"("label", "input_ids")"},
      {"nested.jsonl", "--column usage.tokens", "4|3"},
      {"comment.jsonl", "--label-column name", "4=a|3=b"},
      {"durations.json", "", "1.5=test_login|2.25=test_cart"},
      {"timings.jsonl", "--capacity 60 --decimals 3", nullptr, "--round-up"},
      {"timings.jsonl", "--capacity 60 --decimals 3 --round-up", "0.001|2.5"},
      {"pandas-floats.csv", "--capacity 100", nullptr, "--round-up"},
      {"pandas-floats.csv", "--capacity 100 --decimals 2 --round-up", "0.31|0.34|2.5"},
      {"pandas-index.csv", "", nullptr, "but the index"},
      {"pandas-index.csv", "--column input_ids", "3|2|4"},
      {"pandas-series-index.csv", "--column 2", "12|30|45|7"},
      {"pandas-series.csv", "", "0|12|30|45|7"},
      {"pandas-series.csv", "--header", "12|30|45|7"},
      {"pandas-nan.csv", "", nullptr, "line 3: the size is missing"},
      {"two-columns.csv", "--capacity 1024,8 --column tokens,images", nullptr, "one dimension"},
      {"cut-list.csv", cuts, "1200=rail|900=post|450=brace", "--count-column \"qty\""},
      {"split.txt", "--capacity 60", nullptr, "skip or split"},
      {"split.txt", "--capacity 60 --oversize split", "20|60|60|10|30"},
      {"split.txt", "--capacity 60 --oversize skip", "20|30", "line 2: the item of size 130"}};
}

class Cases : public WithoutServer {
 protected:
  static Arguments Pack(const std::string& file, const std::string& flags) {
    const bool has_capacity = flags.starts_with("--capacity");
    return Words("pack --local --policy best-fit") + Arguments{file} +
           Words(has_capacity ? "" : "--capacity 50000") + Words(flags);
  }
  static std::string Path(const std::string& name) {
    return SourcePath("tests/data/cases/" + name);
  }
};

TEST_F(Cases, EachGivesItsItemsOrItsReason) {
  for (const FileCase& expected : FileCases()) {
    SCOPED_TRACE(expected.file + (' ' + expected.flags));
    const Outcome outcome =
        Ahpack(Pack(Path(expected.file), expected.flags) + Words("--format json"));
    EXPECT_THAT(outcome.err, HasSubstr(expected.message));
    EXPECT_EQ(outcome.code, expected.items == nullptr ? 1 : 0) << outcome.err;
    std::string items;
    for (const json& item : outcome.out.empty() ? json::array() : json::parse(outcome.out)) {
      items += (items.empty() ? "" : "|") + item["size"].dump();
      if (item.contains("label")) items += '=' + item["label"].get<std::string>();
    }
    EXPECT_EQ(items, expected.items == nullptr ? "" : expected.items);
  }
}

TEST_F(Cases, ACutListHasItsPiecesAndItsKerf) {
  EXPECT_EQ(Json(Pack(Path("cut-list.csv"), "--capacity 2400 --count-column qty")).size(), 18);
  EXPECT_EQ(Json(Pack(Path("kerf.txt"), "--capacity 2400"))[1]["bin"], 0);
  EXPECT_EQ(Json(Pack(Path("kerf.txt"), "--capacity 2400 --kerf 3"))[1]["bin"], 1);
  EXPECT_EQ(Out(Pack("-", "--capacity 2400 --kerf 3"), "2400\n1200\n1197\n"),
            "item,size,bin\n0,2400,0\n1,1200,1\n2,1197,1\n");
  EXPECT_THAT(Err(1, Pack("-", "--capacity 2400 --kerf 3"), "2401\n"), HasSubstr("capacity 2400"));
}

TEST_F(Cases, AProgramGetsTheNamesThatCsvMustMark) {
  using namespace std::string_literals;
  EXPECT_THAT(Out(Pack(Path("du-signs.txt"), "--label-column 2")), HasSubstr("'@cache"));
  EXPECT_EQ(Out(Pack(Path("du-signs.txt"), "--exec cat")), "@cache\0+page.svelte\0"s);
}

}  // namespace
}  // namespace ahpack::test
