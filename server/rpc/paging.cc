#include "ahpack/server/rpc/paging.h"

#include <absl/strings/escaping.h>
#include <absl/strings/numbers.h>
#include <xxhash.h>

#include "ahpack/core/base/status.h"

namespace ahpack {

absl::StatusOr<int> PageSize(int requested, int usual, int most) {
  if (requested < 0) return Invalid("page_size {} is negative", requested);
  return requested == 0 ? usual : std::min(requested, most);
}

std::string PageTokens::Make(const std::string& position) const {
  const std::string covered = scope_ + "\n" + position;
  return absl::WebSafeBase64Escape(
      fmt::format("{:x} {}", XXH32(covered.data(), covered.size(), 0), position));
}

absl::StatusOr<std::string> PageTokens::Read(const std::string& token) const {
  std::string text;
  if (token.empty()) return text;
  if (!absl::WebSafeBase64Unescape(token, &text)) return Refusal();
  text.erase(0, text.find(' ') + 1);
  if (Make(text) != token) return Refusal();
  return text;
}

absl::StatusOr<std::int64_t> PageTokens::ReadNumber(const std::string& token,
                                                    std::int64_t first) const {
  if (token.empty()) return first;
  AHPACK_ASSIGN(const std::string text, Read(token));
  std::int64_t position = 0;
  if (!absl::SimpleAtoi(text, &position) || position < 0) return Refusal();
  return position;
}

absl::Status PageTokens::Refusal() {
  return Error(
      absl::StatusCode::kInvalidArgument, "INVALID_PAGE_TOKEN",
      "the page token is not from this list; keep the other fields the same between pages");
}

}  // namespace ahpack
