#include "ahpack/client/input/text_reader.h"

#include <absl/strings/str_replace.h>
#include <iconv.h>

#include <array>

#include "ahpack/client/input/options.h"
#include "ahpack/core/base/status.h"
#include "ahpack/core/base/text.h"

namespace ahpack {
namespace {

// gzip inside gzip, zip and workbooks, zstd, xz, bzip2, Parquet.
constexpr std::array<std::string_view, 6> kArchiveMarks = {
    "\x1F\x8B", "PK\x03\x04", "\x28\xB5\x2F\xFD", "\xFD\x37zXZ", "BZh91AY&SY", "PAR1\x15"};

// Empty unless the text is UTF-16.
std::string DetectEncoding(std::string_view opening) {
  if (opening.starts_with("\xFE\xFF") || opening.starts_with('\0')) return "UTF-16BE";
  if (opening.starts_with("\xFF\xFE") || (opening.size() > 1 && opening[1] == '\0'))
    return "UTF-16LE";
  return "";
}

}  // namespace

Converter::Converter(std::string encoding, void* handle)
    : encoding_(std::move(encoding)), handle_(handle, iconv_close) {}

absl::StatusOr<Converter> Converter::Open(const std::string& encoding) {
  // A slash would start one of iconv's options, which drop or replace characters.
  if (encoding.find('/') == std::string::npos) {
    for (const std::string& name : {encoding, absl::StrReplaceAll(encoding, {{"-", ""}})}) {
      iconv_t handle = iconv_open("UTF-8", name.c_str());
      if (reinterpret_cast<std::intptr_t>(handle) != -1) return Converter(encoding, handle);
    }
  }
  return Error(absl::StatusCode::kInvalidArgument, kUsageReason,
               "this system knows no encoding {}; `iconv -l` lists the names for --encoding",
               Quote(encoding));
}

absl::Status Converter::Convert(std::string_view bytes, std::string& text) {
  if (bytes.empty() && !pending_.empty())
    return Invalid("the {} text ends in the middle of a character", Printable(encoding_));
  pending_ += bytes;
  char* in = pending_.data();
  size_t in_left = pending_.size();
  int error = E2BIG;
  while (error == E2BIG) {
    std::array<char, 4096> buffer;
    char* out = buffer.data();
    size_t out_left = buffer.size();
    const size_t result =
        iconv(handle_.get(), bytes.empty() ? nullptr : &in, &in_left, &out, &out_left);
    error = result == static_cast<size_t>(-1) ? errno : 0;
    text.append(buffer.data(), out);
  }
  pending_.erase(0, pending_.size() - in_left);
  if (error == 0 || error == EINVAL) return absl::OkStatus();
  return Invalid("the text is not {}; name its encoding with --encoding", Printable(encoding_));
}

absl::StatusOr<bool> TextReader::ReadMore(std::string& text) {
  if (!std::exchange(started_, true)) return Start(text);
  AHPACK_ASSIGN(const std::string_view bytes, bytes_.Read());
  return Append(bytes, text);
}

absl::StatusOr<bool> TextReader::Start(std::string& text) {
  std::string opening;
  while (opening.size() < 2) {
    AHPACK_ASSIGN(const std::string_view bytes, bytes_.Read());
    if (bytes.empty()) break;
    opening += bytes;
  }
  for (const std::string_view mark : kArchiveMarks) {
    if (opening.starts_with(mark))
      return Invalid("this is an archive or a workbook; unpack it, or save it as CSV");
  }
  if (encoding_.empty()) encoding_ = DetectEncoding(opening);
  if (!encoding_.empty()) {
    AHPACK_ASSIGN(converter_, Converter::Open(encoding_));
  }
  return Append(opening, text);
}

absl::StatusOr<bool> TextReader::Append(std::string_view bytes, std::string& text) {
  if (converter_) {
    AHPACK_TRY(converter_->Convert(bytes, text));
  } else {
    text += bytes;
  }
  return !bytes.empty();
}

}  // namespace ahpack
