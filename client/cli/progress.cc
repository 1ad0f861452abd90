#include "ahpack/client/cli/progress.h"

#include <fmt/core.h>
#include <unistd.h>

#include <utility>

#include "ahpack/client/cli/output.h"

namespace ahpack::cli {
namespace {

constexpr std::chrono::milliseconds kRedrawInterval(200);
constexpr const char* kEraseLine = "\r\x1b[K";

}  // namespace

Progress::Progress(std::string things, std::optional<std::int64_t> total, bool wanted)
    : things_(std::move(things)),
      total_(total),
      enabled_(wanted && isatty(STDERR_FILENO) != 0),
      next_(std::chrono::steady_clock::now() + kRedrawInterval) {}

void Progress::Update(std::int64_t done) {
  if (!enabled_ || std::chrono::steady_clock::now() < next_) return;
  next_ = std::chrono::steady_clock::now() + kRedrawInterval;
  shown_ = true;
  const std::int64_t total = total_.value_or(0);
  fmt::print(stderr, "{}{}{} {}", kEraseLine, Grouped(done),
             total > 0 ? fmt::format(" ({}%) of {}", 100 * done / total, Grouped(total)) : "",
             things_);
}

void Progress::Clear() {
  if (std::exchange(shown_, false)) fmt::print(stderr, "{}", kEraseLine);
}

}  // namespace ahpack::cli
