// Who is calling. An owner sees only its own sessions.
#pragma once

#include <absl/status/statusor.h>

#include <array>
#include <string>
#include <string_view>
#include <vector>

namespace grpc {
class ServerContext;
}

namespace ahpack {

// Owns every session of a server without authentication.
inline constexpr const char* kDefaultOwner = "default";

// Immutable. Keeps only digests of the tokens, and no error quotes one.
class Authenticator {
 public:
  // `tokens` has one "OWNER TOKEN" a line, and at least one. Lines that start with # are comments.
  static absl::StatusOr<Authenticator> WithTokens(std::string_view tokens);

  // The owner of the call's token if there are tokens; otherwise the name in its client
  // certificate; otherwise kDefaultOwner.
  absl::StatusOr<std::string> OwnerOf(const grpc::ServerContext& context) const;

 private:
  using Digest = std::array<unsigned char, 32>;
  struct Grant {
    Digest digest;
    std::string owner;
  };
  static Digest DigestOf(std::string_view token);

  std::vector<Grant> grants_;
};

}  // namespace ahpack
