#include "ahpack/client/input/lines.h"

#include <algorithm>

#include "ahpack/core/base/status.h"
#include "ahpack/core/base/text.h"

namespace ahpack {
namespace {

constexpr size_t kLongestLine = 1 << 20;

bool IsBlank(char c) { return c == ' ' || c == '\t'; }

}  // namespace

Lines::Lines(Input& input) : input_(input) {
  if (!input.is_pipe()) input.Rewind();
}

absl::StatusOr<const Line*> Lines::Next() {
  if (ahead_.empty()) {
    AHPACK_ASSIGN(const bool found, ReadLine(current_));
    return found ? &current_ : nullptr;
  }
  current_ = std::move(ahead_.front());
  ahead_.pop_front();
  return &current_;
}

absl::StatusOr<const Line*> Lines::Peek(size_t skip) {
  while (ahead_.size() <= skip) {
    Line line;
    AHPACK_ASSIGN(const bool found, ReadLine(line));
    if (!found) return nullptr;
    ahead_.push_back(std::move(line));
  }
  return &ahead_[skip];
}

absl::StatusOr<bool> Lines::ReadLine(Line& line) {
  for (size_t end = start_;;) {
    if (start_ < text_.size() && std::exchange(after_return_, false) && text_[start_] == '\n')
      end = ++start_;
    while (end < text_.size() && text_[end] != '\n' && text_[end] != '\r') ++end;
    if (end - start_ > kLongestLine) return AtLine(count_ + 1, Invalid("it is longer than 1 MiB"));
    if (end < text_.size() || (ended_ && end > start_)) {
      line.text.assign(text_, start_, end - start_);
      line.number = ++count_;
      after_return_ = text_[end] == '\r';
      start_ = std::min(end + 1, text_.size());
      AHPACK_TRY(AtLine(count_, Clean(line.text)));
      return true;
    }
    if (ended_) return false;
    text_.erase(0, start_);
    end -= std::exchange(start_, 0);
    AHPACK_ASSIGN(const std::string_view bytes, input_.Read());
    ended_ = bytes.empty();
    AHPACK_TRY(decoder_.Decode(bytes, text_));
  }
}

absl::Status Lines::Clean(std::string& text) {
  if (text == "\x1A") text.clear();  // The end mark of DOS.
  if (std::ranges::all_of(text, [](char c) { return static_cast<signed char>(c) > 0; }))
    return absl::OkStatus();
  if (text.find('\0') != std::string::npos)
    return Invalid("it holds a zero byte, so this is not text in UTF-8 or UTF-16");
  // On any line, since files get joined.
  text = std::string(WithoutByteOrderMark(text));
  if (IsUtf8(text)) return absl::OkStatus();
  Note("text that is not UTF-8 is read as Windows-1252");
  AHPACK_ASSIGN(text, FromWindows1252(text));
  return absl::OkStatus();
}

void Lines::Note(const std::string& note) {
  if (std::ranges::find(notes_, note) == notes_.end()) notes_.push_back(note);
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
