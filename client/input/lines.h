// An input as lines of UTF-8, whatever its encoding and line ends.
#pragma once

#include <deque>
#include <vector>

#include "ahpack/client/input/text_reader.h"

namespace ahpack {

struct Line {
  std::string text;
  std::int64_t number = 0;  // From 1.
  // A line above 1 MiB comes in pieces. This is set on all but the last.
  bool goes_on = false;
  // The end of the line before.
  const char* after = "\n";
  // A byte-order mark or DOS's end mark that stood before `text`. In a label it is no mark.
  std::string_view mark;
};

struct LineRules {
  enum class End : std::uint8_t { kAny, kLineFeed, kZero };
  // When a line that is not UTF-8 may be taken for Windows-1252.
  enum class Guess : std::uint8_t { kAlways, kIfWestern, kNever };

  End end = End::kAny;
  Guess guess = Guess::kAlways;
};

// Never waits on a pipe for more than the line that was asked for. An error is final.
class Lines {
 public:
  // Starts at the beginning of a file. `input` must outlive this.
  explicit Lines(Input& input, const std::string& encoding = "");

  // These three are for use before the first call to Next.
  // The text that has been read, which holds at least one line end unless there is none.
  absl::StatusOr<std::string_view> Opening();
  // Null at the end, and beyond the first 8 MiB. Valid until Follow or Next.
  absl::StatusOr<const Line*> Peek(size_t index);
  // Divides the text again from its start.
  void Follow(LineRules rules);

  // Null at the end. Valid until the next call.
  absl::StatusOr<const Line*> Next();

  bool is_pipe() const { return is_pipe_; }
  bool guessed_encoding() const { return guessed_encoding_; }

 private:
  absl::Status ReadMore();
  size_t FindEnd(size_t from) const;
  absl::StatusOr<bool> ReadLine(Line& line);
  absl::Status Clean(Line& line);

  TextReader reader_;
  bool is_pipe_;
  LineRules rules_;
  std::string text_;
  size_t start_ = 0;  // Of the next line in `text_`.
  bool peeking_ = true;
  bool after_return_ = false;
  bool ended_ = false;
  bool guessed_encoding_ = false;
  absl::Status read_error_;
  absl::Status line_error_;
  std::int64_t count_ = 0;
  Line current_;
  std::deque<Line> ahead_;
};

// Goes through lines with Next; or, from an index, with Peek. So one reader serves both to sample
// an input and to read it.
class LineCursor {
 public:
  explicit LineCursor(Lines& lines, std::optional<size_t> peek_from = std::nullopt)
      : lines_(&lines), index_(peek_from) {}

  absl::StatusOr<const Line*> NextPiece() {
    return index_ ? lines_->Peek((*index_)++) : lines_->Next();
  }
  // Refuses a line that comes in pieces.
  absl::StatusOr<const Line*> Next();

 private:
  Lines* lines_;
  std::optional<size_t> index_;
};

// Peeks at up to `count` lines that are not blank or comments.
absl::StatusOr<std::vector<const Line*>> FirstLines(Lines& lines, size_t count, size_t from = 0);

// `status` with the line's number before its message.
absl::Status AtLine(std::int64_t number, const absl::Status& status);

inline bool IsBlank(char c) { return c == ' ' || c == '\t'; }

// Without spaces, tabs and no-break spaces at either end.
std::string_view Trim(std::string_view text);

// The parts between spaces and tabs.
std::vector<std::string_view> Words(std::string_view text);

// A comment starts with "# ". The space tells it from a spreadsheet's #N/A.
bool IsBlankOrComment(std::string_view text);

}  // namespace ahpack
