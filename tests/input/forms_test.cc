#include "ahpack/client/input/analysis_files.h"
#include "ahpack/tests/input/gzip.h"
#include "ahpack/tests/input/reading.h"
#include "ahpack/tests/support/check.h"
#include "ahpack/tests/support/files.h"

namespace ahpack::test {
namespace {

TEST(Forms, AListReadsTheSameHoweverItIsSaved) {
  for (const std::string& text : std::vector<std::string>{
           "1000\n2.5\n0\n", "\uFEFF1000\r\n2.5\r\n0", "1000\r2.5\r0\r\x1A",
           "\n 1000 \n\n\t2.50\n0.0\n\n", "1e3\n25E-1\n+0\n", "\"1000\"\n\"2.5\"\n\"0\"\n",
           "Size\n1000\n2,5\n0\n", "1000\n2,5\n0\n", "# a comment\n1000\n# another\n2.5\n0\n",
           "Boxes for March\n\nkg\n1000\n2.5\n0\n", "Boxes\nsize\n1,000\n2.5\n0\n",
           "Boxes, 2026\n\nsize\n1000\n2.5\n0\n", "1\u00A0000\n2,5\n0\n",
           "size,\n1000,\n2.5,\n0,\n", "1000;\n2,5;\n0;\n",
           ToUtf16(u"\uFEFF1000\r\n2.5\r\n0\r\n", false), ToUtf16(u"\uFEFF1000\n2.5\n0", true),
           ToUtf16(u"1000\n2.5\n0", false)}) {
    EXPECT_EQ(Shown(text), "5000: 1000 2.5 0") << text;
  }
  EXPECT_EQ(Shown(""), "5000:");
  EXPECT_EQ(Shown("\n", {.column = "kg", .label_column = "name", .capacity = kLarge}), "5000:");
  EXPECT_EQ(Shown("size\n"), "5000:");
  EXPECT_EQ(Shown("1 2\n3", {.format = InputFormat::kList, .capacity = kLarge}), "5000: 1 2 3");
}

TEST(Forms, ATableReadsTheSameHoweverItIsSaved) {
  for (const std::string& text :
       std::vector<std::string>{"name,kg\ncafé,1.5\n€,1000\n", "NAME\tKg\ncafé\t1.5\n€\t1e3\n",
                                "name;kg\ncafé;1,5\n€;1.000\n", "name,kg\ncaf\xE9,1.5\n\x80,1000\n",
                                "Orders, March,\n,\nname,kg\n,\ncafé,1.5\n€,1000\n",
                                "\"name\", \"kg\"\n\"café\", \"1,5\"\n\"€\", \"1000\"\n",
                                "sep=|\nname|kg\ncafé|1.5\n€|1000\n",
                                "kg,name,note\n1.5,café,\"two\nlines, \"\"quoted\"\"\"\n1000,€\n",
                                R"({"name":"caf\u00e9","kg":1.5,"more":{"kg":7}}

{"KG":1e3,"name":"€"})",
                                ToUtf16(u"\uFEFFname\tkg\r\ncafé\t1.5\r\n€\t1000\r\n", false)}) {
    for (const char* column : {"", "kg"}) {
      EXPECT_EQ(Shown(text, {.column = column, .label_column = "name", .capacity = kLarge}),
                "5000: 1.5=café 1000=€")
          << text << column;
    }
  }
  EXPECT_EQ(Shown("7,1\n8,2\n", {.column = "2", .label_column = "1", .capacity = kLarge}),
            "5000: 1=7 2=8");
  EXPECT_EQ(Shown("name,size\nx,1\ntotal,7\n"), "5000: 1 7");
  EXPECT_EQ(Shown("Weight, kg\n1,5\n", {.decimal_mark = DecimalMark::kComma, .capacity = kLarge}),
            "5000: 1.5");
  EXPECT_EQ(Shown("name kg\na 10\n", {.column = "kg", .capacity = kLarge}), "5000: 10");
  EXPECT_EQ(Shown("a.txt 10\nb.txt 20\n", {.column = "2", .label_column = "1", .capacity = kLarge}),
            "5000: 10=a.txt 20=b.txt");
  EXPECT_THAT(ReadItems("name,kg\na,1,5\n", {.column = "2", .capacity = kLarge}),
              IsInvalid("line 2: it has 3 cells"));
  EXPECT_EQ(Shown("id size\n7 1\n", {.column = "size", .capacity = kLarge}), "5000: 1");
}

TEST(Forms, BenchmarkFilesCarryTheirCapacity) {
  EXPECT_EQ(Shown("3\n10\n4\n5\n6\n", {}), "10: 4 5 6");
  EXPECT_EQ(Shown("3 10 4 5 6", {.format = InputFormat::kCounted}), "10: 4 5 6");
  EXPECT_EQ(Shown("3\n2\n1\n1\n2\n", {.capacity = Decimal{2}}), "2: 1 1 2");
  EXPECT_EQ(Shown("3\n10\n4\t2\n5\t0\n6\t1\n", {}), "10: 4 4 6");
  EXPECT_EQ(Shown("size,count\n4,2\n", {.format = InputFormat::kHistogram, .capacity = kLarge}),
            "5000: 4 4");
  const std::string library = "2\n u_00 \n 150 2 1\n42\n69\n t_01\n 100.0 1 1\n36.6\n";
  EXPECT_EQ(Shown(library, {.instance = "1"}), "150: 42 69");
  EXPECT_EQ(Shown(library, {.instance = "T_01"}), "100: 36.6");
  EXPECT_THAT(ReadItems(library, {}), IsInvalid("--instance"));
  EXPECT_THAT(ReadItems(library, {.instance = "3"}), IsInvalid("no instance \"3\""));
  EXPECT_THAT(ReadItems("1\nu\n150 2 1\n42\n", {}), IsInvalid("says 2 sizes, and there are 1"));
  EXPECT_THAT(ReadItems("3\n10\n4 2\n", {}), IsInvalid("says 3 rows, and there are 1"));
  EXPECT_THAT(ReadItems("4\n10\n4\n5\n6\n", {}), IsInvalid("--capacity"));
}

TEST(Forms, AmbiguityNamesTheFlagThatSettlesIt) {
  for (const auto& [text, flag] : std::vector<std::pair<std::string, std::string>>{
           {"1,234\n", "--decimal-mark"},
           {"5\n1,234\n", "line 2: \"1,234\" is ambiguous"},
           {"a;size\nx;1.234\n", "--decimal-mark"},
           {"1,5\n2,5\n", "--column"},
           {"id,size\n1,5\n", "--column"},
           {"id,size\n1,oops\n2,5\n", "--column"},
           {"{\"a\":1,\"b\":2}\n{\"a\":3,\"b\":4}\n", "--column"},
           {"4 2\n5 1\n", "--input-format histogram"},
           {R"({"n":1,"kg":"12.5"})", "--column"},
           {"id,time\n1,00:30\n", "--column"},
           {"name,kg\na,oops\nb,3\n", "line 1 or line 2"},
           {"3\n10\n4\n5\n6\n", "--input-format counted"}}) {
    EXPECT_THAT(ReadItems(text, {.capacity = kLarge}), IsInvalid(flag)) << text;
  }
  EXPECT_EQ(Shown("1,234\n", {.decimal_mark = DecimalMark::kPoint, .capacity = kLarge}),
            "5000: 1234");
  EXPECT_EQ(Shown("1,234\n", {.decimal_mark = DecimalMark::kComma, .capacity = kLarge}),
            "5000: 1.234");
  EXPECT_EQ(Shown("size\n1,234\n0,5\n"), "5000: 1.234 0.5");
}

TEST(Forms, ABadRowIsNamedByItsLine) {
  for (const auto& [text, message] : std::vector<std::pair<std::string, std::string>>{
           {"1\n\nabc\n", "line 3: \"abc\" is not a number"},
           {"1O\n2\n", "line 1: \"1O\""},
           {"NaN\n2\n", "line 1: \"NaN\""},
           {"size\nabc\n2\n", "line 2: \"abc\""},
           {"1\n#N/A\n", "line 2: \"#N/A\""},
           {"#N/A\n1\n", "line 1"},
           {"#DIV/0!\n1\n", "line 1"},
           {"1\n-2\n", "line 2: \"-2\" is negative"},
           {"7\n5001\n9000\n", "line 2: the size 5001 is above the capacity 5000"},
           {"1.5\n2,5\n", "line 2: \"2,5\" is not a number where"},
           {"1\n1e999999\n", "line 2"},
           {"1\n0.30000000000000004\n", "line 2: with 17 decimal places"},
           {"a,size\nx,\n", "line 2: the size is missing"},
           {"a,size\nx,1,234\n", "line 2: it has 3 cells"},
           {"a,size\nx,1\n\"y,2\n", "line 3: a quote is never closed"},
           {"{\"size\":1}\n{\"size\":null}\n", "line 2"},
           {"{\"size\":1}\n{\"size\":2\n", "line 2"},
           {"a,size\nx,1.5\ny,2\nTotal,3.5\n", "line 4: it is the total"},
           {"a,N/A\nb,30\n", "line 1: \"N/A\""},
           {"name,kg\n\"a,10\nb,20\n\"c\",5\n", "line 2: a quote"},
           {"name,kg\na,10.004\nb,20.004\nTotal (kg),30.01\n", "line 4: it is the total"},
           {"PK\x03\x04", "workbook"},
           {std::string("12\n3\0\n", 6), "zero byte"},
           {std::string(2 << 20, '1'), "line 1: it is longer"}}) {
    EXPECT_THAT(ReadItems(text, {.capacity = kLarge}), IsInvalid(message)) << text.substr(0, 50);
  }
  EXPECT_THAT(ReadItems("a,b\n1,2\n", {.column = "c", .capacity = kLarge}),
              IsInvalid("the columns are \"a\", \"b\""));
  EXPECT_THAT(ReadItems("0.25\n", {.capacity = kLarge, .decimals = 1}),
              IsInvalid("line 1: the size 0.25 is finer"));
}

TEST(Forms, ARowThatCouldBeDataIsNoTitle) {
  const ItemOptions second{.column = "2", .label_column = "1", .capacity = kLarge};
  for (const char* first :
       {"a,12kg", "a,", "a,?", "a,$5", "a,1.2K", "a,NaN", "a,about 12", "a,１２"})
    EXPECT_THAT(ReadItems(fmt::format("{}\nb,30\nc,40\n", first), second), IsInvalid("line 1"));
  EXPECT_THAT(ReadItems("\ta\n30\tb\n", {.column = "1", .capacity = kLarge}), IsInvalid("line 1"));
  ItemOptions told = second;
  told.header = true;
  EXPECT_EQ(Shown("name,2025\nb,30\n", told), "5000: 30=b");
  EXPECT_EQ(Shown("name,2025\nb,30\n", second), "5000: 2025=name 30=b");
  told.header = false;
  EXPECT_THAT(ReadItems("name,kg\nb,30\n", told), IsInvalid("line 1: \"kg\" is not a number"));
}

TEST(Forms, AColumnIsChosenOnlyWhenNothingElseCouldBeMeant) {
  for (const char* text : {"id,name\n1,a\n2,b\n", "text,label\nfine,1\npoor,0\n",
                           "Unnamed: 0,text\n0,a\n1,b\n", "0,a\n1,b\n2,c\n"})
    EXPECT_THAT(ReadItems(text, {.capacity = kLarge}), IsInvalid("--column")) << text;
  EXPECT_EQ(Shown(",tokens\n0,12\n1,30\n"), "5000: 12 30");
  EXPECT_EQ(Shown(",ids\n0,\"[1, 2]\"\n1,[]\n", {.column = "ids", .capacity = kLarge}),
            "5000: 2 0");
}

TEST(Forms, OtherCodePagesAreNamed) {
  const std::string cyrillic = "name,size\n\xCF\xF0\xE8\xE2\xE5\xF2,5\n";
  ItemOptions options{.label_column = "name", .capacity = kLarge};
  EXPECT_THAT(ReadItems(cyrillic, options), IsInvalid("--encoding"));
  EXPECT_THAT(ReadItems("name,size\nTävä caf\xE9,5\n", options), IsInvalid("line 2"));
  options.encoding = "cp1251";
  EXPECT_EQ(Shown(cyrillic, options), "5000: 5=Привет");
  // The second byte of this character is a bar in ASCII.
  options.encoding = "shift-jis";
  EXPECT_EQ(Shown("name|size\n\x83\x7C|5\n", options), "5000: 5=ポ");
  options.encoding = "utf-8";
  EXPECT_THAT(ReadItems(cyrillic, options), IsInvalid("not utf-8"));
  options.encoding = "klingon";
  EXPECT_THAT(ReadItems(cyrillic, options), IsInvalid("iconv -l"));
}

TEST(Forms, GzipIsUnpackedWithinALimit) {
  const std::string packed = Gzip("size\n1\n2\n");
  EXPECT_EQ(Shown(packed + Gzip("3\n")), "5000: 1 2 3");
  EXPECT_EQ(ReadPiped(packed, {.capacity = kLarge}).value(), "5000: 1 2");
  EXPECT_THAT(Shown(packed.substr(0, packed.size() - 3)), testing::HasSubstr("cut short"));
  EXPECT_THAT(Shown(packed + "junk"), testing::HasSubstr("damaged"));
  EXPECT_THAT(Shown(Gzip(packed)), testing::HasSubstr("archive"));
}

TEST(Forms, AShuffleIsTheSameEverywhere) {
  EXPECT_EQ(Shown("3\n10\n1 3\n2 3\n3 3\n", {.shuffle = 1}), "10: 2 3 2 1 3 1 3 2 1");
}

TEST(Forms, ParameterFilesGetTheSameCare) {
  const auto read = [](const std::string& text) {
    Input input(text);
    return ReadParameterFile(input, "mine");
  };
  const auto clean = read(
      "class\tlower\tupper\ttype\tshare\n2\t1/3\t1/2\t2\t1\n3\t1/4\t1/3\t3\t1\n4\t0\t1/4\t1\t1\n");
  const auto saved = read(
      "\xEF\xBB\xBFMy "
      "set;;\r\n\r\nShare;Class;Lower;Upper;Type\r\n1;2;1/3;0,5;2\r\n1,0;3;0,25;\"1/"
      "3\";3\r\n1e0;4;0;1/4;1\r\n");
  EXPECT_EQ(saved.value().classes(), clean.value().classes());
  EXPECT_THAT(read("class,lower,upper,type,share\n2,1/3,2-Jan,2,1\n"), IsInvalid("line 2: upper"));
  EXPECT_THAT(read("class,lower,upper,type\n"), IsInvalid("no column \"share\""));
}

}  // namespace
}  // namespace ahpack::test
