// Sends items to a session as fast as it can take them, and each exactly once.
#pragma once

#include <absl/status/status.h>

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>

#include "ahpack/v1/packing.pb.h"

namespace ahpack {

struct StreamOptions {
  // Streams that feed one session at the same time need different names.
  std::string producer;
  // The offset of the first item; the producer's end if absent. Start from 0 to send a whole input
  // again after a crash: known items get their original bins, and only the rest are packed.
  std::optional<std::int64_t> offset;
  // The most items in a batch. The server's limit applies too.
  int batch_items = 8192;
  // Gets each batch with its answer, once and in order, on a thread of the stream. It must not call
  // the stream. An error from it ends the stream with that error.
  std::function<absl::Status(const v1::PackRequest&, const v1::PackResponse&)> on_packed;
};

// An item leaves at once if nothing is in flight, and otherwise joins the next batch. After a lost
// connection the stream reconnects and sends again what has no answer.
//
// The first error ends the stream, and every later call returns it. For one thread at a time.
class PackStream {
 public:
  // Does not wait for answers. Call Flush first.
  virtual ~PackStream() = default;

  // Waits only while too many batches are in flight. `labels` is empty, or as long as `sizes`.
  virtual absl::Status Add(std::span<const std::int64_t> sizes,
                           std::span<const std::string> labels) = 0;
  absl::Status Add(std::span<const std::int64_t> sizes) { return Add(sizes, {}); }
  absl::Status Add(std::int64_t size, const std::string& label = "") {
    return Add({&size, 1}, {&label, label.empty() ? 0U : 1U});
  }

  // Waits until every item so far has been answered.
  virtual absl::Status Flush() = 0;
};

}  // namespace ahpack
