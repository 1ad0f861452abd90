// The whole service, from its store to its ports.
#pragma once

#include <memory>

#include "ahpack/server/net/options.h"

namespace ahpack {

class Server {
 public:
  static absl::StatusOr<std::unique_ptr<Server>> Start(const ServerOptions& options);
  // Lets the calls in progress end within the grace period, then cancels the rest.
  virtual ~Server() = default;

  // Brings health and the gauges up to date. Call it about once a second, from one thread.
  virtual void Refresh() = 0;
  // Reads the tokens and the TLS files again. After an error all stay as they were.
  virtual absl::Status Reload() = 0;
};

}  // namespace ahpack
