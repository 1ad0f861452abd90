#include "ahpack/tests/input/reading.h"
#include "ahpack/tests/support/check.h"

namespace ahpack::test {
namespace {

TEST(Json, LinesArraysAndObjectsGiveTheSameItems) {
  const ItemOptions keys{.column = "use.n", .label_column = "id", .capacity = kLarge};
  for (const char* text :
       {"{\"id\":\"a\",\"use\":{\"n\":2}}\n{\"use\":{\"n\":3},\"id\":\"b\"}\n",
        "{\"id\":\"a\",\"use.n\":[[1,2,3],{\"n\":9}]}\n{\"id\":\"b\",\"use.n\":[1,2,3]}",
        R"([{"id":"a","use":{"n":2}},{"id":"b","use":{"n":"3"}}])",
        "[\n {\n  \"id\": \"a\",\n  \"use\": {\"n\": 2}\n },\n {\"id\": \"b\", \"use\": {\"n\": "
        "3}}\n]\n"}) {
    EXPECT_EQ(Shown(text, keys), "5000: 2=a 3=b") << text;
    EXPECT_EQ(ReadPiped(text, keys).value_or("refused"), "5000: 2=a 3=b") << text;
  }
  EXPECT_EQ(Shown(R"({"a":2,"b":3})", {.format = InputFormat::kJson, .capacity = kLarge}),
            "5000: 2=a 3=b");
  EXPECT_EQ(Shown(R"({"a":{"n":2},"b":{"n":3}})", {.column = "n", .capacity = kLarge}),
            "5000: 2=a 3=b");
  EXPECT_EQ(Shown("[2, 3.5]\n"), "5000: 2 3.5");
  EXPECT_EQ(Shown("[7, 8]\n[7, 8, 9]\n"), "5000: 2 3");
  EXPECT_EQ(Shown("[]"), "5000:");
}

TEST(Json, ADocumentMayBeOneLongLine) {
  std::string text = "[";
  for (int i = 0; i < 3000; ++i)
    text += fmt::format(R"({}{{"size":1,"text":"{}"}})", i == 0 ? "" : ",", std::string(1000, 'x'));
  Input input(text + ']');
  EXPECT_EQ(ItemFile::Open(input, {.capacity = kLarge}).value().count(), 3000);
}

TEST(Json, AFaultIsNamedByItsLine) {
  for (const auto& [text, message] : std::vector<std::pair<std::string, std::string>>{
           {"[\n1,\nnull\n]", "line 3"},
           {R"({"login":null,"cart":2})", "\"login\" is not a number"},
           {"{\n\"login\":\"slow\",\n\"cart\":2}", "line 2: \"slow\" is not a number"},
           {"[\n1,\n2\n", "not one JSON array"},
           {"{\"size\":1}\n{\"size\":1} 2\n", "line 2"},
           {"{\"size\":1}\n{\"size\":1,\"size\":2}\n", "line 2: the key \"size\" appears twice"},
           {"{\"id\":7,\"text\":\"a\"}\n", "--column"},
           {std::string(100'000, '['), "line 1"}}) {
    EXPECT_THAT(ReadItems(text, {.capacity = kLarge}), IsInvalid(message)) << text.substr(0, 50);
  }
}

}  // namespace
}  // namespace ahpack::test
