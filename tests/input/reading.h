// Reads a text as a file of items, and shows the result as text.
#pragma once

#include <unistd.h>

#include <array>

#include "ahpack/client/input/item_file.h"
#include "ahpack/core/base/status.h"

namespace ahpack::test {

inline constexpr Decimal kLarge{5000};

// Such as "10: 1.5 2=label". With `notes`, also what the user would be told.
inline absl::StatusOr<std::string> ReadItems(Input& input, const ItemOptions& options,
                                             std::string* notes = nullptr) {
  // A few bytes of histogram can stand for a billion items.
  constexpr std::int64_t kMostShown = 100'000;
  absl::Status too_many = absl::OutOfRangeError("too many items to show");
  AHPACK_ASSIGN(ItemFile file, ItemFile::Open(input, options));
  if (file.count() > kMostShown) return too_many;
  std::string shown = InUnits(file.capacity(), file.places()) + ':';
  std::int64_t count = 0;
  const absl::Status status = file.Read([&](auto sizes, auto labels) {
    for (size_t i = 0; i < sizes.size(); ++i, ++count)
      shown += ' ' + InUnits(sizes[i], file.places()) + (labels.empty() ? "" : '=' + labels[i]);
    return count > kMostShown ? too_many : absl::OkStatus();
  });
  if (file.count() && (!status.ok() || count != file.count()))
    return absl::InternalError("a file that opened failed later: " + Message(status));
  AHPACK_TRY(status);
  for (const std::string& note : file.TakeNotes()) {
    if (notes != nullptr) *notes += note + '\n';
  }
  return shown;
}

inline absl::StatusOr<std::string> ReadItems(const std::string& text, const ItemOptions& options,
                                             std::string* notes = nullptr) {
  Input input(text);
  return ReadItems(input, options, notes);
}

// `text` must fit a pipe's buffer of 64 KiB.
inline absl::StatusOr<std::string> ReadPiped(const std::string& text, const ItemOptions& options,
                                             std::string* notes = nullptr) {
  std::array<int, 2> ends{};
  if (pipe(ends.data()) != 0 || write(ends[1], text.data(), text.size()) != std::ssize(text))
    return absl::InternalError("cannot fill a pipe");
  absl::StatusOr<Input> input = Input::Open(fmt::format("/dev/fd/{}", ends[0]));
  for (const int end : ends) close(end);
  AHPACK_TRY(input.status());
  return ReadItems(*input, options, notes);
}

// The items, or the error.
inline std::string Shown(const std::string& text,
                         const ItemOptions& options = {.capacity = kLarge}) {
  const auto result = ReadItems(text, options);
  return result.ok() ? *result : Message(result.status());
}

inline std::string Notes(const std::string& text,
                         const ItemOptions& options = {.capacity = kLarge}) {
  std::string notes;
  const absl::Status status = ReadItems(text, options, &notes).status();
  return status.ok() ? notes : "refused";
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
