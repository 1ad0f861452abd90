#include "ahpack/server/net/auth.h"

#include <absl/strings/ascii.h>
#include <absl/strings/match.h>
#include <absl/strings/str_split.h>
#include <grpc/grpc_security_constants.h>
#include <grpcpp/server_context.h>
#include <openssl/crypto.h>
#include <openssl/sha.h>

#include <algorithm>

#include "ahpack/core/base/status.h"
#include "ahpack/core/base/text.h"

namespace ahpack {
namespace {

constexpr size_t kShortestToken = 16;

absl::Status Unauthenticated(const char* message) {
  return Error(absl::StatusCode::kUnauthenticated, "UNAUTHENTICATED", "{}", message);
}

absl::StatusOr<std::string> CertificateOwner(const grpc::ServerContext& context) {
  const auto peer = context.auth_context();
  if (!peer || peer->FindPropertyValues(GRPC_X509_PEM_CERT_PROPERTY_NAME).empty())
    return kDefaultOwner;
  std::vector<grpc::string_ref> names = peer->FindPropertyValues(GRPC_X509_CN_PROPERTY_NAME);
  if (names.empty()) names = peer->GetPeerIdentity();
  if (names.empty() || names[0].empty())
    return Unauthenticated("the client certificate has no name");
  return Printable({names[0].data(), names[0].size()});
}

}  // namespace

Authenticator::Digest Authenticator::DigestOf(std::string_view token) {
  Digest digest;
  SHA256(reinterpret_cast<const unsigned char*>(token.data()), token.size(), digest.data());
  return digest;
}

absl::StatusOr<Authenticator> Authenticator::WithTokens(std::string_view tokens) {
  Authenticator result;
  int number = 0;
  for (const std::string_view line : Split(WithoutByteOrderMark(tokens), '\n')) {
    ++number;
    const std::vector<std::string> words =
        absl::StrSplit(std::string(line), absl::ByAnyChar(" \t\r"), absl::SkipEmpty());
    if (words.empty() || words[0].starts_with('#')) continue;
    if (Printable(words[0]) != words[0]) return Invalid("line {} is not UTF-8 text", number);
    if (words.size() != 2)
      return Invalid("line {} must be an owner's name, a space and a token", number);
    if (words[1].size() < kShortestToken || !std::ranges::all_of(words[1], absl::ascii_isgraph)) {
      return Invalid("the token on line {} must be at least {} ASCII characters", number,
                     kShortestToken);
    }
    const Digest digest = DigestOf(words[1]);
    if (std::ranges::count(result.grants_, digest, &Grant::digest) > 0)
      return Invalid("line {} repeats a token", number);
    result.grants_.push_back({digest, words[0]});
  }
  if (result.grants_.empty()) return Invalid("it has no tokens");
  return result;
}

absl::StatusOr<std::string> Authenticator::OwnerOf(const grpc::ServerContext& context) const {
  if (grants_.empty()) return CertificateOwner(context);
  constexpr std::string_view kScheme = "bearer ";
  const auto header = context.client_metadata().find("authorization");
  if (header == context.client_metadata().end() ||
      !absl::StartsWithIgnoreCase({header->second.data(), header->second.size()},
                                  {kScheme.data(), kScheme.size()})) {
    return Unauthenticated(
        "this server needs a token: send the metadata \"authorization: Bearer TOKEN\"");
  }
  // Digests have one length, and all are compared, so the time tells nothing about a token.
  const Digest digest = DigestOf(
      std::string_view(header->second.data(), header->second.size()).substr(kScheme.size()));
  const Grant* match = nullptr;
  for (const Grant& grant : grants_) {
    if (CRYPTO_memcmp(grant.digest.data(), digest.data(), digest.size()) == 0) match = &grant;
  }
  if (match == nullptr) return Unauthenticated("the token is not valid");
  return match->owner;
}

}  // namespace ahpack
