// The bytes of a file, a pipe or a string.
#pragma once

#include <absl/status/statusor.h>

#include <cstdio>
#include <functional>
#include <memory>
#include <string>
#include <string_view>

namespace ahpack {

class Input {
 public:
  // "-" is standard input.
  static absl::StatusOr<Input> Open(const std::string& path);
  explicit Input(std::string text) : buffer_(std::move(text)) {}

  // The next bytes, valid until the next call. Empty at the end.
  absl::StatusOr<std::string_view> Read();

  // A pipe can be read only once, and its next bytes may be long in coming.
  bool is_pipe() const { return is_pipe_; }
  // Reads a pipe to its end into a temporary file, which takes its place.
  absl::Status Spool();
  // Not for a pipe.
  void Rewind() { position_ = start_; }
  // Runs before Read waits on a pipe, and every 20 ms while it does. An error ends the wait.
  void OnWait(std::function<absl::Status()> hook) { on_wait_ = std::move(hook); }

  // For messages.
  const std::string& name() const { return name_; }

 private:
  using File = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;

  absl::Status AwaitBytes() const;

  std::string name_ = "input";
  File file_{nullptr, nullptr};
  std::string buffer_;
  bool is_pipe_ = false;
  std::int64_t start_ = 0;
  std::int64_t position_ = 0;
  std::function<absl::Status()> on_wait_;
};

// An error with the text of errno.
absl::Status SystemError(std::string_view what);

}  // namespace ahpack
