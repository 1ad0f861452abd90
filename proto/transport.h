// What the server and the client must agree on below the API.
#pragma once

#include <absl/status/statusor.h>

#include <string>
#include <string_view>

namespace ahpack {

inline constexpr const char* kDefaultAddress = "127.0.0.1:50051";
inline constexpr const char* kSessionHeader = "ahpack-session";
// An error's code and message again, for a client behind a proxy that loses them.
inline constexpr const char* kCodeTrailer = "ahpack-code";
inline constexpr const char* kMessageTrailer = "ahpack-message-bin";

// Each side pings a silent peer this often, and gives up on it after the timeout. The server
// tolerates pings twice as frequent, so that jitter never looks like abuse.
inline constexpr int kKeepaliveTimeMs = 20'000;
inline constexpr int kKeepaliveTimeoutMs = 10'000;
inline constexpr int kLeastPingIntervalMs = kKeepaliveTimeMs / 2;

// Whether HOST:PORT or unix:PATH can be reached from this machine only. Resolves no names.
bool IsLoopback(std::string_view address);

// A file of at most 1 MiB, such as a key or a token. The empty path gives "".
absl::StatusOr<std::string> ReadSmallFile(const std::string& path);
absl::StatusOr<std::string> ReadPemFile(const std::string& path);

}  // namespace ahpack
