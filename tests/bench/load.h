// A bounded load generator on the generated stubs, and a bare echo to hold it against.
// Failures throw.
#pragma once

#include <functional>

#include "ahpack/tests/support/inputs.h"
#include "ahpack/v1/packing.grpc.pb.h"

namespace ahpack::test {

// Serves Pack on a free loopback port, answering each batch with its own sizes. Never returns.
void ServeEcho();

double Seconds(const std::function<void()>& work);
double Median(std::vector<double> values);

class Load {
 public:
  explicit Load(const std::string& address);

  // Pipelines `sizes` on one stream in batches of 8,192. Returns items a second.
  double Stream(const std::string& session, const Sizes& sizes);
  // The seconds of each of `count` round trips with one item, on one stream.
  std::vector<double> RoundTrips(const std::string& session, int count);
  // The same on a stream for each of `sessions`, all at once. Returns items a second.
  double ManyRoundTrips(const std::vector<std::string>& sessions, int count);

  v1::PackingService::Stub& stub() { return stub_; }

 private:
  v1::PackingService::Stub stub_;
};

}  // namespace ahpack::test
