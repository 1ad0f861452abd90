// Errors carry a sentence for people and a reason for programs.
#pragma once

#include <absl/status/status.h>
#include <absl/status/statusor.h>
#include <fmt/core.h>

#include <string>
#include <string_view>
#include <utility>

#include "ahpack/core/base/reason.h"

namespace ahpack {

absl::Status WithDetail(absl::Status status, std::string_view key, const std::string& value);

template <class... Args>
absl::Status Error(absl::StatusCode code, const char* reason, fmt::format_string<Args...> format,
                   Args&&... args) {
  return WithDetail(absl::Status(code, fmt::format(format, std::forward<Args>(args)...)),
                    kReasonKey, reason);
}

template <class... Args>
absl::Status Invalid(fmt::format_string<Args...> format, Args&&... args) {
  return absl::InvalidArgumentError(fmt::format(format, std::forward<Args>(args)...));
}

// `status` with "<context>: " before its message. Keeps the code and the details.
absl::Status Annotate(const absl::Status& status, std::string_view context);

inline std::string Message(const absl::Status& status) { return std::string(status.message()); }

}  // namespace ahpack

// Returns the status if it is an error.
#define AHPACK_TRY(expression) AHPACK_TRY_VIA(AHPACK_JOIN(status_, __COUNTER__), expression)

// Assigns the value of a StatusOr to `target`, which may be a declaration, or returns the error.
#define AHPACK_ASSIGN(target, expression) \
  AHPACK_ASSIGN_VIA(AHPACK_JOIN(status_, __COUNTER__), target, expression)

// NOLINTBEGIN(bugprone-macro-parentheses)
#define AHPACK_TRY_VIA(holder, expression)                               \
  do {                                                                   \
    if (absl::Status holder = (expression); !holder.ok()) return holder; \
  } while (false)
#define AHPACK_ASSIGN_VIA(holder, target, expression) \
  auto holder = (expression);                         \
  if (!holder.ok()) return holder.status();           \
  target = *std::move(holder)
// NOLINTEND(bugprone-macro-parentheses)
#define AHPACK_JOIN(a, b) AHPACK_JOIN_EXPANDED(a, b)
#define AHPACK_JOIN_EXPANDED(a, b) a##b
