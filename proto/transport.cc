#include "ahpack/proto/transport.h"

#include <arpa/inet.h>

#include <fstream>
#include <system_error>

#include "ahpack/core/base/status.h"
#include "ahpack/core/base/text.h"

namespace ahpack {

bool IsLoopback(std::string_view address) {
  if (address.starts_with("unix:")) return true;
  const std::string host(address.substr(0, address.rfind(':')));
  in_addr ip{};
  return host == "localhost" || host == "[::1]" ||
         (inet_pton(AF_INET, host.c_str(), &ip) == 1 && ntohl(ip.s_addr) >> 24 == IN_LOOPBACKNET);
}

absl::StatusOr<std::string> ReadSmallFile(const std::string& path) {
  constexpr std::streamsize kLimit = 1 << 20;
  if (path.empty()) return "";
  std::ifstream in(path, std::ios::binary);
  std::string text(kLimit + 1, '\0');
  if (in.read(text.data(), kLimit + 1)) return Invalid("{} is over 1 MiB", Printable(path));
  if (!in.eof())
    return Invalid("cannot read {}: {}", Printable(path), std::generic_category().message(errno));
  return text.substr(0, in.gcount());
}

absl::StatusOr<std::string> ReadPemFile(const std::string& path) {
  AHPACK_ASSIGN(std::string text, ReadSmallFile(path));
  if (path.empty() || text.find("-----BEGIN ") != std::string::npos) return text;
  return Invalid("{} is not a PEM file", Printable(path));
}

}  // namespace ahpack
