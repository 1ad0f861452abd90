// Runs the real ahpack, by itself or against a real server.
#pragma once

#include <nlohmann/json.hpp>

#include "ahpack/core/base/text.h"
#include "ahpack/tests/support/check.h"
#include "ahpack/tests/support/daemon.h"

namespace ahpack::test {

using nlohmann::json;
using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

class WithoutServer : public testing::Test {
 protected:
  virtual Arguments Line(const Arguments& arguments) const {
    return Arguments{ProgramPath("ahpack")} + arguments;
  }
  Outcome Ahpack(const Arguments& arguments, const std::string& input = "") const {
    return Execute(Line(arguments), input);
  }
  // Its standard output. It must succeed.
  std::string Out(const Arguments& arguments, const std::string& input = "") const {
    const Outcome outcome = Ahpack(arguments, input);
    EXPECT_EQ(outcome.code, 0) << outcome.err;
    return outcome.out;
  }
  json Json(const Arguments& arguments, const std::string& input = "") const {
    return json::parse(Out(arguments + Arguments{"--format", "json"}, input));
  }
  // Its standard error. It must exit with `code`.
  std::string Err(int code, const Arguments& arguments, const std::string& input = "") const {
    const Outcome outcome = Ahpack(arguments, input);
    EXPECT_EQ(outcome.code, code) << outcome.err;
    return outcome.err;
  }

  TempFolder folder_;
};

// The server must stop cleanly at the end.
class Command : public WithoutServer {
 protected:
  // Before the others, since --exec takes the rest.
  Arguments Line(const Arguments& arguments) const override {
    return WithoutServer::Line(Arguments{"--server", daemon_.address()} + arguments);
  }
  void TearDown() override {
    if (!daemon_.running()) return;
    const Outcome outcome = daemon_.Stop();
    EXPECT_EQ(outcome.code, 0) << outcome.err;
  }

  Daemon daemon_;
};

// Arguments that hold no space.
inline Arguments Words(std::string_view text) {
  const std::vector<std::string_view> words = Split(text, ' ');
  return text.empty() ? Arguments() : Arguments(words.begin(), words.end());
}

inline std::vector<json> JsonLines(std::string_view text) {
  std::vector<json> values;
  for (const std::string_view line : Split(text, '\n')) {
    if (!line.empty()) values.push_back(json::parse(line));
  }
  return values;
}

inline size_t WidestLine(std::string_view text) {
  return std::ranges::max(Split(text, '\n'), {}, &std::string_view::size).size();
}

}  // namespace ahpack::test
