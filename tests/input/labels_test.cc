// Random labels, written as real programs write them, come back byte for byte.
#include <absl/strings/str_replace.h>

#include "ahpack/core/base/text.h"
#include "ahpack/tests/input/gzip.h"
#include "ahpack/tests/input/reading.h"
#include "ahpack/tests/support/check.h"
#include "ahpack/tests/support/inputs.h"

namespace ahpack::test {
namespace {

std::string AnyLabel(Random& random, std::string_view forbidden) {
  static const std::vector<std::string> kPieces = {
      "a",  "b.txt", "my",     "7",      "2021", "1.5", " ", " ",   "\t", "\"",
      "\"", "'",     ",",      ";",      "|",    "#",   "=", "\\",  "/",  "\n",
      "\r", "é",     "\u00A0", "\uFEFF", "📦",   "{",   "[", "\x1A"};
  std::string label;
  for (auto count = random.Between(1, 6); count > 0 || label.empty(); --count) {
    const std::string piece = random.Pick(kPieces);
    if (piece.find_first_of(forbidden) == piece.npos) label += piece;
  }
  return label;
}

// Only where it must, as Python's csv module does.
template <char kDelimiter>
std::string CsvCell(std::string_view label) {
  if (label.find_first_of(std::string{kDelimiter, '"', '\r', '\n'}) == label.npos)
    return std::string(label);
  return '"' + absl::StrReplaceAll(std::string(label), {{"\"", "\"\""}}) + '"';
}

std::string Bare(std::string_view label) { return std::string(label); }

struct LabelForm {
  // In `row`, $ stands for the size and @ for the label.
  std::string head, row, between, tail;
  std::string (*write)(std::string_view);
  // What no label can hold in this form.
  std::string forbidden;
  ItemOptions options;
};

// The share of the texts that were refused, or noted as having another reading. The others must be
// right.
double CheckLabels(LabelForm form) {
  constexpr int kRuns = 600;
  form.options.capacity = kLarge;
  Random random(form.row.size());
  int refused = 0;
  int wrong = 0;
  for (int run = 0; run < kRuns && wrong < 3; ++run) {
    std::string text = form.head;
    std::string expected = "5000:";
    for (auto rows = random.Between(1, 5); rows > 0; --rows) {
      const std::string size = std::to_string(random.Between(1, 5000));
      const std::string label = AnyLabel(random, form.forbidden);
      text += absl::StrReplaceAll(form.row, {{"$", size}, {"@", form.write(label)}}) +
              (rows > 1 ? form.between : form.tail);
      expected += fmt::format(" {}={}", size, label);
    }
    const bool piped = random.OneIn(2);
    const std::string bytes = random.OneIn(8) ? Gzip(text) : text;
    std::string notes;
    const auto result =
        piped ? ReadPiped(bytes, form.options, &notes) : ReadItems(bytes, form.options, &notes);
    if (result.value_or("") == expected) continue;
    // Names that all start with blanks, or mostly hold tabs, are also a padded or a wider table.
    if (absl::IsInvalidArgument(result.status()) || notes.find("as padding") != notes.npos ||
        notes.find(", as column") != notes.npos) {
      ++refused;
      continue;
    }
    ++wrong;
    ADD_FAILURE() << (piped ? "piped " : "") << Printable(text) << "\ngave "
                  << Printable(result.value_or(Message(result.status())));
  }
  return static_cast<double>(refused) / kRuns;
}

TEST(Labels, ComeBackFromEveryFormThatIsDeclared) {
  const ItemOptions names{.column = "size", .label_column = "name"};
  const ItemOptions table{.format = InputFormat::kTable, .label_column = "name"};
  const ItemOptions listing{.format = InputFormat::kListing};
  const std::string zero(1, '\0');
  for (const LabelForm& form : std::vector<LabelForm>{
           {"name,size\r\n", "@,$\r\n", "", "", CsvCell<','>, "", table},
           {"size;name\n", "$;@\n", "", "", CsvCell<';'>, "", table},
           {"name\tsize\n", "@\t$\n", "", "", CsvCell<'\t'>, "", table},
           {"", "$\t@\n", "", "", Bare, "\n\r", listing},
           {"", "$ @\n", "", "", Bare, "\n\r", listing},
           {"", "$ @" + zero, "", "", Bare, "", listing},
           {"", "{\"name\": @, \"size\": $}\n", "", "", JsonString, "", names},
           {"[", R"({"size":$,"name":@})", ",", "]", JsonString, "", names},
           {"{\n", "  @: $", ",\n", "\n}\n", JsonString, "", {.format = InputFormat::kJson}}}) {
    EXPECT_EQ(CheckLabels(form), 0) << Printable(form.row);
  }
}

TEST(Labels, ComeBackOrAreRefusedWhereTheFormIsDetected) {
  const ItemOptions both{.column = "1", .label_column = "2"};
  const std::string zero(1, '\0');
  for (const LabelForm& form : std::vector<LabelForm>{
           {"", "$\t@\n", "", "", Bare, "\n\r", both},
           {"", "$ @\n", "", "", Bare, "\n\r", both},
           {"", "$\t@" + zero, "", "", Bare, "", {}},
           {"", "$,@\r\n", "", "", CsvCell<','>, "", both},
           {"name,size\r\n", "@,$\r\n", "", "", CsvCell<','>, "", {.label_column = "name"}},
           {"total 8\n",
            "-rw-r--r-- 1 u u $ Mar  1 10:15 @\n",
            "",
            "",
            Bare,
            "\n\r",
            {.column = "5", .label_column = "9"}}}) {
    EXPECT_LT(CheckLabels(form), 0.25) << Printable(form.row);
  }
}

}  // namespace
}  // namespace ahpack::test
