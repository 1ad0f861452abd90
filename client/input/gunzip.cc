#include "ahpack/client/input/gunzip.h"

#define ZLIB_CONST
#include <zlib.h>

#include "ahpack/core/base/status.h"

namespace ahpack {
namespace {

void Supply(z_stream& stream, std::string_view bytes) {
  stream.next_in = reinterpret_cast<const Bytef*>(bytes.data());
  stream.avail_in = static_cast<uInt>(bytes.size());
}

void EndStream(z_stream* stream) {
  inflateEnd(stream);
  delete stream;
}

}  // namespace

absl::StatusOr<std::string_view> Gunzip::Read() {
  if (!std::exchange(started_, true)) return Start();
  return stream_ ? Inflate() : input_.Read();
}

absl::StatusOr<std::string_view> Gunzip::Start() {
  AHPACK_ASSIGN(std::string_view bytes, input_.Read());
  if (!bytes.starts_with('\x1F')) return bytes;
  opening_ = bytes;
  if (opening_.size() == 1) {
    AHPACK_ASSIGN(bytes, input_.Read());
    opening_ += bytes;
  }
  if (!opening_.starts_with("\x1F\x8B")) return opening_;
  constexpr int kGzipOnly = 16;
  stream_ = {new z_stream(), EndStream};
  if (inflateInit2(stream_.get(), MAX_WBITS + kGzipOnly) != Z_OK)
    return absl::ResourceExhaustedError("there is no memory to unpack it");
  buffer_.resize(1 << 16);
  Supply(*stream_, opening_);
  return Inflate();
}

absl::StatusOr<std::string_view> Gunzip::Inflate() {
  z_stream& stream = *stream_;
  for (;;) {
    if (stream.avail_in == 0 && !output_pending_) {
      AHPACK_ASSIGN(const std::string_view bytes, input_.Read());
      if (bytes.empty() && between_members_) return bytes;
      if (bytes.empty()) return Invalid("the gzip data is cut short");
      Supply(stream, bytes);
    }
    stream.next_out = reinterpret_cast<Bytef*>(buffer_.data());
    stream.avail_out = static_cast<uInt>(buffer_.size());
    const uInt offered = stream.avail_in;
    const int result = inflate(&stream, Z_NO_FLUSH);
    if (result != Z_OK && result != Z_STREAM_END && result != Z_BUF_ERROR)
      return Invalid("the gzip data is damaged");
    // Files that were compressed one by one may be joined.
    between_members_ = result == Z_STREAM_END;
    output_pending_ = stream.avail_out == 0 && !between_members_;
    const size_t count = buffer_.size() - stream.avail_out;
    bytes_in_ += offered - stream.avail_in;
    bytes_out_ += static_cast<std::int64_t>(count);
    if (between_members_) inflateReset(&stream);
    if (bytes_out_ > kAnyExpansionBytes && bytes_out_ > kMostExpansion * bytes_in_) {
      return Invalid("it unpacks to over {} times its size; if that is right, pipe it through zcat",
                     kMostExpansion);
    }
    if (count > 0) return std::string_view(buffer_.data(), count);
  }
}

}  // namespace ahpack
