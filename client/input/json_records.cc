#include "ahpack/client/input/json_records.h"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "ahpack/client/input/names.h"
#include "ahpack/core/base/status.h"
#include "ahpack/core/base/text.h"

namespace ahpack {

// The input iterator that the parser wants. It asks for a line only when it needs a character.
class JsonReader::Characters {
 public:
  using iterator_category = std::input_iterator_tag;
  using value_type = char;
  using difference_type = std::ptrdiff_t;
  using pointer = const char*;
  using reference = char;

  explicit Characters(JsonReader& reader) : reader_(&reader) {}

  char operator*() const { return reader_->piece_[reader_->next_]; }
  Characters& operator++() {
    ++reader_->next_;
    return *this;
  }
  bool operator==(const Characters& /*end*/) const {
    return reader_->next_ == reader_->piece_.size() && !reader_->Fill();
  }

 private:
  JsonReader* reader_;
};

class JsonReader::Events final : public nlohmann::json_sax<nlohmann::json> {
 public:
  Events(JsonReader& reader, bool is_document, const Visitor& visit)
      : reader_(reader), record_(reader.record_), visit_(visit), depth_(is_document ? -1 : 0) {}

  bool ended_with_number() const { return ended_with_number_; }

  bool null() override { return Scalar(Kind::kNull, ""); }
  bool boolean(bool value) override { return Scalar(Kind::kBoolean, value ? "true" : "false"); }
  bool number_integer(number_integer_t n) override { return Integer(n); }
  bool number_unsigned(number_unsigned_t n) override { return Integer(n); }
  bool number_float(number_float_t /*n*/, const string_t& text) override {
    return Scalar(Kind::kNumber, text);
  }
  bool string(string_t& text) override { return Scalar(Kind::kString, text); }
  bool binary(binary_t& /*bytes*/) override { return false; }
  bool key(string_t& name) override {
    if (closed_depth_ == 0) (depth_ == 0 ? record_.name : key_) = name;
    return true;
  }
  bool start_object(size_t /*size*/) override { return Enter(Kind::kObject); }
  bool start_array(size_t /*size*/) override { return Enter(Kind::kArray); }
  bool end_object() override { return Leave(); }
  bool end_array() override { return Leave(); }
  bool parse_error(size_t /*position*/, const std::string& /*token*/,
                   const nlohmann::json::exception& /*error*/) override {
    return false;
  }

 private:
  using Kind = JsonMember::Kind;

  static constexpr size_t kMostMembers = 100'000;
  static constexpr size_t kLongestPrefix = 256;

  template <class T>
  bool Integer(T n) {
    return Scalar(Kind::kNumber, closed_depth_ > 0 ? "" : std::to_string(n));
  }

  bool Scalar(Kind kind, std::string_view text) {
    if (depth_ < 0) return false;
    Add(kind, text);
    ended_with_number_ = kind == Kind::kNumber;
    return depth_ > 0 || Finish();
  }

  bool Enter(Kind kind) {
    if (depth_ < 0) return ++depth_ == 0;
    const bool added = Add(kind, "");
    ++depth_;
    if (closed_depth_ > 0) return true;
    std::string prefix = depth_ == 1 ? "" : prefixes_.back() + key_ + '.';
    if (kind == Kind::kObject && prefix.size() <= kLongestPrefix) {
      prefixes_.push_back(std::move(prefix));
    } else {
      closed_depth_ = depth_;
      counting_ = added && kind == Kind::kArray;
    }
    return true;
  }

  bool Leave() {
    ended_with_number_ = false;
    if (depth_ == 0) return true;  // The document's own end.
    if (closed_depth_ == 0) prefixes_.pop_back();
    if (closed_depth_ == depth_) closed_depth_ = 0;
    return --depth_ > 0 || Finish();
  }

  // Whether the value became a member.
  bool Add(Kind kind, std::string_view text) {
    if (closed_depth_ > 0) {
      if (counting_ && depth_ == closed_depth_) {
        ++record_.members.back().length;
        record_.members.back().holds_numbers |= kind == Kind::kNumber;
      }
      return false;
    }
    if (depth_ == 0) {
      record_.members.clear();
      record_.line = reader_.line_;
      if (kind == Kind::kObject) return false;
    }
    std::string key = depth_ == 0 ? "" : prefixes_.back() + key_;
    const auto is_key = [&](const std::string& wanted) { return SameName(wanted, key); };
    if (record_.members.size() == kMostMembers ||
        (!reader_.keys_.empty() && std::ranges::none_of(reader_.keys_, is_key)))
      return false;
    record_.members.push_back({std::move(key), std::max(depth_, 1), kind, std::string(text)});
    return true;
  }

  bool Finish() {
    reader_.record_bytes_ = 0;
    if (reader_.error_.ok()) reader_.error_ = AtLine(record_.line, visit_(record_));
    return reader_.error_.ok();
  }

  JsonReader& reader_;
  JsonRecord& record_;
  const Visitor& visit_;
  // 0 between records.
  int depth_;
  // The depth inside the array, or the far nested object, whose values are no members; or 0.
  int closed_depth_ = 0;
  bool counting_ = false;
  bool ended_with_number_ = false;
  std::vector<std::string> prefixes_;
  std::string key_;
};

absl::StatusOr<const JsonMember*> JsonRecord::Find(const std::string& key) const {
  const JsonMember* found = nullptr;
  bool twice = false;
  for (const JsonMember& member : members) {
    if (!SameName(member.key, key) || (found != nullptr && found->depth < member.depth)) continue;
    twice = found != nullptr && found->depth == member.depth;
    found = &member;
  }
  if (twice) return Invalid("the key {} appears twice", Quote(key));
  if (found != nullptr) return found;
  return key.empty() ? Invalid("it is an object, unlike the first; name a key with --column")
                     : Invalid("there is no key {}", Quote(key));
}

bool JsonReader::Fill() {
  constexpr size_t kLargestRecord = 16 << 20;
  if (!error_.ok()) return false;
  const absl::StatusOr<const Line*> line = lines_.NextPiece();
  error_ = line.status();
  if (!line.ok() || *line == nullptr) return false;
  // The later pieces of a long line may start inside a string.
  piece_ = (*line)->number == line_ ? (*line)->mark : "";
  piece_ += (*line)->text;
  if (!(*line)->goes_on) piece_ += '\n';
  next_ = 0;
  line_ = (*line)->number;
  record_bytes_ += piece_.size();
  if (record_bytes_ > kLargestRecord)
    error_ = AtLine(line_, Invalid("one record is longer than 16 MiB"));
  return error_.ok();
}

absl::StatusOr<char> JsonReader::SeekValue() {
  for (;;) {
    next_ = std::min(piece_.find_first_not_of(" \t\n", next_), piece_.size());
    if (next_ < piece_.size()) return piece_[next_];
    record_bytes_ = 0;
    if (!Fill()) break;
    if (piece_.ends_with('\n') && IsJsonComment({piece_.data(), piece_.size() - 1}))
      next_ = piece_.size();
  }
  AHPACK_TRY(error_);
  return '\0';
}

absl::Status JsonReader::ReadValue(bool is_document, const Visitor& visit) {
  const std::int64_t first_line = line_;
  // A record is good only if nothing follows it on its line.
  const Visitor later = [](const JsonRecord&) { return absl::OkStatus(); };
  Events events(*this, is_document, is_document ? visit : later);
  const bool parsed = nlohmann::json::sax_parse(Characters(*this), Characters(*this), &events,
                                                nlohmann::json::input_format_t::json, false);
  AHPACK_TRY(error_);
  // The parser takes one character more than a number.
  if (parsed && events.ended_with_number() && next_ > 0) --next_;
  if (parsed && piece_.find_first_not_of(" \t\n", next_) == std::string::npos)
    return is_document ? absl::OkStatus() : AtLine(record_.line, visit(record_));
  constexpr size_t kContext = 40;
  const size_t start = next_ - std::min(next_, kContext);
  const std::string_view near = std::string_view(piece_).substr(start, kContext + 8);
  return AtLine(is_document ? line_ : first_line,
                Invalid("it is not one JSON {}, near {}", is_document ? "array or object" : "value",
                        Quote(near.substr(0, near.find('\n')))));
}

absl::Status JsonReader::ReadAll(bool is_document, const Visitor& visit) {
  for (bool first = true;; first = false) {
    AHPACK_ASSIGN(const char next, SeekValue());
    if (next == '\0') return absl::OkStatus();
    if (is_document && !first)
      return AtLine(
          line_,
          Invalid(
              "more follows the document; for a value on each line, give --input-format jsonl"));
    AHPACK_TRY(ReadValue(is_document, visit));
  }
}

bool IsJsonComment(std::string_view line) {
  return IsBlankOrComment(line) || Trim(line).starts_with("//");
}

std::optional<std::int64_t> JsonArrayLength(std::string_view text) {
  if (!text.starts_with('[')) return std::nullopt;
  std::int64_t length = 0;
  using Event = nlohmann::json::parse_event_t;
  // Counts the elements, and keeps none.
  const auto count = [&](int depth, Event event, const nlohmann::json& /*value*/) {
    if (depth == 1 && event != Event::array_end && event != Event::object_end) ++length;
    return depth == 0;
  };
  if (nlohmann::json::parse(text, count, false).is_discarded()) return std::nullopt;
  return length;
}

}  // namespace ahpack
