#include "ahpack/client/input/decoder.h"

#include <iconv.h>

#include "ahpack/core/base/status.h"

namespace ahpack {
namespace {

// Moves all but an unfinished last character from `bytes` to `text`.
absl::Status Convert(const char* encoding, std::string& bytes, std::string& text) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1)
    return Invalid("this system cannot read {}; save the file as UTF-8", encoding);
  char* in = bytes.data();
  size_t in_left = bytes.size();
  size_t out_left = 3 * bytes.size();
  text.resize(text.size() + out_left);
  char* out = text.data() + text.size() - out_left;
  const bool broken = iconv(converter, &in, &in_left, &out, &out_left) == static_cast<size_t>(-1) &&
                      errno != EINVAL;
  iconv_close(converter);
  text.resize(text.size() - out_left);
  bytes.erase(0, bytes.size() - in_left);
  return broken ? Invalid("the text is neither UTF-8 nor {}; save it as UTF-8", encoding)
                : absl::OkStatus();
}

}  // namespace

absl::Status Utf16Decoder::Detect() {
  if (pending_.starts_with("\x1F\x8B") || pending_.starts_with("PK\x03\x04"))
    return Invalid("this is an archive or a workbook; unpack it, or save it as CSV");
  if (pending_.starts_with("\xFE\xFF") || pending_[0] == '\0') {
    encoding_ = Encoding::kBigEndian;
  } else if (pending_.starts_with("\xFF\xFE") || (pending_.size() > 1 && pending_[1] == '\0')) {
    encoding_ = Encoding::kLittleEndian;
  } else {
    encoding_ = Encoding::kBytes;
  }
  return absl::OkStatus();
}

absl::Status Utf16Decoder::Decode(std::string_view bytes, std::string& text) {
  pending_ += bytes;
  if (pending_.empty()) return absl::OkStatus();
  if (encoding_ == Encoding::kUnknown) {
    if (pending_.size() < 2 && !bytes.empty()) return absl::OkStatus();
    AHPACK_TRY(Detect());
  }
  if (encoding_ == Encoding::kBytes) {
    text += pending_;
    pending_.clear();
    return absl::OkStatus();
  }
  if (bytes.empty()) return Invalid("the UTF-16 text ends in the middle of a character");
  return Convert(encoding_ == Encoding::kBigEndian ? "UTF-16BE" : "UTF-16LE", pending_, text);
}

absl::StatusOr<std::string> FromWindows1252(std::string text) {
  std::string result;
  AHPACK_TRY(Convert("Windows-1252", text, result));
  return result;
}

}  // namespace ahpack
