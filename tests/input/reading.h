// Reads a text as a file of items, and shows the result as text.
#pragma once

#include "ahpack/client/input/item_file.h"
#include "ahpack/core/base/status.h"

namespace ahpack::test {

// Such as "10: 1.5 2=label".
inline absl::StatusOr<std::string> ReadItems(const std::string& text, const ItemOptions& options) {
  Input input(text);
  AHPACK_ASSIGN(ItemFile file, ItemFile::Open(input, options));
  // A few bytes of histogram can stand for a billion items.
  if (file.count() > 100'000) return absl::OutOfRangeError("too many items to show");
  std::string shown = InUnits(file.capacity(), file.places()) + ':';
  std::int64_t count = 0;
  const absl::Status status = file.Read([&](auto sizes, auto labels) {
    for (size_t i = 0; i < sizes.size(); ++i, ++count)
      shown += ' ' + InUnits(sizes[i], file.places()) + (labels.empty() ? "" : '=' + labels[i]);
    return absl::OkStatus();
  });
  if (!status.ok() || count != file.count())
    return absl::InternalError("a file that opened failed later: " + Message(status));
  return shown;
}

inline std::string ToUtf16(std::u16string_view text, bool big_endian) {
  std::string bytes;
  for (const char16_t unit : text) {
    bytes += static_cast<char>(big_endian ? unit >> 8 : unit);
    bytes += static_cast<char>(big_endian ? unit : unit >> 8);
  }
  return bytes;
}

}  // namespace ahpack::test
