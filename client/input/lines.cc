#include "ahpack/client/input/lines.h"

#include <algorithm>

#include "ahpack/core/base/status.h"
#include "ahpack/core/base/text.h"

namespace ahpack {
namespace {

constexpr size_t kLongestLine = 1 << 20;
constexpr size_t kMostPeekedBytes = 8 << 20;
constexpr size_t kMostPeekedLines = 100'000;

// Western text has accents here and there. Whole words of them are another alphabet, and a
// character in UTF-8 shows that the rest is damage.
bool LooksWestern(std::string_view bytes) {
  for (size_t at = 0; at < bytes.size(); ++at) {
    if (static_cast<signed char>(bytes[at]) < 0 &&
        (IsUtf8(bytes.substr(at, 2)) || IsUtf8(bytes.substr(at, 3))))
      return false;
  }
  constexpr int kLongestRun = 3;
  int run = 0;
  return std::ranges::none_of(bytes, [&](char c) {
    run = static_cast<signed char>(c) < 0 ? run + 1 : 0;
    return run > kLongestRun;
  });
}

Input& Rewound(Input& input) {
  if (!input.is_pipe()) input.Rewind();
  return input;
}

}  // namespace

Lines::Lines(Input& input, const std::string& encoding)
    : reader_(Rewound(input), encoding), is_pipe_(input.is_pipe()) {}

absl::StatusOr<std::string_view> Lines::Opening() {
  constexpr std::string_view kEnds("\n\r\0", 3);
  for (size_t seen = 0; !ended_ && seen <= kLongestLine;) {
    if (text_.find_first_of(kEnds, seen) != std::string::npos) break;
    seen = text_.size();
    AHPACK_TRY(ReadMore());
  }
  return WithoutByteOrderMark(text_);
}

absl::StatusOr<const Line*> Lines::Peek(size_t index) {
  while (ahead_.size() <= index) {
    if (start_ > kMostPeekedBytes || ahead_.size() == kMostPeekedLines) return nullptr;
    Line line;
    AHPACK_ASSIGN(const bool found, ReadLine(line));
    if (!found) return nullptr;
    ahead_.push_back(std::move(line));
  }
  return &ahead_[index];
}

void Lines::Follow(LineRules rules) {
  rules_ = rules;
  ahead_.clear();
  start_ = 0;
  count_ = 0;
  after_return_ = false;
  line_error_ = absl::OkStatus();
}

absl::StatusOr<const Line*> Lines::Next() {
  if (std::exchange(peeking_, false)) Follow(rules_);
  AHPACK_ASSIGN(const bool found, ReadLine(current_));
  return found ? &current_ : nullptr;
}

absl::Status Lines::ReadMore() {
  AHPACK_TRY(read_error_);
  const absl::StatusOr<bool> more = reader_.ReadMore(text_);
  ended_ = more.ok() && !*more;
  return read_error_ = more.status();
}

size_t Lines::FindEnd(size_t from) const {
  if (rules_.end != LineRules::End::kAny) {
    const char end = rules_.end == LineRules::End::kZero ? '\0' : '\n';
    return std::min(text_.find(end, from), text_.size());
  }
  while (from < text_.size() && text_[from] != '\n' && text_[from] != '\r') ++from;
  return from;
}

absl::StatusOr<bool> Lines::ReadLine(Line& line) {
  if (!line_error_.ok()) return line_error_;
  size_t end = start_;
  line.after = after_return_ ? "\r" : "\n";
  for (;;) {
    if (start_ < text_.size() && std::exchange(after_return_, false) && text_[start_] == '\n') {
      line.after = "\r\n";
      end = ++start_;
    }
    end = FindEnd(end);
    if (end < text_.size() || end - start_ > kLongestLine || ended_) break;
    if (!peeking_) {
      text_.erase(0, start_);
      end -= std::exchange(start_, 0);
    }
    AHPACK_TRY(ReadMore());
  }
  if (start_ == text_.size()) return false;
  line.number = count_ + 1;
  line.goes_on = end - start_ > kLongestLine;
  if (line.goes_on) {
    // Between two characters.
    end = start_ + kLongestLine;
    for (int back = 0; back < 3 && (text_[end] & 0xC0) == 0x80; ++back) --end;
  } else {
    ++count_;
    after_return_ = text_[end] == '\r';
  }
  line.text.assign(text_, start_, end - start_);
  start_ = line.goes_on ? end : std::min(end + 1, text_.size());
  if (const absl::Status status = Clean(line); !status.ok())
    return line_error_ = AtLine(line.number, status);
  return true;
}

absl::Status Lines::Clean(Line& line) {
  constexpr std::string_view kEndMark = "\x1A";
  constexpr std::string_view kByteOrderMark = "\uFEFF";
  std::string& text = line.text;
  // On any line, since files get joined.
  line.mark = text == kEndMark ? kEndMark : text.starts_with(kByteOrderMark) ? kByteOrderMark : "";
  text.erase(0, line.mark.size());
  if (std::ranges::all_of(text, [](char c) { return static_cast<signed char>(c) > 0; }))
    return absl::OkStatus();
  if (text.find('\0') != std::string::npos) {
    return Invalid(
        "it holds a zero byte, so this is not text in UTF-8 or UTF-16; for records that end with "
        "one, give --input-format listing");
  }
  if (IsUtf8(text)) return absl::OkStatus();
  if (rules_.guess == LineRules::Guess::kNever ||
      (rules_.guess == LineRules::Guess::kIfWestern && !LooksWestern(text))) {
    return Invalid("{} is not UTF-8, as a label must be; name its code page with --encoding",
                   Quote(text));
  }
  guessed_encoding_ = true;
  AHPACK_ASSIGN(Converter converter, Converter::Open("Windows-1252"));
  return converter.Convert(std::exchange(text, {}), text);
}

absl::StatusOr<const Line*> LineCursor::Next() {
  absl::StatusOr<const Line*> line = NextPiece();
  if (!line.ok() || *line == nullptr || !(*line)->goes_on) return line;
  return AtLine((*line)->number, Invalid("it is longer than 1 MiB"));
}

absl::StatusOr<std::vector<const Line*>> FirstLines(Lines& lines, size_t count, size_t from) {
  std::vector<const Line*> first;
  for (LineCursor cursor(lines, from); first.size() < count;) {
    AHPACK_ASSIGN(const Line* line, cursor.Next());
    if (line == nullptr) break;
    if (!IsBlankOrComment(line->text)) first.push_back(line);
  }
  return first;
}

absl::Status AtLine(std::int64_t number, const absl::Status& status) {
  return status.ok() ? status : Annotate(status, fmt::format("line {}", number));
}

std::string_view Trim(std::string_view text) {
  constexpr std::string_view kNoBreakSpace = "\xC2\xA0";
  while (!text.empty() && (IsBlank(text.front()) || text.starts_with(kNoBreakSpace)))
    text.remove_prefix(IsBlank(text.front()) ? 1 : kNoBreakSpace.size());
  while (!text.empty() && (IsBlank(text.back()) || text.ends_with(kNoBreakSpace)))
    text.remove_suffix(IsBlank(text.back()) ? 1 : kNoBreakSpace.size());
  return text;
}

std::vector<std::string_view> Words(std::string_view text) {
  std::vector<std::string_view> words;
  for (text = Trim(text); !text.empty(); text = Trim(text.substr(words.back().size())))
    words.push_back(text.substr(0, text.find_first_of(" \t")));
  return words;
}

bool IsBlankOrComment(std::string_view text) {
  text = Trim(text);
  return text.empty() || text == "#" || text.starts_with("# ");
}

}  // namespace ahpack
