#include "ahpack/client/input/json_lines.h"

#include <nlohmann/json.hpp>

#include "ahpack/client/input/layout.h"
#include "ahpack/core/base/status.h"
#include "ahpack/core/base/text.h"

namespace ahpack {
namespace {

struct Member {
  std::string key;
  std::string text;  // Empty for null, an array or an object.
  bool is_number = false;
};

// Collects the top-level values. Events give a number's own digits, where a tree has a double.
class MemberCollector final : public nlohmann::json_sax<nlohmann::json> {
 public:
  std::vector<Member> members;

  bool null() override { return Add("", false); }
  bool boolean(bool value) override { return Add(value ? "true" : "false", false); }
  bool number_integer(number_integer_t n) override { return Add(std::to_string(n), true); }
  bool number_unsigned(number_unsigned_t n) override { return Add(std::to_string(n), true); }
  bool number_float(number_float_t /*n*/, const string_t& text) override { return Add(text, true); }
  bool string(string_t& text) override { return Add(text, false); }
  bool binary(binary_t& /*bytes*/) override { return false; }
  bool key(string_t& name) override {
    key_ = name;
    return true;
  }
  bool start_object(size_t /*size*/) override { return Enter(); }
  bool start_array(size_t /*size*/) override { return depth_ > 0 && Enter(); }
  bool end_object() override { return --depth_ >= 0; }
  bool end_array() override { return end_object(); }
  bool parse_error(size_t /*position*/, const std::string& /*token*/,
                   const nlohmann::json::exception& /*error*/) override {
    return false;
  }

 private:
  bool Add(const std::string& text, bool is_number) {
    if (depth_ <= 1) members.push_back({key_, text, is_number});
    return true;
  }
  bool Enter() {
    if (depth_ == 1) Add("", false);
    return ++depth_ > 0;
  }

  std::string key_;
  int depth_ = 0;
};

absl::StatusOr<const Member*> FindMember(const std::vector<Member>& members,
                                         const std::string& key) {
  const Member* found = nullptr;
  for (const Member& member : members) {
    if (!SameName(member.key, key)) continue;
    if (found != nullptr) return Invalid("the key {} appears twice", Quote(key));
    found = &member;
  }
  if (found == nullptr) return Invalid("there is no key {}", Quote(key));
  return found;
}

absl::StatusOr<std::string> OnlyNumber(const std::vector<Member>& members,
                                       const std::string& label) {
  std::vector<std::string> keys;
  for (const Member& member : members) {
    if ((IsNumber(Trim(member.text)) || IsSizeName(member.key)) &&
        (label.empty() || !SameName(member.key, label)))
      keys.push_back(member.key);
  }
  if (keys.size() == 1) return keys[0];
  return Invalid(
      "{}; name the sizes' with --column",
      keys.empty() ? "no key holds a number" : "several keys hold numbers: " + QuoteAll(keys));
}

absl::Status ReadJsonLine(Pass& pass, const Line& line, std::optional<std::string>& key) {
  MemberCollector collector;
  if (!nlohmann::json::sax_parse(line.text, &collector))
    return Invalid("{} is not one JSON object or number", Quote(line.text));
  if (!key) {
    AHPACK_ASSIGN(key, OnlyNumber(collector.members, pass.label_column));
    if (collector.members.size() > 1) AHPACK_TRY(pass.Infer(*key));
  }
  AHPACK_ASSIGN(const Member* size, FindMember(collector.members, key.value_or("")));
  if (size->text.empty()) return Invalid("{} is not a number", Quote(size->key));
  NumberReader json_numbers(DecimalMark::kPoint);
  Entry entry{.line = line.number};
  AHPACK_ASSIGN(entry.size, (size->is_number ? json_numbers : pass.numbers).Read(Trim(size->text)));
  if (!pass.label_column.empty()) {
    AHPACK_ASSIGN(const Member* label, FindMember(collector.members, pass.label_column));
    entry.label = label->text;
  }
  return pass.on_entry(entry);
}

}  // namespace

absl::Status ReadJsonLines(Pass& pass) {
  std::optional<std::string> key;
  if (!pass.column.empty()) key = pass.column;
  for (;;) {
    AHPACK_ASSIGN(const Line* line, pass.lines.Next());
    if (line == nullptr) return absl::OkStatus();
    if (!IsBlankOrComment(line->text))
      AHPACK_TRY(AtLine(line->number, ReadJsonLine(pass, *line, key)));
  }
}

}  // namespace ahpack
