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
double Quantile(std::vector<double> values, double share);
inline double Median(std::vector<double> values) { return Quantile(std::move(values), 0.5); }

class Load {
 public:
  explicit Load(const std::string& address, std::string token = "");

  // Pipelines `sizes` on one stream in batches of 8,192. Returns items a second. A label has 36
  // bytes.
  double Stream(const std::string& session, const Sizes& sizes, bool labelled = false);
  // The same with labels, to an echo that sends them back.
  double EchoLabels(const Sizes& sizes);
  // The seconds of a PackBatch with one item.
  double PackOne(const std::string& session, Size size);
  // The seconds of each of `count` round trips with one item, on one stream.
  std::vector<double> RoundTrips(const std::string& session, int count);
  // The same on a stream for each of `sessions`, all at once. Returns items a second.
  double ManyRoundTrips(const std::vector<std::string>& sessions, int count);

 private:
  std::unique_ptr<grpc::ClientContext> NewContext() const;

  std::string token_;
  std::shared_ptr<grpc::Channel> channel_;
  v1::PackingService::Stub stub_;
};

}  // namespace ahpack::test
