// The benchmarks' rows, as a Markdown table.
#pragma once

#include <fmt/core.h>

#include <string>

namespace ahpack::test {

struct Target {
  enum class Kind : std::uint8_t { kNone, kAtLeast, kAtMost };
  Kind kind = Kind::kNone;
  double value = 0;
};

inline Target AtLeast(double value) { return {Target::Kind::kAtLeast, value}; }
inline Target AtMost(double value) { return {Target::Kind::kAtMost, value}; }

inline void ReportHeader(const char* subject) {
  fmt::print("\n| {} | Measured | Result | Target |\n| --- | --- | --- | --- |\n", subject);
}

// `unit` follows both the result and the target.
inline void Report(const std::string& name, const std::string& measured, double result,
                   Target target = {}, const char* unit = "×") {
  const bool at_least = target.kind == Target::Kind::kAtLeast;
  const bool met = at_least ? result >= target.value : result <= target.value;
  fmt::print("| {} | {} | {:.3g}{} | {} |\n", name, measured, result, unit,
             target.kind == Target::Kind::kNone
                 ? ""
                 : fmt::format("{} {:.3g}{}{}", at_least ? "≥" : "≤", target.value, unit,
                               met ? "" : ", **missed**"));
  static_cast<void>(std::fflush(stdout));
}

}  // namespace ahpack::test
