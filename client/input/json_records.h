// JSON as a stream of flat records, in memory that does not grow with the document.
#pragma once

#include <functional>

#include "ahpack/client/input/lines.h"

namespace ahpack {

struct JsonMember {
  enum class Kind : std::uint8_t { kNull, kBoolean, kNumber, kString, kArray, kObject };

  // Nested keys are joined by points. Empty for a record that is not an object.
  std::string key;
  int depth = 1;
  Kind kind = Kind::kNull;
  // A scalar as it was written, which a double would not keep.
  std::string text;
  // Of an array.
  std::int64_t length = 0;
  bool holds_numbers = false;
};

struct JsonRecord {
  std::vector<JsonMember> members;
  // Its key in the object that holds it.
  std::string name;
  std::int64_t line = 0;

  // Takes the least nested, and refuses two of those.
  absl::StatusOr<const JsonMember*> Find(const std::string& key) const;
};

class JsonReader {
 public:
  using Visitor = std::function<absl::Status(const JsonRecord&)>;

  // Records have the members that `keys` name, or all if it is empty.
  explicit JsonReader(LineCursor lines, std::vector<std::string> keys = {})
      : lines_(lines), keys_(std::move(keys)) {}

  // Passes over blank lines and comments. The first character of the next value, or 0 at the end.
  absl::StatusOr<char> SeekValue();
  // Reads the next value as one record; or, for a document, as an array or object of records.
  absl::Status ReadValue(bool is_document, const Visitor& visit);
  // Reads every value to the end. A document must be the only one.
  absl::Status ReadAll(bool is_document, const Visitor& visit);

  // After an error, what had been read of its record.
  const JsonRecord& record() const { return record_; }
  std::int64_t line() const { return line_; }

 private:
  class Characters;
  class Events;

  // False at the end, or with `error_` set.
  bool Fill();

  LineCursor lines_;
  std::vector<std::string> keys_;
  std::string piece_;
  size_t next_ = 0;
  std::int64_t line_ = 0;
  size_t record_bytes_ = 0;
  absl::Status error_;
  JsonRecord record_;
};

bool IsJsonComment(std::string_view line);

// The length of an array such as "[1, 2, 3]", in which pandas writes a list to a cell.
std::optional<std::int64_t> JsonArrayLength(std::string_view text);

}  // namespace ahpack
