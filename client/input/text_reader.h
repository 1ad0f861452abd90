// Turns the encodings that people save text in into UTF-8.
#pragma once

#include <memory>
#include <string>

#include "ahpack/client/input/gunzip.h"

namespace ahpack {

// From one encoding to UTF-8, piece by piece.
class Converter {
 public:
  // `encoding` is a name that `iconv -l` lists.
  static absl::StatusOr<Converter> Open(const std::string& encoding);

  // Appends the complete characters to `text`. Empty `bytes` mean the end.
  absl::Status Convert(std::string_view bytes, std::string& text);

 private:
  Converter(std::string encoding, void* handle);

  std::string encoding_;
  std::unique_ptr<void, int (*)(void*)> handle_;
  std::string pending_;
};

// Unpacks gzip, and converts from the encoding that is named. If none is, it detects UTF-16 by the
// first two bytes, and passes any other text through.
class TextReader {
 public:
  // `input` must outlive this.
  explicit TextReader(Input& input, std::string encoding = "")
      : bytes_(input), encoding_(std::move(encoding)) {}

  // Appends what the next bytes hold to `text`. False at the end.
  absl::StatusOr<bool> ReadMore(std::string& text);

 private:
  absl::StatusOr<bool> Start(std::string& text);
  absl::StatusOr<bool> Append(std::string_view bytes, std::string& text);

  Gunzip bytes_;
  std::string encoding_;
  bool started_ = false;
  std::optional<Converter> converter_;
};

}  // namespace ahpack
