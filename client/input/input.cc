#include "ahpack/client/input/input.h"

#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <filesystem>

#include "ahpack/core/base/status.h"
#include "ahpack/core/base/text.h"

namespace ahpack {
namespace {

constexpr size_t kReadBytes = 1 << 16;

int CloseFile(std::FILE* file) { return file == stdin ? 0 : std::fclose(file); }

}  // namespace

absl::Status SystemError(std::string_view what) {
  return absl::FailedPreconditionError(
      fmt::format("{}: {}", what, std::generic_category().message(errno)));
}

absl::StatusOr<Input> Input::Open(const std::string& path) {
  Input input(std::string(kReadBytes, '\0'));
  input.name_ = path == "-" ? "standard input" : Printable(path);
  input.file_ = File(path == "-" ? stdin : std::fopen(path.c_str(), "rbe"), CloseFile);
  struct stat info = {};
  if (!input.file_ || fstat(fileno(input.file_.get()), &info) != 0)
    return SystemError("cannot read " + input.name_);
  if (S_ISDIR(info.st_mode)) return Invalid("cannot read {}: it is a folder", input.name_);
  input.is_pipe_ = !S_ISREG(info.st_mode);
  if (!input.is_pipe_) input.start_ = lseek(fileno(input.file_.get()), 0, SEEK_CUR);
  input.Rewind();
  return input;
}

absl::StatusOr<std::string_view> Input::Read() {
  if (!file_) return std::string_view(buffer_).substr(std::exchange(position_, buffer_.size()));
  if (is_pipe_) AHPACK_TRY(AwaitBytes());
  const int fd = fileno(file_.get());
  const ssize_t count = is_pipe_ ? read(fd, buffer_.data(), buffer_.size())
                                 : pread(fd, buffer_.data(), buffer_.size(), position_);
  if (count < 0) return SystemError("cannot read");
  position_ += count;
  return std::string_view(buffer_.data(), count);
}

absl::Status Input::AwaitBytes() const {
  constexpr int kHookIntervalMs = 20;
  pollfd waiting{.fd = fileno(file_.get()), .events = POLLIN};
  for (int timeout = 0; poll(&waiting, 1, timeout) <= 0; timeout = kHookIntervalMs) {
    if (on_wait_) AHPACK_TRY(on_wait_());
  }
  return absl::OkStatus();
}

absl::Status Input::Spool() {
  if (!is_pipe_) return absl::OkStatus();
  std::error_code error;
  std::string path = std::filesystem::temp_directory_path(error) / "ahpack-XXXXXX";
  File copy(fdopen(mkstemp(path.data()), "w+b"), CloseFile);
  if (!copy) return SystemError("cannot make a temporary file");
  unlink(path.c_str());
  for (;;) {
    AHPACK_ASSIGN(const std::string_view bytes, Read());
    if (bytes.empty()) break;
    if (std::fwrite(bytes.data(), 1, bytes.size(), copy.get()) != bytes.size() ||
        std::fflush(copy.get()) != 0) {
      return SystemError("cannot write a temporary file");
    }
  }
  file_ = std::move(copy);
  is_pipe_ = false;
  Rewind();
  return absl::OkStatus();
}

}  // namespace ahpack
