// A line of progress on standard error, for long work on a terminal only.
#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <string>

namespace ahpack::cli {

class Progress {
 public:
  // `things` is a plural, such as "items".
  Progress(std::string things, std::optional<std::int64_t> total, bool wanted = true);
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress() { Clear(); }

  void Update(std::int64_t done);
  void SetTotal(std::int64_t total) { total_ = total; }
  void Clear();

 private:
  std::string things_;
  std::optional<std::int64_t> total_;
  bool enabled_;
  bool shown_ = false;
  std::chrono::steady_clock::time_point next_;
};

}  // namespace ahpack::cli
