// The bytes of an input, unpacked if it is gzip.
#pragma once

#include <memory>
#include <string>

#include "ahpack/client/input/input.h"

struct z_stream_s;  // NOLINT(readability-identifier-naming): zlib's.

namespace ahpack {

// Text that shrinks by more than this is refused, once it is longer than kAnyExpansionBytes.
inline constexpr std::int64_t kMostExpansion = 200;
inline constexpr std::int64_t kAnyExpansionBytes = 16 << 20;

class Gunzip {
 public:
  // `input` must outlive this.
  explicit Gunzip(Input& input) : input_(input) {}

  // The next bytes, valid until the next call. Empty at the end.
  absl::StatusOr<std::string_view> Read();

 private:
  absl::StatusOr<std::string_view> Start();
  absl::StatusOr<std::string_view> Inflate();

  Input& input_;
  bool started_ = false;
  std::string opening_;
  std::unique_ptr<z_stream_s, void (*)(z_stream_s*)> stream_{nullptr, nullptr};
  std::string buffer_;
  bool output_pending_ = false;
  bool between_members_ = false;
  std::int64_t bytes_in_ = 0;
  std::int64_t bytes_out_ = 0;
};

}  // namespace ahpack
