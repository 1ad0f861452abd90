#include "ahpack/server/net/metrics.h"

#include <prometheus/counter.h>

#include "ahpack/core/base/status.h"
#include "ahpack/core/base/text.h"

namespace ahpack {
namespace {

prometheus::Histogram::BucketBoundaries LatencyBuckets() {
  return {0.0001, 0.00025, 0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025,
          0.05,   0.1,     0.25,   0.5,   1,      2.5,   10};
}

template <class Builder>
auto& Family(Builder builder, prometheus::Registry& registry, const std::string& name,
             const char* help) {
  return builder.Name("ahpack_" + name).Help(help).Register(registry);
}

prometheus::Counter& AddCounter(prometheus::Registry& registry, const char* name,
                                const char* help) {
  return Family(prometheus::BuildCounter(), registry, name, help).Add({});
}

prometheus::Gauge& AddGauge(prometheus::Registry& registry, const char* name, const char* help) {
  return Family(prometheus::BuildGauge(), registry, name, help).Add({});
}

}  // namespace

Metrics::Metrics()
    : registry_(std::make_shared<prometheus::Registry>()),
      items_(AddCounter(*registry_, "items_total", "Items packed by this server")),
      bins_(AddCounter(*registry_, "bins_total", "Bins opened by this server")),
      overruled_(
          AddCounter(*registry_, "overruled_items_total", "Items that the guard handed to AH")),
      excused_(AddCounter(*registry_, "excused_bins_total",
                          "Bins that limits have added to guarantees")),
      errors_(
          Family(prometheus::BuildCounter(), *registry_, "rpc_errors_total", "Calls that failed")),
      sessions_(AddGauge(*registry_, "sessions", "Sessions in the store")),
      loaded_(AddGauge(*registry_, "loaded_sessions", "Sessions in memory")),
      memory_(
          AddGauge(*registry_, "session_memory_bytes", "Memory that counts against --max-memory")),
      streams_(AddGauge(*registry_, "open_streams", "Open Pack streams")),
      watchers_(AddGauge(*registry_, "open_watchers", "Open WatchBins streams")),
      open_bins_(AddGauge(*registry_, "open_bins", "Open bins of the sessions in memory")),
      lag_(AddGauge(
          *registry_, "largest_consumer_lag_bins",
          "The most sealed bins that a consumer of a session in memory has yet to acknowledge")),
      store_up_(AddGauge(*registry_, "store_up", "1 if the store can commit")),
      commit_latency_(Family(prometheus::BuildHistogram(), *registry_, "commit_duration_seconds",
                             "Time to make a record durable")
                          .Add({}, LatencyBuckets())),
      rpc_latency_(Family(prometheus::BuildHistogram(), *registry_, "rpc_duration_seconds",
                          "Time to answer a call, or a group of batches on a stream")) {
  auto& seals = Family(prometheus::BuildCounter(), *registry_, "sealed_bins_total",
                       "Bins sealed by this server");
  for (size_t i = 1; i < seals_.size(); ++i)
    seals_[i] = &seals.Add({{"reason", std::string(SealReasonName(static_cast<SealReason>(i)))}});
}

absl::StatusOr<int> Metrics::Serve(const std::string& address) {
  try {
    // A connection holds a thread until it sends its request.
    exposer_ = std::make_unique<prometheus::Exposer>(std::vector<std::string>{
        "listening_ports", address, "num_threads", "32", "request_timeout_ms", "1000"});
  } catch (const std::exception&) {
    return absl::FailedPreconditionError(
        fmt::format("cannot serve metrics on {}: the port is taken, or the address is not IP:PORT",
                    Quote(address)));
  }
  exposer_->RegisterCollectable(registry_);
  return exposer_->GetListeningPorts().at(0);
}

prometheus::Histogram& Metrics::RpcLatency(const std::string& method) {
  return rpc_latency_.Add({{"method", method}}, LatencyBuckets());
}

void Metrics::CountError(const std::string& method, absl::StatusCode code) {
  errors_.Add({{"method", method}, {"code", absl::StatusCodeToString(code)}}).Increment();
}

void Metrics::CountCommit(const CommitStats& commit) {
  items_.Increment(static_cast<double>(commit.items));
  bins_.Increment(static_cast<double>(commit.bins));
  overruled_.Increment(static_cast<double>(commit.overruled_items));
  excused_.Increment(static_cast<double>(commit.excused_bins));
  for (size_t i = 1; i < seals_.size(); ++i) {
    if (commit.seals[i] > 0) seals_[i]->Increment(static_cast<double>(commit.seals[i]));
  }
  commit_latency_.Observe(commit.latency.count());
}

void Metrics::SetUsage(const SessionUsage& usage, StreamCount& streams, bool store_up) {
  loaded_.Set(static_cast<double>(usage.loaded_sessions));
  memory_.Set(static_cast<double>(usage.bytes));
  open_bins_.Set(static_cast<double>(usage.open_bins));
  lag_.Set(static_cast<double>(usage.largest_lag));
  streams_.Set(static_cast<double>(streams.open(StreamCount::Kind::kPack)));
  watchers_.Set(static_cast<double>(streams.open(StreamCount::Kind::kWatcher)));
  store_up_.Set(store_up ? 1 : 0);
}

}  // namespace ahpack
