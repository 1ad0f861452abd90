// The server's Prometheus metrics. docs/operations.md lists them. No label names a session.
#pragma once

#include <prometheus/exposer.h>
#include <prometheus/family.h>
#include <prometheus/gauge.h>
#include <prometheus/histogram.h>
#include <prometheus/registry.h>

#include "ahpack/server/net/stream_count.h"
#include "ahpack/server/session/manager.h"

namespace ahpack {

// Thread-safe.
class Metrics {
 public:
  Metrics();

  // Serves /metrics on HOST:PORT, and returns the port.
  absl::StatusOr<int> Serve(const std::string& address);

  prometheus::Histogram& RpcLatency(const std::string& method);
  void CountError(const std::string& method, absl::StatusCode code);
  void CountCommit(const CommitStats& commit);
  void SetUsage(const SessionUsage& usage, StreamCount& streams, bool store_up);
  void SetSessionCount(std::int64_t count) { sessions_.Set(static_cast<double>(count)); }

 private:
  std::shared_ptr<prometheus::Registry> registry_;
  prometheus::Counter& items_;
  prometheus::Counter& bins_;
  prometheus::Counter& overruled_;
  prometheus::Counter& excused_;
  std::array<prometheus::Counter*, SealCounts().size()> seals_{};
  prometheus::Family<prometheus::Counter>& errors_;
  prometheus::Gauge& sessions_;
  prometheus::Gauge& loaded_;
  prometheus::Gauge& memory_;
  prometheus::Gauge& streams_;
  prometheus::Gauge& watchers_;
  prometheus::Gauge& open_bins_;
  prometheus::Gauge& lag_;
  prometheus::Gauge& store_up_;
  prometheus::Histogram& commit_latency_;
  prometheus::Family<prometheus::Histogram>& rpc_latency_;
  std::unique_ptr<prometheus::Exposer> exposer_;
};

}  // namespace ahpack
