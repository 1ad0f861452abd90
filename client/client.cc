#include "ahpack/client/client.h"

#include <google/protobuf/wrappers.pb.h>
#include <grpcpp/impl/client_unary_call.h>

#include "ahpack/client/connection.h"
#include "ahpack/core/base/status.h"
#include "ahpack/core/base/text.h"

namespace ahpack {
namespace {

using PackingStub = v1::PackingService::Stub;
using AnalysisStub = v1::AnalysisService::Stub;

template <class Stub, class Request, class Response>
using Method = grpc::Status (Stub::*)(grpc::ClientContext*, const Request&, Response*);

template <class Stub, class Request, class Response>
absl::StatusOr<Response> Call(Connection& connection, Method<Stub, Request, Response> method,
                              const Request& request, int* attempts = nullptr) {
  constexpr bool kPacking = std::same_as<Stub, PackingStub>;
  std::string session_id;
  if constexpr (requires { request.session_id(); }) session_id = request.session_id();
  AHPACK_TRY(CheckName("session id", session_id));
  if constexpr (requires { request.consumer(); })
    AHPACK_TRY(CheckName("consumer", request.consumer()));
  if constexpr (requires { request.producer(); })
    AHPACK_TRY(CheckName("producer", request.producer()));
  Response response;
  const auto attempt = [&](grpc::ClientContext& context) {
    if (attempts != nullptr) ++*attempts;
    if constexpr (kPacking) {
      return (connection.packing().*method)(&context, request, &response);
    } else {
      return (connection.analysis().*method)(&context, request, &response);
    }
  };
  std::optional<std::chrono::milliseconds> work;
  if constexpr (!kPacking) work.emplace(0);
  if constexpr (requires { request.effort(); })
    work = std::chrono::seconds(std::clamp<std::int64_t>(request.effort().seconds(), 0, INT32_MAX));
  AHPACK_TRY(connection.Retry(session_id, attempt, work));
  return response;
}

// `gone` is the reason that the call fails with once it has worked.
template <class Request, class Response>
absl::Status Remove(Connection& connection, Method<PackingStub, Request, Response> method,
                    const Request& request, std::string_view gone) {
  int attempts = 0;
  const absl::Status status = Call(connection, method, request, &attempts).status();
  // An earlier attempt may have worked and lost its answer.
  return attempts > 1 && Reason(status) == gone ? absl::OkStatus() : status;
}

// The settings that release 1.0.0 lacks have the same names in both messages.
absl::Status CheckSettings(const v1::CreateSessionRequest& request, const v1::Session& session) {
  std::vector<const google::protobuf::FieldDescriptor*> fields;
  v1::CreateSessionRequest::GetReflection()->ListFields(request, &fields);
  for (const auto* field : fields) {
    if (field->number() < v1::CreateSessionRequest::kMaxOpenBinsFieldNumber) continue;
    // A duration of 0 means none.
    if (field->message_type() != nullptr &&
        v1::CreateSessionRequest::GetReflection()->GetMessage(request, field).ByteSizeLong() == 0)
      continue;
    if (v1::Session::GetReflection()->HasField(
            session, v1::Session::descriptor()->FindFieldByName(field->name())))
      continue;
    return Error(absl::StatusCode::kUnimplemented, "SETTING_IGNORED",
                 "the server is too old for the setting {}; upgrade ahpackd", field->name());
  }
  return absl::OkStatus();
}

// Calls `visit(page)` until it returns false or the pages end.
template <class Stub, class Request, class Response, class Visit>
absl::Status ForEachPage(Connection& connection, Method<Stub, Request, Response> method,
                         Request request, const Visit& visit) {
  // The server lowers this to its own limit.
  if (request.page_size() == 0) request.set_page_size(std::numeric_limits<int>::max());
  for (;;) {
    AHPACK_ASSIGN(const Response page, Call(connection, method, request));
    if (!visit(page) || page.next_page_token().empty()) return absl::OkStatus();
    request.set_page_token(page.next_page_token());
  }
}

template <class Request>
Request AboutId(const std::string& session_id) {
  Request request;
  request.set_session_id(session_id);
  return request;
}

}  // namespace

absl::StatusOr<Client> Client::Connect(const ClientOptions& options) {
  AHPACK_ASSIGN(std::shared_ptr<Connection> connection, Connection::Create(options));
  return Client(std::move(connection));
}

absl::StatusOr<v1::Session> Client::CreateSession(v1::CreateSessionRequest request) const {
  const bool unnamed = request.session_id().empty();
  if (unnamed) {
    std::random_device entropy;
    request.set_session_id(fmt::format("s-{:08x}{:08x}", entropy(), entropy()));
  }
  AHPACK_ASSIGN(const auto response, Call(*connection_, &PackingStub::CreateSession, request));
  const v1::Session& session = response.session();
  absl::Status kept = CheckSettings(request, session);
  if (kept.ok()) return session;
  // A session with a name may be somebody else's.
  if (unnamed) DeleteSession(session.id(), session.uid()).IgnoreError();
  return kept;
}

absl::StatusOr<v1::Session> Client::GetSession(const std::string& id) const {
  AHPACK_ASSIGN(const auto response,
                Call(*connection_, &PackingStub::GetSession, AboutId<v1::GetSessionRequest>(id)));
  return response.session();
}

absl::StatusOr<v1::Session> Client::FinishSession(const std::string& id,
                                                  const std::string& uid) const {
  auto request = AboutId<v1::FinishSessionRequest>(id);
  request.set_session_uid(uid);
  AHPACK_ASSIGN(const auto response, Call(*connection_, &PackingStub::FinishSession, request));
  return response.session();
}

absl::Status Client::DeleteSession(const std::string& id, const std::string& uid) const {
  auto request = AboutId<v1::DeleteSessionRequest>(id);
  request.set_session_uid(uid);
  return Remove(*connection_, &PackingStub::DeleteSession, request, "SESSION_NOT_FOUND");
}

absl::StatusOr<std::unique_ptr<PackStream>> Client::OpenStream(const v1::Session& session,
                                                               StreamOptions options) const {
  if (options.batch_items < 1)
    return Invalid("batch_items is {}, and must be at least 1", options.batch_items);
  AHPACK_TRY(CheckName("producer", options.producer));
  AHPACK_ASSIGN(const v1::GetServerInfoResponse limits, GetServerInfo());
  if (!options.offset) {
    AHPACK_ASSIGN(const v1::Session latest, GetSession(session.id()));
    const auto found = latest.next_offsets().find(options.producer);
    options.offset = found == latest.next_offsets().end() ? 0 : found->second;
  }
  return NewPackStream(connection_, session, limits, std::move(options));
}

absl::StatusOr<std::vector<std::int64_t>> Client::Pack(const v1::Session& session,
                                                       std::span<const std::int64_t> sizes,
                                                       const std::string& producer) const {
  std::vector<std::int64_t> bins;
  bins.reserve(sizes.size());
  const auto collect = [&](const v1::PackRequest&, const v1::PackResponse& response) {
    bins.insert(bins.end(), response.bins().begin(), response.bins().end());
    return absl::OkStatus();
  };
  AHPACK_ASSIGN(const auto stream,
                OpenStream(session, {.producer = producer, .on_packed = collect}));
  AHPACK_TRY(stream->Add(sizes));
  AHPACK_TRY(stream->Flush());
  return bins;
}

absl::StatusOr<std::int64_t> Client::SealBins(const v1::Session& session,
                                              std::span<const std::int64_t> bins) const {
  auto request = About<v1::SealBinsRequest>(session);
  request.mutable_bins()->Add(bins.begin(), bins.end());
  AHPACK_ASSIGN(const auto response, Call(*connection_, &PackingStub::SealBins, request));
  return response.sealed_count();
}

absl::StatusOr<std::int64_t> Client::SealAll(const v1::Session& session) const {
  AHPACK_ASSIGN(const v1::Session latest, GetSession(session.id()));
  auto request = About<v1::SealBinsRequest>(session.uid().empty() ? latest : session);
  request.set_before_bin(latest.bin_count());
  AHPACK_ASSIGN(const auto response, Call(*connection_, &PackingStub::SealBins, request));
  return response.sealed_count();
}

absl::StatusOr<v1::Consumer> Client::AcknowledgeBins(
    const v1::AcknowledgeBinsRequest& request) const {
  AHPACK_ASSIGN(const auto response, Call(*connection_, &PackingStub::AcknowledgeBins, request));
  return response.consumer();
}

absl::Status Client::DeleteConsumer(const v1::Session& session, const std::string& consumer) const {
  auto request = About<v1::DeleteConsumerRequest>(session);
  request.set_consumer(consumer);
  return Remove(*connection_, &PackingStub::DeleteConsumer, request, "CONSUMER_NOT_FOUND");
}

absl::Status Client::RetireProducer(const v1::Session& session, const std::string& producer) const {
  auto request = About<v1::RetireProducerRequest>(session);
  request.set_producer(producer);
  return Remove(*connection_, &PackingStub::RetireProducer, request, "PRODUCER_NOT_FOUND");
}

absl::Status Client::ListSessions(const std::function<bool(const v1::Session&)>& visit) const {
  return ForEachPage(*connection_, &PackingStub::ListSessions, v1::ListSessionsRequest(),
                     [&](const auto& page) { return std::ranges::all_of(page.sessions(), visit); });
}

absl::Status Client::ListBins(v1::ListBinsRequest request,
                              const std::function<bool(const v1::Bin&)>& visit) const {
  return ForEachPage(
      *connection_, &PackingStub::ListBins, std::move(request),
      [&](const auto& page) { return std::ranges::all_of(page.bins(), std::cref(visit)); });
}

absl::Status Client::ListAssignments(
    const std::string& id, std::int64_t first_item,
    const std::function<bool(const v1::Assignment&)>& visit) const {
  auto request = AboutId<v1::ListAssignmentsRequest>(id);
  request.set_first_item(first_item);
  return ForEachPage(*connection_, &PackingStub::ListAssignments, request, [&](const auto& page) {
    v1::Assignment assignment;
    for (int i = 0; i < std::min(page.sizes_size(), page.bins_size()); ++i) {
      assignment.set_item(page.first_item() + i);
      assignment.set_size(page.sizes(i));
      assignment.set_bin(page.bins(i));
      if (i < page.labels_size()) assignment.set_label(page.labels(i));
      if (!visit(assignment)) return false;
    }
    return true;
  });
}

absl::StatusOr<v1::Bin> Client::GetBin(const std::string& id, std::int64_t bin) const {
  auto request = AboutId<v1::GetBinRequest>(id);
  request.set_bin(bin);
  v1::Bin whole;
  AHPACK_TRY(ForEachPage(*connection_, &PackingStub::GetBin, request, [&](const auto& page) {
    whole.clear_containers();
    whole.clear_free();
    whole.MergeFrom(page.bin());
    return true;
  }));
  return whole;
}

absl::StatusOr<Client::Verification> Client::VerifyRatio(
    const v1::VerifyRatioRequest& request,
    const std::function<void(const v1::ScenarioResult&)>& on_scenario) const {
  Verification result;
  const auto context = connection_->NewContext("");
  const auto reader = connection_->analysis().VerifyRatio(context.get(), request);
  for (v1::VerifyRatioResponse response; reader->Read(&response);) {
    result.certificate += response.certificate_part();
    if (response.has_verdict()) result.verdict = response.verdict();
    if (!response.has_scenario()) continue;
    result.scenarios.push_back(response.scenario());
    if (on_scenario) on_scenario(response.scenario());
  }
  AHPACK_TRY(connection_->ToStatus(reader->Finish(), *context));
  return result;
}

absl::StatusOr<v1::AuditSessionResponse> Client::AuditSession(const std::string& id) const {
  return Call(*connection_, &AnalysisStub::AuditSession, AboutId<v1::AuditSessionRequest>(id));
}

absl::StatusOr<v1::AssessSessionResponse> Client::AssessSession(
    const v1::AssessSessionRequest& request) const {
  return Call(*connection_, &AnalysisStub::AssessSession, request);
}

absl::StatusOr<std::vector<v1::ParameterSetSummary>> Client::ListParameterSets() const {
  std::vector<v1::ParameterSetSummary> sets;
  AHPACK_TRY(ForEachPage(*connection_, &AnalysisStub::ListParameterSets,
                         v1::ListParameterSetsRequest(), [&](const auto& page) {
                           sets.insert(sets.end(), page.parameter_sets().begin(),
                                       page.parameter_sets().end());
                           return true;
                         }));
  return sets;
}

absl::StatusOr<v1::ParameterSet> Client::GetParameterSet(const std::string& name) const {
  v1::GetParameterSetRequest request;
  request.set_name(Printable(name));
  AHPACK_ASSIGN(const auto response, Call(*connection_, &AnalysisStub::GetParameterSet, request));
  return response.parameter_set();
}

absl::StatusOr<v1::GetServerInfoResponse> Client::GetServerInfo() const {
  return Call(*connection_, &PackingStub::GetServerInfo, v1::GetServerInfoRequest());
}

absl::StatusOr<bool> Client::IsServing() const {
  // grpc.health.v1's messages are the same on the wire as these two. Linking its own would clash
  // with a program that has them already.
  using Request = google::protobuf::StringValue;
  using Response = google::protobuf::Int32Value;
  constexpr int kServing = 1;
  const grpc::internal::RpcMethod check("/grpc.health.v1.Health/Check",
                                        grpc::internal::RpcMethod::NORMAL_RPC);
  const auto context = connection_->NewContext(
      "", std::chrono::system_clock::now() + connection_->options().timeout);
  Response response;
  AHPACK_TRY(
      connection_->ToStatus(grpc::internal::BlockingUnaryCall(connection_->channel().get(), check,
                                                              context.get(), Request(), &response),
                            *context));
  return response.value() == kServing;
}

}  // namespace ahpack
