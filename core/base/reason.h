// The details that an error holds for programs. They cross gRPC as trailing metadata.
#pragma once

#include <absl/status/status.h>

#include <string>
#include <string_view>

namespace ahpack {

inline constexpr const char* kReasonKey = "ahpack-reason";
inline constexpr const char* kNextOffsetKey = "ahpack-next-offset";

// The detail under `key`, or "" if there is none. docs/api.md lists the reasons.
std::string Detail(const absl::Status& status, std::string_view key);

inline std::string Reason(const absl::Status& status) { return Detail(status, kReasonKey); }

}  // namespace ahpack
