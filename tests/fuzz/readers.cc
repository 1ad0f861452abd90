// Any bytes as a file or a pipe of items, parameters or witnesses. The last five choose the flags.
#include <cstdlib>

#include "ahpack/client/input/analysis_files.h"
#include "ahpack/core/base/text.h"
#include "ahpack/tests/input/reading.h"

namespace ahpack::test {
namespace {

// Each choice takes a digit of one number.
class Choices {
 public:
  explicit Choices(std::string_view bytes) {
    for (const unsigned char byte : bytes) left_ = left_ << 8 | byte;
  }

  template <class T>
  T From(std::initializer_list<T> values) {
    return values.begin()[std::exchange(left_, left_ / values.size()) % values.size()];
  }
  bool Flip() { return From({false, true}); }

 private:
  std::uint64_t left_ = 0;
};

ItemOptions AnyOptions(Choices& choices) {
  using enum InputFormat;
  ItemOptions options{
      .format = choices.From({kAuto, kAuto, kAuto, kAuto, kAuto, kList, kTable, kListing,
                              kJsonLines, kJson, kCounted, kHistogram, kOrLibrary}),
      .column = choices.From({"", "", "", "1", "2", "5", "size", "usage.tokens"}),
      .label_column = choices.From({"", "", "", "1", "2", "9", "name"}),
      .count_column = choices.From({"", "", "", "", "3", "qty"}),
      .encoding = choices.From({"", "", "", "", "", "shift-jis"}),
      .header = choices.From<std::optional<bool>>({{}, {}, {}, true, false}),
      .decimal_mark = choices.From(
          {DecimalMark::kUnknown, DecimalMark::kUnknown, DecimalMark::kPoint, DecimalMark::kComma}),
      .capacity = choices.From<std::optional<Decimal>>({kLarge, kLarge, Decimal{25, 1}, {}}),
      .round_up = choices.Flip(),
      .kerf = {choices.From({0, 1})},
      .oversize =
          choices.From({Oversize::kReject, Oversize::kOwnBin, Oversize::kSkip, Oversize::kSplit}),
      .shuffle = choices.From<std::optional<std::uint64_t>>({{}, {}, {}, 1}),
      .max_label_bytes = 4096,
      .wants_labels = choices.Flip(),
      .any_instance = true};
  options.sort = !options.shuffle && choices.From({false, false, true});
  return options;
}

void Require(bool holds, const std::string& text) {
  if (holds) return;
  fmt::print(stderr, "a wrong answer: {}\n", Printable(text));
  std::abort();
}

absl::Status ReadAnyhow(const std::string& text, Choices choices) {
  constexpr size_t kPipeBytes = 1 << 16;
  Input input(text);
  const char kind = choices.From({'f', 'f', 'f', 'f', 'p', 'p', 's', 'w'});
  if (kind == 's') return ReadParameterFile(input, "fuzz").status();
  if (kind == 'w') return ReadWitnessFile(input).status();
  const ItemOptions options = AnyOptions(choices);
  const absl::StatusOr<std::string> items = kind == 'p' && text.size() <= kPipeBytes
                                                ? ReadPiped(text, options)
                                                : ReadItems(input, options);
  if (items.ok()) Require(IsUtf8(*items), *items);
  return items.status();
}

}  // namespace
}  // namespace ahpack::test

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, size_t size) {
  const std::string_view bytes(reinterpret_cast<const char*>(data), size);
  const size_t end = size - std::min<size_t>(size, 5);
  const absl::Status status = ahpack::test::ReadAnyhow(std::string(bytes.substr(0, end)),
                                                       ahpack::test::Choices(bytes.substr(end)));
  // A refusal must be safe to print.
  const std::string message = ahpack::Message(status);
  ahpack::test::Require(!absl::IsInternal(status) && ahpack::Printable(message) == message,
                        message);
  return 0;
}
