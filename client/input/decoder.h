// Turns the encodings that people save text in into UTF-8.
#pragma once

#include <absl/status/statusor.h>

#include <cstdint>
#include <string>
#include <string_view>

namespace ahpack {

// Detects UTF-16 by its first two bytes, and passes any other text through.
class Utf16Decoder {
 public:
  // Appends what is complete to `text`. Empty `bytes` mean the end of the input.
  absl::Status Decode(std::string_view bytes, std::string& text);

 private:
  enum class Encoding : std::uint8_t { kUnknown, kBytes, kLittleEndian, kBigEndian };

  absl::Status Detect();

  Encoding encoding_ = Encoding::kUnknown;
  std::string pending_;
};

absl::StatusOr<std::string> FromWindows1252(std::string text);

}  // namespace ahpack
