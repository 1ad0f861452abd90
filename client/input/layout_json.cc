// Tells JSON Lines from one JSON document, and finds the sizes' key where no flag names it.
#include <algorithm>

#include "ahpack/client/input/json_records.h"
#include "ahpack/client/input/layout_steps.h"
#include "ahpack/client/input/names.h"
#include "ahpack/core/base/status.h"
#include "ahpack/core/base/text.h"

namespace ahpack {
namespace {

using MemberKind = JsonMember::Kind;

// "tokens" does, and "test_tokens.py" does not.
bool NamesField(std::string_view key) {
  return key.find_first_of("./:") == key.npos &&
         (IsMeasureName(key) || IsIdentifierName(key) || IsCountName(key));
}

// Whether the first value, an object, maps names to items rather than being one.
bool MapsNames(const JsonRecord& value, const ItemOptions& options, bool on_one_line) {
  const bool by_key = !options.column.empty();
  if (!options.label_column.empty() || (by_key && value.Find(options.column).ok())) return false;
  std::int64_t count = 0;
  std::int64_t fields = 0;
  bool has_size = by_key;
  for (const JsonMember& member : value.members) {
    if (member.depth > 1) continue;
    ++count;
    const bool is_size = IsSize(Trim(member.text));
    has_size = has_size || is_size;
    // A missing size is then an error, and does not turn the others into one record.
    const bool is_missing = member.kind == MemberKind::kNull ||
                            (member.kind == MemberKind::kString &&
                             (!on_one_line || IsOneOf(member.text, {"", "n/a", "nan"})));
    if (by_key ? member.kind != MemberKind::kObject : !is_size && !is_missing) return false;
    if (!by_key && NamesField(member.key)) ++fields;
  }
  // One name among many may happen to sound like a field.
  return has_size && count > (on_one_line ? 1 : 0) && 4 * fields < count;
}

absl::StatusOr<bool> IsDocument(Lines& lines, const ItemOptions& options) {
  JsonReader reader(LineCursor(lines, 0));
  AHPACK_ASSIGN(const char first, reader.SeekValue());
  const std::int64_t first_line = reader.line();
  // An array that runs on is a document. A pipe must not wait for its end.
  if (first == '[') {
    AHPACK_ASSIGN(const auto head, lines.Peek(first_line - 1));
    if (head->goes_on || !Trim(head->text).ends_with(']')) return true;
  }
  // A document may be longer than a peek reaches, so an error proves nothing yet.
  const bool whole =
      reader.ReadValue(false, [](const JsonRecord&) { return absl::OkStatus(); }).ok();
  if (first != '[' && !MapsNames(reader.record(), options, reader.line() == first_line))
    return false;
  if (!whole) return true;
  AHPACK_ASSIGN(const char next, reader.SeekValue());
  return next == '\0';
}

absl::StatusOr<std::optional<JsonRecord>> FirstRecord(Lines& lines, bool is_document) {
  JsonReader reader(LineCursor(lines, 0));
  AHPACK_ASSIGN(const char first, reader.SeekValue());
  std::optional<JsonRecord> found;
  if (first == '\0') return found;
  const absl::Status status = reader.ReadValue(is_document, [&](const JsonRecord& record) {
    found = record;
    return absl::CancelledError();
  });
  if (!found) AHPACK_TRY(status);
  return found;
}

absl::StatusOr<std::string> InferKey(const JsonRecord& record, Layout& layout) {
  if (record.members.size() == 1 && record.members[0].key.empty()) return "";
  std::vector<std::string> numbers;
  std::vector<std::string> nested;
  std::vector<std::string> arrays;
  for (const JsonMember& member : record.members) {
    const auto is = [&](const auto& key) { return key && SameName(member.key, *key); };
    if (is(layout.keys.label) || is(layout.keys.count)) continue;
    if (member.kind == MemberKind::kArray) {
      if (member.holds_numbers || member.length == 0) arrays.push_back(member.key);
    } else if (IsSize(Trim(member.text)) || IsSizeName(member.key)) {
      (member.depth == 1 ? numbers : nested).push_back(member.key);
    }
  }
  // Beside a key that plainly measures the record, nothing deeper is meant.
  if (numbers.size() != 1 || !IsMeasureName(numbers[0])) {
    numbers.insert(numbers.end(), nested.begin(), nested.end());
    numbers.insert(numbers.end(), arrays.begin(), arrays.end());
  } else {
    arrays.clear();
  }
  if (numbers.empty()) return Invalid("no key holds a number; name the sizes' with --column");
  if (numbers.size() > 1 || !arrays.empty()) {
    return Invalid("the sizes may be in {}; name their key with --column{}", QuoteAll(numbers),
                   !arrays.empty() ? ". The size of an array is its length"
                   : layout.named  ? ""
                                   : ", or give --input-format json for names and sizes");
  }
  if (record.members.size() > 1) AHPACK_TRY(AcceptUnasked(numbers[0], layout));
  return numbers[0];
}

}  // namespace

absl::StatusOr<bool> IsJson(Lines& lines) {
  for (size_t i = 0;; ++i) {
    AHPACK_ASSIGN(const Line* line, lines.Peek(i));
    if (line == nullptr) return false;
    const std::string_view text = Trim(line->text);
    // The first name in a table may be "//server/share".
    if (IsBlankOrComment(text) ||
        (IsJsonComment(text) && (!lines.is_pipe() || text.starts_with("// "))))
      continue;
    // A header may be "[name],[size]".
    return text.starts_with('{') ||
           (text.starts_with('[') && text.substr(1, 1).find_first_not_of(" {[]\"0123456789") != 0);
  }
}

absl::Status DecideJson(Lines& lines, const ItemOptions& options, Layout& layout) {
  if (!layout.named) {
    AHPACK_ASSIGN(const bool is_document, IsDocument(lines, options));
    if (is_document) layout.format = InputFormat::kJson;
  }
  const bool is_document = layout.format == InputFormat::kJson;
  if (!options.label_column.empty()) layout.keys.label = options.label_column;
  if (!options.count_column.empty()) layout.keys.count = options.count_column;
  AHPACK_ASSIGN(const char first, JsonReader(LineCursor(lines, 0)).SeekValue());
  layout.labelled_by_name = is_document && first == '{' && !layout.keys.label;
  if (layout.labelled_by_name && !layout.named)
    layout.notes.emplace_back("each key is read as an item's label (--input-format)");

  layout.keys.size = options.column;
  const absl::StatusOr<std::optional<JsonRecord>> found = FirstRecord(lines, is_document);
  // With a key, the reader can take a record that is too long to peek at.
  if (!found.ok() || !*found) return options.column.empty() ? found.status() : absl::OkStatus();
  const JsonRecord& record = **found;
  if (options.column.empty()) {
    const absl::StatusOr<std::string> key = InferKey(record, layout);
    AHPACK_TRY(AtLine(record.line, key.status()));
    layout.keys.size = *key;
  }
  const absl::StatusOr<const JsonMember*> size = record.Find(layout.keys.size);
  std::vector<std::string> keys;
  for (const JsonMember& member : record.members) {
    keys.push_back(member.key);
    if (!layout.keys.count && member.kind == MemberKind::kNumber &&
        !SameName(member.key, layout.keys.size))
      NoteUnusedCount(member.key, layout);
  }
  if (size.ok()) {
    if ((*size)->kind == MemberKind::kArray)
      layout.notes.emplace_back("the size of each array is its length");
    return absl::OkStatus();
  }
  AHPACK_TRY(CheckOneDimension(options.column, keys));
  return AtLine(record.line,
                Invalid("{}; the keys are {}", Message(size.status()), QuoteAll(keys)));
}

}  // namespace ahpack
