// What du, find, ls and wc write.
#include "ahpack/tests/input/reading.h"
#include "ahpack/tests/support/check.h"

namespace ahpack::test {
namespace {

using namespace std::string_literals;

ItemOptions Columns(const char* size, const char* label) {
  return {.column = size, .label_column = label, .capacity = kLarge};
}

TEST(Listings, ANamedListingTakesEachLineAsItIs) {
  const ItemOptions listing{.format = InputFormat::kListing, .capacity = kLarge};
  EXPECT_EQ(Shown("1  a \n2\t\"b\"\t\n3 4\n5 # c\n", listing), "5000: 1= a  2=\"b\"\t 3=4 5=# c");
  EXPECT_EQ(Shown("1 a\r\n2 b\r\n", listing), "5000: 1=a 2=b");
  EXPECT_EQ(Shown("1 Icon\r\n2 b\n", listing), "5000: 1=Icon\r 2=b");
  EXPECT_THAT(ReadItems("1 a\nb\n", listing), IsInvalid("line 2"));
  EXPECT_THAT(ReadItems("1 caf\xE9\n", listing), IsInvalid("--encoding"));
}

TEST(Listings, RecordsMayEndWithAZeroByte) {
  const std::string text = "1 two\nlines\0002\t7 8\r\0"s;
  EXPECT_EQ(Shown(text), "5000: 1=two\nlines 2=7 8\r");
  EXPECT_EQ(ReadPiped(text, {.capacity = kLarge}).value(), Shown(text));
}

TEST(Listings, TheLastColumnTakesTheRestOfTheLine) {
  EXPECT_EQ(Shown("  12 a  b.txt\n 340 c, d.txt\n"), "5000: 12=a  b.txt 340=c, d.txt");
  EXPECT_EQ(Shown("12\ta\tb\n3\tc\n", Columns("1", "2")), "5000: 12=a\tb 3=c");
  EXPECT_EQ(Shown("total 8\n-rw-r--r-- 1 u u   12 Mar  1  2024 a, b.txt\n"
                  "-rw-r--r-- 1 u u 3400 Mar 11 10:15 \"c\";d\n",
                  Columns("5", "9")),
            "5000: 12=a, b.txt 3400=\"c\";d");
  EXPECT_EQ(Shown("size name\n1 a b\n2 c\n", Columns("size", "name")), "5000: 1=a b 2=c");
  EXPECT_EQ(Shown("2025-03-01 10:15:02       1200 a b.gz\n2025-03-01 10:15:07         90 c.gz\n",
                  Columns("3", "4")),
            "5000: 1200=a b.gz 90=c.gz");
}

TEST(Listings, ColumnsThatAreLinedUpOrRaggedStayColumns) {
  EXPECT_EQ(Shown("5     a\n120   b c\n", Columns("1", "2")), "5000: 5=a 120=b c");
  EXPECT_EQ(Shown("5\ta\tnew\n6\tb\n7\tc\told\n", Columns("1", "2")), "5000: 5=a 6=b 7=c");
  EXPECT_EQ(Shown("5 a 1\n6 b 2\n", Columns("1", "2")), "5000: 5=a 6=b");
  // Here the second row shows that a pipe's first was misread.
  for (const char* text : {"5  a\n6 b\n", "5 track 1\n6 track 2\n", "5\ta\tb\n6\tc\n"})
    EXPECT_THAT(ReadPiped(text, Columns("1", "2")), IsInvalid("--input-format listing"));
}

TEST(Listings, WhatWouldBePackedWronglyIsRefusedOrNoted) {
  EXPECT_THAT(ReadItems(" 12 a\n 30 b\n 42 total\n", {.capacity = kLarge}),
              IsInvalid("line 3: it is the total"));
  EXPECT_THAT(ReadItems("12\ta\n4.0K\tb\n", {.capacity = kLarge}), IsInvalid("line 2: \"4.0K\""));
  EXPECT_THAT(ReadItems("a 2 kg\nb 300 g\n", Columns("2", "1")), IsInvalid("one unit"));
  EXPECT_THAT(Notes("12\t./a/b\n12\t./a\n"), testing::HasSubstr("line 2: \"./a\" is the folder"));
}

}  // namespace
}  // namespace ahpack::test
