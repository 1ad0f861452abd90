// Assertions on statuses.
#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "ahpack/core/base/status.h"

namespace ahpack::test {

inline absl::Status StatusOf(const absl::Status& status) { return status; }
template <class T>
absl::Status StatusOf(const absl::StatusOr<T>& result) {
  return result.status();
}

// An error with this code whose message holds `text`.
MATCHER_P2(Fails, code, text, "") {
  const absl::Status status = StatusOf(arg);
  *result_listener << "which is " << status;
  return status.code() == code && Message(status).find(text) != std::string::npos;
}

inline auto IsInvalid(const std::string& text) {
  return Fails(absl::StatusCode::kInvalidArgument, text);
}

}  // namespace ahpack::test

#define ASSERT_OK(expression) ASSERT_EQ(::ahpack::test::StatusOf(expression), absl::OkStatus())
#define EXPECT_OK(expression) EXPECT_EQ(::ahpack::test::StatusOf(expression), absl::OkStatus())
