#include "ahpack/client/input/benchmark_files.h"

#include "ahpack/client/input/names.h"
#include "ahpack/core/base/status.h"
#include "ahpack/core/base/text.h"

namespace ahpack {
namespace {

constexpr size_t kMostInstances = 100'000;
constexpr size_t kLongestName = 256;

class WordReader {
 public:
  explicit WordReader(Pass& pass) : pass_(pass) {}

  // Empty at the end.
  absl::StatusOr<std::string_view> Next() {
    while (next_ == words_.size()) {
      AHPACK_ASSIGN(const Line* line, pass_.lines.Next());
      if (line == nullptr) return std::string_view();
      words_ = Words(IsBlankOrComment(line->text) ? std::string_view() : line->text);
      next_ = 0;
      line_ = line->number;
    }
    return words_[next_++];
  }

  void SkipRestOfLine() { next_ = words_.size(); }

  absl::StatusOr<Decimal> Number(const char* what) {
    AHPACK_ASSIGN(const std::string_view word, Next());
    if (word.empty()) return Invalid("the input ends where {} should be", what);
    absl::StatusOr<Decimal> number = pass_.numbers.Read(word);
    AHPACK_TRY(AtLine(line_, Annotate(number.status(), what)));
    return number;
  }

  absl::StatusOr<std::int64_t> Count() {
    AHPACK_ASSIGN(const Decimal count, Number("a count"));
    if (count.places == 0) return count.units;
    return AtLine(line_, Invalid("the count {} is not a whole number", count.ToString()));
  }

  // Emits up to `most` sizes, and returns how many.
  absl::StatusOr<std::int64_t> EmitSizes(std::int64_t most = INT64_MAX) {
    for (std::int64_t count = 0; count < most; ++count) {
      AHPACK_ASSIGN(const std::string_view word, Next());
      if (word.empty()) return count;
      AHPACK_TRY(pass_.Emit(word, {.line = line_}));
    }
    return most;
  }

 private:
  Pass& pass_;
  std::vector<std::string_view> words_;
  size_t next_ = 0;
  std::int64_t line_ = 0;
};

absl::Status ReadInstance(Pass& pass, WordReader& words, bool wanted) {
  AHPACK_ASSIGN(const Decimal capacity, words.Number("a capacity"));
  AHPACK_ASSIGN(const std::int64_t count, words.Count());
  words.SkipRestOfLine();
  if (wanted) {
    pass.capacity = capacity;
    AHPACK_ASSIGN(const std::int64_t found, words.EmitSizes(count));
    return CheckStatedCount("sizes", count, found);
  }
  for (std::int64_t i = 0; i < count; ++i) AHPACK_TRY(words.Number("a size").status());
  return absl::OkStatus();
}

}  // namespace

absl::Status ReadList(Pass& pass) { return WordReader(pass).EmitSizes().status(); }

absl::Status ReadCounted(Pass& pass) {
  WordReader words(pass);
  AHPACK_ASSIGN(const std::int64_t count, words.Count());
  AHPACK_ASSIGN(pass.capacity, words.Number("a capacity"));
  AHPACK_ASSIGN(const std::int64_t found, words.EmitSizes());
  return CheckStatedCount("sizes", count, found);
}

absl::Status ReadOrLibrary(Pass& pass) {
  const std::string& wanted_name = pass.options.instance;
  WordReader words(pass);
  AHPACK_ASSIGN(const std::int64_t count, words.Count());
  for (;;) {
    AHPACK_ASSIGN(const std::string_view word, words.Next());
    if (word.empty()) break;
    const std::string name(word);
    words.SkipRestOfLine();
    if (pass.instances.size() == kMostInstances || name.size() > kLongestName)
      return Invalid("it has over {} instances, or a name of over {} bytes", kMostInstances,
                     kLongestName);
    pass.instances.push_back(name);
    const bool wanted = !pass.capacity && (wanted_name.empty() || SameName(wanted_name, name) ||
                                           wanted_name == std::to_string(pass.instances.size()));
    AHPACK_TRY(Annotate(ReadInstance(pass, words, wanted), "instance " + Quote(name)));
  }
  AHPACK_TRY(CheckStatedCount("instances", count, std::ssize(pass.instances)));
  if (pass.capacity) return absl::OkStatus();
  return Invalid("there is no instance {}; the file has {}", Quote(wanted_name),
                 pass.instances.empty() ? "none" : QuoteAll(pass.instances));
}

absl::StatusOr<std::int64_t> ReadHistogramHead(Pass& pass) {
  WordReader words(pass);
  AHPACK_ASSIGN(const std::int64_t rows, words.Count());
  AHPACK_ASSIGN(pass.capacity, words.Number("a capacity"));
  return rows;
}

absl::Status CheckStatedCount(const char* things, std::int64_t stated, std::int64_t found) {
  if (stated == found) return absl::OkStatus();
  return Invalid("the count says {} {}, and there are {}", stated, things, found);
}

}  // namespace ahpack
