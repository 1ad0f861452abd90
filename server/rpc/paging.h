// Page sizes and page tokens, as in AIP-158.
#pragma once

#include <absl/status/statusor.h>

#include <string>

namespace ahpack {

// A page takes no more entries beyond this, so that every reply fits gRPC's default of 4 MiB.
inline constexpr size_t kPageBytes = size_t{3} << 20;

// `usual` for 0, and never above `most`.
absl::StatusOr<int> PageSize(int requested, int usual, int most);

// Tokens for one list. `scope` names the list and its filter, and a token fits no other scope.
class PageTokens {
 public:
  explicit PageTokens(std::string scope) : scope_(std::move(scope)) {}

  std::string Make(const std::string& position) const;
  std::string Make(std::int64_t position) const { return Make(std::to_string(position)); }
  // The empty token gives "", or `first`.
  absl::StatusOr<std::string> Read(const std::string& token) const;
  absl::StatusOr<std::int64_t> ReadNumber(const std::string& token, std::int64_t first) const;

  static absl::Status Refusal();

 private:
  std::string scope_;
};

}  // namespace ahpack
