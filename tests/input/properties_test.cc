#include <absl/strings/str_replace.h>
#include <rapidcheck.h>

#include "ahpack/client/input/shuffle.h"
#include "ahpack/tests/input/reading.h"
#include "ahpack/tests/support/check.h"

namespace ahpack::test {
namespace {

bool Flip() { return *rc::gen::arbitrary<bool>(); }

std::string AnySpelling(std::int64_t hundredths) {
  return *rc::gen::element(InUnits(hundredths, 2), fmt::format("{}e-2", hundredths),
                           fmt::format("+{}.{:02}", hundredths / 100, hundredths % 100));
}

std::string AnyEncoding(const std::string& ascii) {
  const std::string text =
      absl::StrReplaceAll(ascii, {{"\n", *rc::gen::element("\n", "\r\n", "\r", "\n\n")}});
  if (Flip()) return (Flip() ? "\xEF\xBB\xBF" : "") + text;
  return ToUtf16(u"\uFEFF" + std::u16string(text.begin(), text.end()), Flip());
}

std::vector<std::int64_t> AnySizes() {
  return *rc::gen::nonEmpty(
      rc::gen::container<std::vector<std::int64_t>>(rc::gen::inRange<std::int64_t>(0, 100'000)));
}

// CMakeLists.txt fixes RapidCheck's seed.
TEST(Properties, AnyTableGivesItsSizesAndLabels) {
  EXPECT_TRUE(rc::check([] {
    const char delimiter = *rc::gen::elementOf(std::string(",;\t|"));
    const bool comma = Flip();
    std::string text = fmt::format("{}Label{}SIZE\n", Flip() ? "A title\n" : "", delimiter);
    std::string expected = "1000:";
    for (const std::int64_t size : AnySizes()) {
      const auto label =
          *rc::gen::container<std::string>(rc::gen::elementOf(std::string("a1 ,;\t|\"#=")));
      std::string number = AnySpelling(size);
      if (comma) std::ranges::replace(number, '.', ',');
      text += fmt::format("\"{}\"{}{}\n", absl::StrReplaceAll(label, {{"\"", "\"\""}}), delimiter,
                          delimiter == ',' || Flip() ? '"' + number + '"' : number);
      expected += ' ' + InUnits(size, 2) + '=' + label;
    }
    const ItemOptions options{
        .column = Flip() ? "size" : "", .label_column = "label", .capacity = Decimal{1000}};
    RC_ASSERT(ReadItems(AnyEncoding(text), options).value_or("refused") == expected);
  }));
}

TEST(Properties, EveryFormGivesTheSameSizes) {
  EXPECT_TRUE(rc::check([] {
    const std::vector<std::int64_t> sizes = AnySizes();
    const auto [head, row] =
        *rc::gen::element(std::pair{"size\n", "@\n"}, std::pair{"", "{\"size\": \"@\"}\n"},
                          std::pair{"N\n1000\n", "@\n"}, std::pair{"N\n1000\n", "@ 1\n"},
                          std::pair{"1\nname\n1000 N 1\n", " @\n"});
    std::string text = absl::StrReplaceAll(head, {{"N", std::to_string(sizes.size())}});
    std::string expected = "1000:";
    for (const std::int64_t size : sizes) {
      text += absl::StrReplaceAll(row, {{"@", AnySpelling(size)}});
      expected += ' ' + InUnits(size, 2);
    }
    ItemOptions options;
    if (std::string_view(head).find("1000") == std::string_view::npos)
      options.capacity = Decimal{1000};
    RC_ASSERT(ReadItems(AnyEncoding(text), options).value_or("refused") == expected);
  }));
}

TEST(Properties, AnUrnGivesEachItemOnce) {
  EXPECT_TRUE(rc::check([](std::uint64_t seed) {
    const auto counts =
        *rc::gen::container<std::vector<std::int64_t>>(rc::gen::inRange<std::int64_t>(0, 9));
    std::vector<std::int64_t> drawn(counts.size());
    for (Urn urn(counts, seed); !urn.empty();) ++drawn.at(urn.Draw());
    RC_ASSERT(drawn == counts);
  }));
}

}  // namespace
}  // namespace ahpack::test
