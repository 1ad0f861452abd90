// An input as lines of UTF-8, whatever its encoding and line ends.
#pragma once

#include <deque>
#include <vector>

#include "ahpack/client/input/decoder.h"
#include "ahpack/client/input/input.h"

namespace ahpack {

struct Line {
  std::string text;
  std::int64_t number = 0;  // From 1.
};

// Never waits on a pipe for more than the line that was asked for.
class Lines {
 public:
  // Starts at the beginning of a file. `input` must outlive this.
  explicit Lines(Input& input);

  // Null at the end. Valid until the next call.
  absl::StatusOr<const Line*> Next();
  // The line that Next would return after `skip` others, or null. Valid until Next returns it.
  absl::StatusOr<const Line*> Peek(size_t skip);

  bool is_pipe() const { return input_.is_pipe(); }

  // Records a choice that the user should hear of.
  void Note(const std::string& note);
  const std::vector<std::string>& notes() const { return notes_; }

 private:
  absl::StatusOr<bool> ReadLine(Line& line);
  absl::Status Clean(std::string& text);

  Input& input_;
  Utf16Decoder decoder_;
  std::string text_;
  size_t start_ = 0;  // Of the next line in `text_`.
  bool after_return_ = false;
  bool ended_ = false;
  std::int64_t count_ = 0;
  Line current_;
  std::deque<Line> ahead_;
  std::vector<std::string> notes_;
};

// `status` with the line's number before its message.
absl::Status AtLine(std::int64_t number, const absl::Status& status);

// Without spaces, tabs and no-break spaces at either end.
std::string_view Trim(std::string_view text);

// The parts between spaces and tabs.
std::vector<std::string_view> Words(std::string_view text);

// A comment starts with "# ". The space tells it from a spreadsheet's #N/A.
bool IsBlankOrComment(std::string_view text);

}  // namespace ahpack
