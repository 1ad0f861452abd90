#include "ahpack/core/base/bytes.h"
#include "ahpack/core/base/column.h"
#include "ahpack/core/base/rational.h"
#include "ahpack/core/base/text.h"
#include "ahpack/tests/support/check.h"

namespace ahpack::test {
namespace {

TEST(Bytes, NumbersOfEachLengthAreTheSameByEitherWriterAndAtAnyDistanceFromTheEnd) {
  for (int shift = 0; shift < 64; ++shift) {
    for (const std::uint64_t bits : {~0ULL, 1ULL << 63, 0x9E37'79B9'7F4A'7C15ULL}) {
      const auto number = static_cast<std::int64_t>(bits >> shift);
      std::array<char, kLongestVarint> room{};
      const std::string plain(room.data(), PutVarint(number, room.data()));
      ASSERT_EQ(std::string(room.data(), PutUnevenVarint(number, room.data())), plain);
      for (size_t after = 0; after < 10; ++after) {
        const std::string bytes = plain + std::string(after, after % 2 == 0 ? '\x7f' : '\xff');
        ByteReader in(bytes);
        ASSERT_EQ(in.Bits(), number);
        ASSERT_EQ(in.rest().size(), after);
      }
    }
  }
}

TEST(Column, KeepsItsValuesAndAddsZerosFromTheHeapToHugePages) {
  constexpr std::uint64_t kCount = 1'500'000;
  Column<std::uint64_t> column;
  for (std::uint64_t i = 0; i < kCount; i += 2) {
    column.Extend(i + 1);
    column.Append(i + 1);
  }
  const Column<std::uint64_t> moved = std::move(column);
  ASSERT_EQ(moved.size(), kCount);
  std::uint64_t wrong = 0;
  for (std::uint64_t i = 0; i < kCount; ++i) wrong += moved[i] == i % 2 * i ? 0 : 1;
  EXPECT_EQ(wrong, 0);
  EXPECT_EQ(moved.MemoryUsage(), 12 << 20);
}

TEST(Rational, ParsesExactly) {
  EXPECT_EQ(*ParseRational("6/8"), Fraction(3, 4));
  EXPECT_EQ(*ParseRational("0.1"), Fraction(1, 10));
  EXPECT_EQ(*ParseRational("-2.5e-3"), Fraction(-1, 400));
  EXPECT_EQ(*ParseRational("010"), 10);
  for (const char* bad :
       {"", ".", "1/0", "1/-2", "0x10", "1e", "nan", "1e2147483647", "1e-2147483648"}) {
    EXPECT_THAT(ParseRational(bad), IsInvalid(bad));
  }
}

TEST(Rational, RoundsBoundsUp) {
  EXPECT_EQ(DecimalAbove(Fraction(1, 3), 3), "0.334");
  EXPECT_EQ(DecimalAbove(Fraction(17, 10)), "1.7");
  EXPECT_EQ(DecimalAbove(20), "20");
}

TEST(Text, PrintableDisarmsControlCharactersAndKeepsTheRest) {
  EXPECT_EQ(Printable("é\x1b[2J\n\xff"), R"(é\x1b[2J\x0a\xff)");
  EXPECT_EQ(Printable("\xc2\x9b"), R"(\xc2\x9b)");
  EXPECT_TRUE(IsUtf8("箱"));
  EXPECT_FALSE(IsUtf8("\xed\xa0\x80"));
  EXPECT_FALSE(IsUtf8("\xc0\xaf"));
}

}  // namespace
}  // namespace ahpack::test
