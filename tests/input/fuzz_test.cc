// Seeded mutations of each form. The asan preset turns a memory fault into a failure.
#include "ahpack/client/input/analysis_files.h"
#include "ahpack/core/analysis/checker.h"
#include "ahpack/core/analysis/verifier.h"
#include "ahpack/core/base/text.h"
#include "ahpack/tests/input/reading.h"
#include "ahpack/tests/support/check.h"
#include "ahpack/tests/support/files.h"
#include "ahpack/tests/support/inputs.h"

namespace ahpack::test {
namespace {

std::string Mutate(std::string text, Random& random) {
  static const std::vector<std::string> kPieces = {"\n",
                                                   "\r",
                                                   "\"",
                                                   ",",
                                                   ";",
                                                   "\t",
                                                   " ",
                                                   ".",
                                                   "e",
                                                   "-",
                                                   "/",
                                                   "0",
                                                   "9",
                                                   "{",
                                                   "}",
                                                   "[",
                                                   "# ",
                                                   "sep=",
                                                   "e999999999",
                                                   "e-18",
                                                   "999999999999999999",
                                                   "\xFF\xFE",
                                                   "\xEF\xBB\xBF",
                                                   "\xC2\xA0",
                                                   "size"};
  for (auto edits = random.Between(1, 4); edits > 0; --edits) {
    const auto at = random.Between(0, std::ssize(text));
    const std::string inserted = random.Pick(
        std::array{random.Pick(kPieces), std::string(),
                   std::string(1, static_cast<char>(random.Between(0, 255))),
                   text.substr(random.Between(0, std::ssize(text)), random.Between(0, 20))});
    text.replace(at, random.OneIn(20) ? text.size() : random.Between(0, 3), inserted);
  }
  return text;
}

// A reader may accept a text or refuse it, and must see some of each.
void Fuzz(const std::string& sample, const std::function<absl::Status(const std::string&)>& read,
          int runs = 3000) {
  ASSERT_OK(read(sample)) << sample;
  Random random(sample.size());
  int accepted = 0;
  for (int run = 0; run < runs; ++run) {
    const std::string text = Mutate(sample, random);
    const absl::Status status = read(text);
    ASSERT_FALSE(absl::IsInternal(status)) << status << " for " << Printable(text);
    ASSERT_EQ(Printable(Message(status)), Message(status)) << Printable(text);
    accepted += status.ok() ? 1 : 0;
  }
  EXPECT_GT(accepted, 0) << sample;
  EXPECT_LT(accepted, runs) << sample;
}

TEST(Fuzz, ItemFiles) {
  const Decimal capacity{100};
  for (const auto& [sample, options] : std::vector<std::pair<std::string, ItemOptions>>{
           {"10\n2.5\n1e1\n", {.capacity = capacity}},
           {"10 2.5\n7\n",
            {.format = InputFormat::kList, .capacity = capacity, .oversize = Oversize::kOwnBin}},
           {"Title\nname;kg\n\"a\nb\";1,5\nc;2\n", {.label_column = "name", .capacity = capacity}},
           {"id,size\n1,5\n2,6\n", {.column = "size", .capacity = capacity, .shuffle = 1}},
           {ToUtf16(u"\uFEFFsize\tname\n5\t\U0001F4E6\n", false), {.capacity = capacity}},
           {"{\"size\":1.5,\"id\":\"a\",\"x\":[1]}\n{\"size\":2,\"id\":7}\n",
            {.label_column = "id", .capacity = capacity}},
           {"3\n10\n4\n5\n6\n", {}},
           {"2\n10\n4 2\n5 3\n", {.shuffle = 2}},
           {"2\na\n10 2 1\n4\n5\nb\n9.5 1 1\n3\n", {.instance = "b"}}}) {
    Fuzz(sample, [&settings = options](const std::string& text) {
      return ReadItems(text, settings).status();
    });
  }
}

TEST(Fuzz, ParametersWitnessesAndCertificates) {
  const std::string parameters = ReadFile(SourcePath("tests/data/harmonic-7.tsv"));
  Fuzz(parameters, [](const std::string& text) {
    Input input(text);
    return ReadParameterFile(input, "fuzz").status();
  });
  Fuzz("x,y,w,u,v\n0,1/43,0,,\n1/3,0.4,1,1,1\n", [](const std::string& text) {
    Input input(text);
    return ReadWitnessFile(input).status();
  });
  Input input(parameters);
  const ParameterSet set = ReadParameterFile(input, "fuzz").value();
  Fuzz(
      ToJson(MakeCertificate(set, Verify(set).value())),
      [](const std::string& text) -> absl::Status {
        AHPACK_ASSIGN(const Certificate certificate, ParseCertificate(text));
        return CheckCertificate(certificate);
      },
      1000);
}

}  // namespace
}  // namespace ahpack::test
