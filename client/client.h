// The C++ client of ahpackd.
//
//   ahpack::Client client = ahpack::Client::Connect({.server = "127.0.0.1:50051"}).value();
//   ahpack::v1::CreateSessionRequest settings;
//   settings.set_capacity(100);
//   const ahpack::v1::Session session = client.CreateSession(settings).value();
//   const std::vector<std::int64_t> bins = client.Pack(session, {{34, 60, 45}}).value();
//
// Errors keep the server's code and message, and Reason(status) gives its reason.
#pragma once

#include <absl/status/statusor.h>

#include <chrono>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "ahpack/client/options.h"
#include "ahpack/client/pack_stream.h"
#include "ahpack/core/base/reason.h"
#include "ahpack/v1/analysis.pb.h"
#include "ahpack/v1/packing.pb.h"

namespace ahpack {

class Connection;

// Thread-safe, and cheap to copy: copies share one connection.
class Client {
 public:
  // Reads the TLS files. The connection is made on first use.
  static absl::StatusOr<Client> Connect(const ClientOptions& options);

  // Makes an id if the request has none, so that a retry cannot create a second session. Fails with
  // UNIMPLEMENTED and the reason SETTING_IGNORED if the server is too old for a setting.
  absl::StatusOr<v1::Session> CreateSession(v1::CreateSessionRequest request) const;
  absl::StatusOr<v1::Session> GetSession(const std::string& id) const;
  // With a `uid`, these refuse a later session of the same id.
  absl::StatusOr<v1::Session> FinishSession(const std::string& id,
                                            const std::string& uid = "") const;
  absl::Status DeleteSession(const std::string& id, const std::string& uid = "") const;

  // `session` is from CreateSession or GetSession.
  absl::StatusOr<std::unique_ptr<PackStream>> OpenStream(const v1::Session& session,
                                                         StreamOptions options) const;
  // Packs `sizes` after the producer's earlier items, and returns their bins. Callers that run at
  // the same time need different producers.
  absl::StatusOr<std::vector<std::int64_t>> Pack(const v1::Session& session,
                                                 std::span<const std::int64_t> sizes,
                                                 const std::string& producer = "") const;

  // Both return the number of bins that they sealed. SealAll seals those that are open now.
  absl::StatusOr<std::int64_t> SealBins(const v1::Session& session,
                                        std::span<const std::int64_t> bins) const;
  absl::StatusOr<std::int64_t> SealAll(const v1::Session& session) const;
  // Hands each sealed bin to `ship`, whole, once and in order, across lost connections. Returns
  // when a finished session is drained. An error from `ship` ends it with that error. A consumer's
  // bins are acknowledged soon after `ship` returns OK, and before Watch returns.
  absl::Status Watch(const v1::Session& session, const WatchOptions& options,
                     const std::function<absl::Status(const v1::SealedBin&)>& ship) const;
  absl::StatusOr<v1::Consumer> AcknowledgeBins(const v1::AcknowledgeBinsRequest& request) const;
  absl::Status DeleteConsumer(const v1::Session& session, const std::string& consumer) const;
  absl::Status RetireProducer(const v1::Session& session, const std::string& producer) const;

  // These follow the pages. A visitor returns false to stop.
  absl::Status ListSessions(const std::function<bool(const v1::Session&)>& visit) const;
  absl::Status ListBins(v1::ListBinsRequest request,
                        const std::function<bool(const v1::Bin&)>& visit) const;
  absl::Status ListAssignments(const std::string& id, std::int64_t first_item,
                               const std::function<bool(const v1::Assignment&)>& visit) const;
  // With all of its items.
  absl::StatusOr<v1::Bin> GetBin(const std::string& id, std::int64_t bin) const;

  struct Verification {
    v1::Verdict verdict;
    std::vector<v1::ScenarioResult> scenarios;
    // Empty unless the request asked for it.
    std::string certificate;
  };
  absl::StatusOr<Verification> VerifyRatio(
      const v1::VerifyRatioRequest& request,
      const std::function<void(const v1::ScenarioResult&)>& on_scenario = {}) const;
  absl::StatusOr<v1::AuditSessionResponse> AuditSession(const std::string& id) const;
  absl::StatusOr<v1::AssessSessionResponse> AssessSession(
      const v1::AssessSessionRequest& request) const;
  absl::StatusOr<std::vector<v1::ParameterSetSummary>> ListParameterSets() const;
  absl::StatusOr<v1::ParameterSet> GetParameterSet(const std::string& name) const;

  absl::StatusOr<v1::GetServerInfoResponse> GetServerInfo() const;
  // Whether the server and its store are serving. Tries once.
  absl::StatusOr<bool> IsServing() const;

 private:
  explicit Client(std::shared_ptr<Connection> connection) : connection_(std::move(connection)) {}

  std::shared_ptr<Connection> connection_;
};

}  // namespace ahpack
