#include "ahpack/tests/e2e/service.h"

namespace ahpack::test {
namespace {

constexpr const char* kOurToken = "token-of-the-first-owner";
constexpr const char* kTheirToken = "token-of-the-second-owner";

// Calls any RPC by its descriptor, about session "s". Sends one request, and reads every reply.
std::pair<grpc::StatusCode, std::string> CallWithToken(
    const Stubs& stubs, const google::protobuf::MethodDescriptor& method,
    const std::string& token) {
  using google::protobuf::Message;
  auto& factory = *google::protobuf::MessageFactory::generated_factory();
  const std::unique_ptr<Message> request(factory.GetPrototype(method.input_type())->New());
  const std::unique_ptr<Message> reply(factory.GetPrototype(method.output_type())->New());
  if (const auto* field = method.input_type()->FindFieldByName("session_id"))
    request->GetReflection()->SetString(request.get(), field, "s");
  grpc::ClientContext context;
  if (!token.empty()) context.AddMetadata("authorization", "Bearer " + token);
  const std::string path = fmt::format("/{}/{}", method.service()->full_name(), method.name());
  const auto stream = stubs.Open(path, context);
  stream->Write(*request);
  stream->WritesDone();
  std::string replies;
  while (stream->Read(reply.get())) replies += reply->DebugString();
  return {stream->Finish().error_code(), replies};
}

TEST(Access, EveryRpcNeedsATokenAndShowsAnOwnerItsOwnSessions) {
  const TempFolder folder;
  Daemon daemon({"--log-level", "debug", "--tokens-file",
                 folder.Write("tokens", fmt::format("# Owners\r\nours {}\r\ntheirs {}\r\n",
                                                    kOurToken, kTheirToken))});
  const Client ours = Client::Connect({.server = daemon.address(), .token = kOurToken}).value();
  const v1::Session session = NewSession(ours, "s", {10});
  ASSERT_OK(ours.Pack(session, {{1}}));
  const Stubs stubs(daemon.address());
  int methods = 0;
  for (const auto* file : {v1::Session::descriptor()->file(), v1::Verdict::descriptor()->file()}) {
    for (int i = 0; i < file->service(0)->method_count(); ++i, ++methods) {
      const auto& method = *file->service(0)->method(i);
      SCOPED_TRACE(method.name());
      for (const std::string& token :
           {std::string(), std::string("wrong"), kOurToken + std::string("x")})
        EXPECT_EQ(CallWithToken(stubs, method, token),
                  std::pair(grpc::UNAUTHENTICATED, std::string()));
      const auto [code, replies] = CallWithToken(stubs, method, kTheirToken);
      const bool about_session = method.input_type()->FindFieldByName("session_id") != nullptr;
      // Creating fails for its capacity of 0.
      EXPECT_EQ(code, method.name() == "CreateSession" ? grpc::INVALID_ARGUMENT
                      : about_session                  ? grpc::NOT_FOUND
                                                       : grpc::OK);
      EXPECT_THAT(replies, Not(HasSubstr(session.uid())));
    }
  }
  EXPECT_EQ(methods, 21);
  const Client theirs = Client::Connect({.server = daemon.address(), .token = kTheirToken}).value();
  EXPECT_EQ(NewSession(theirs, "s", {20}).item_count(), 0);
  EXPECT_EQ(ours.GetSession("s").value().item_count(), 1);

  EXPECT_EQ(daemon.Ahpack({"health"}).code, 0);
  EXPECT_THAT(daemon.Ahpack({"sessions"}).err, HasSubstr("--token-file"));
  EXPECT_EQ(
      daemon.Ahpack({"show", "s", "--token-file", folder.Write("t", kOurToken + std::string("\n"))})
          .code,
      0);
  EXPECT_EQ(Process(daemon.Command({"show", "s"}), {{std::string("AHPACK_TOKEN=") + kOurToken}})
                .Wait()
                .code,
            0);
  EXPECT_THAT(daemon.Stop().err, Not(HasSubstr("token-of")));
}

TEST(Access, SighupTakesNewTokensAndKeepsTheOldIfTheyAreBad) {
  const TempFolder folder;
  Daemon daemon({"--tokens-file", folder.Write("tokens", fmt::format("ours {}\n", kOurToken))});
  const Client old = Client::Connect({.server = daemon.address(), .token = kOurToken}).value();
  const Client next = Client::Connect({.server = daemon.address(), .token = kTheirToken}).value();
  const v1::Session session = NewSession(old, "s", {10});
  const auto stream = old.OpenStream(session, {}).value();
  const auto pack = [&] {
    return stream->Add(1).ok() ? stream->Flush() : absl::UnknownError("add");
  };
  ASSERT_OK(pack());

  folder.Write("tokens", "ours short\n");
  daemon.process().Signal(SIGHUP);
  EXPECT_THAT(daemon.process().AwaitLog("kept the old"), HasSubstr("line 1"));
  EXPECT_OK(pack());

  folder.Write("tokens", fmt::format("ours {}\n", kTheirToken));
  daemon.process().Signal(SIGHUP);
  daemon.process().AwaitLog("reloaded");
  EXPECT_FALSE(pack().ok()) << "an open stream outlives its token";
  EXPECT_TRUE(absl::IsUnauthenticated(old.GetSession("s").status()));
  EXPECT_EQ(next.GetSession("s").value().item_count(), 2);
}

TEST(Access, AnOwnersStreamsAndWatchersAreLimited) {
  const TempFolder folder;
  const Daemon daemon(
      {"--max-owner-streams", "1", "--max-watchers", "2", "--max-owner-rate", "100000",
       "--tokens-file",
       folder.Write("tokens",
                    "a token-of-the-owner-a\nb token-of-the-owner-b\nc token-of-the-owner-c\n")});
  std::vector<Client> owners;
  std::vector<v1::Session> sessions;
  for (const std::string name : {"a", "b", "c"}) {
    const Client& owner = owners.emplace_back(
        Client::Connect({.server = daemon.address(), .token = "token-of-the-owner-" + name})
            .value());
    EXPECT_EQ(owner
                  .Pack(sessions.emplace_back(NewSession(owner, "s", {10, Policy::kNextFit})),
                        Sizes(20'000, 10))
                  .value()
                  .size(),
              20'000);
  }
  // Runs `inside` while the owner watches.
  const auto watching = [&](int owner, const std::function<void()>& inside) {
    absl::Status status;
    Await("the end of the owner's stream", [&] {
      status = owners[owner].Watch(sessions[owner], {}, [&](const v1::SealedBin&) {
        inside();
        return absl::CancelledError();
      });
      return Reason(status) != "STREAM_LIMIT";
    });
    return status;
  };
  EXPECT_TRUE(absl::IsCancelled(watching(0, [&] {
    EXPECT_THAT(owners[0].Pack(sessions[0], {{1}}),
                Fails(StatusCode::kResourceExhausted, "--max-owner-streams"));
    EXPECT_TRUE(absl::IsCancelled(
        watching(1, [&] { EXPECT_EQ(Reason(watching(2, [] {})), "WATCHER_LIMIT"); })));
  })));
}

class Tls : public testing::Test {
 protected:
  void SetUp() override {
    Issue("ca", "");
    Issue("stranger", "");
    for (const char* name : {"server", "ours", "theirs"}) Issue(name, "ca");
  }

  void Issue(const std::string& name, const std::string& issuer) {
    Arguments command = {"openssl",
                         "req",
                         "-x509",
                         "-newkey",
                         "ec",
                         "-pkeyopt",
                         "ec_paramgen_curve:P-256",
                         "-nodes",
                         "-days",
                         "1",
                         "-subj",
                         "/CN=" + name,
                         "-addext",
                         "subjectAltName=IP:127.0.0.1",
                         "-keyout",
                         Key(name),
                         "-out",
                         Pem(name)};
    if (!issuer.empty()) command = command + Arguments{"-CA", Pem(issuer), "-CAkey", Key(issuer)};
    ASSERT_EQ(Execute(command).code, 0);
  }
  std::string Pem(const std::string& name) const { return folder_.Path(name + ".pem"); }
  std::string Key(const std::string& name) const { return folder_.Path(name + ".key"); }
  Arguments As(const std::string& name) const {
    return {"--tls-cert", Pem(name), "--tls-key", Key(name)};
  }

  TempFolder folder_;
};

TEST_F(Tls, ClientsMustTrustTheServer) {
  const Daemon daemon(As("server"));
  EXPECT_EQ(daemon.Ahpack({"pack", "--capacity", "5", "--tls-ca", Pem("ca")}, "3\n").out,
            "item,size,bin\n0,3,0\n");
  EXPECT_THAT(daemon.Ahpack({"sessions"}).err, HasSubstr("add --tls"));
  EXPECT_THAT(daemon.Ahpack({"sessions", "--tls-ca", Pem("stranger")}).err,
              HasSubstr("check the TLS certificates"));
}

TEST_F(Tls, AClientCertificateNamesItsOwner) {
  Daemon daemon(As("server") +
                Arguments{"--tls-client-ca", Pem("ca"), "--health-listen", "127.0.0.1:0"});
  const Arguments trust = {"--tls-ca", Pem("ca")};
  EXPECT_EQ(daemon
                .Ahpack(Arguments{"pack", "--capacity", "5", "--session", "s"} + trust + As("ours"),
                        "3\n")
                .code,
            0);
  const Arguments show = Arguments{"show", "s"} + trust;
  EXPECT_EQ(daemon.Ahpack(show + As("ours")).code, 0);
  EXPECT_THAT(daemon.Ahpack(show + As("theirs")).err, HasSubstr("no session"));
  EXPECT_THAT(daemon.Ahpack(show + As("stranger")).err, HasSubstr("no server answers"));
  EXPECT_THAT(daemon.Ahpack(show).err, HasSubstr("no server answers"));
  const Client probe = ClientOf(daemon.process().AwaitLog("health probes on "));
  EXPECT_TRUE(probe.IsServing().value());
  EXPECT_TRUE(absl::IsUnimplemented(probe.GetSession("s").status()));
}

TEST_F(Tls, SighupTakesANewCertificateAndKeepsTheOldIfItIsBad) {
  Daemon daemon(As("server"));
  const auto trusts = [&](const char* authority) {
    return daemon.Ahpack({"sessions", "--tls-ca", Pem(authority)}).code == 0;
  };
  folder_.Write("server.key", ReadFile(Key("ours")));
  daemon.process().Signal(SIGHUP);
  EXPECT_THAT(daemon.process().AwaitLog("kept the old"), HasSubstr("does not fit"));
  EXPECT_TRUE(trusts("ca"));
  Issue("server", "stranger");
  daemon.process().Signal(SIGHUP);
  daemon.process().AwaitLog("reloaded");
  EXPECT_TRUE(trusts("stranger"));
  EXPECT_FALSE(trusts("ca"));
}

TEST(Observability, MetricsCountAndLogsAreJson) {
  Daemon daemon(
      {"--metrics-listen", "127.0.0.1:0", "--log-format", "json", "--log-level", "debug"});
  const Client client = ClientOf(daemon.address());
  const Sizes sizes = Hostile(16384, HostileDenominators()[0], 3000);
  ASSERT_OK(client.Pack(NewSession(client, "secret-id", {16384, Policy::kGuardedBestFit}), sizes));
  EXPECT_FALSE(client.GetSession("\"}\n").ok());
  ASSERT_OK(client.SealBins(client.GetSession("secret-id").value(), {{0}}));
  const v1::Session session = client.GetSession("secret-id").value();
  EXPECT_FALSE(
      client.Watch(session, {"c"}, [](const v1::SealedBin&) { return absl::CancelledError(); })
          .ok());
  EXPECT_GT(session.overruled_item_count(), 0);
  const std::string address = daemon.process().AwaitLog("metrics on ");
  const std::array idle = {IdleConnection(address), IdleConnection(address),
                           IdleConnection(address)};
  ASSERT_TRUE(idle[2].connected());
  std::string metrics;
  Await("the gauges", [&] {
    metrics = Execute({"curl", "--silent", "--max-time", "20",
                       "http://" + address.substr(0, address.find('"')) + "/metrics"})
                  .out;
    EXPECT_FALSE(metrics.empty());
    return metrics.find(fmt::format("ahpack_largest_consumer_lag_bins {}\n",
                                    session.sealed_bin_count())) != std::string::npos;
  });
  for (const std::string& line :
       {std::string("ahpack_items_total 9000\n"),
        fmt::format("ahpack_bins_total {}\n", session.bin_count()),
        fmt::format("ahpack_overruled_items_total {}\n", session.overruled_item_count()),
        std::string(R"(ahpack_rpc_errors_total{code="INVALID_ARGUMENT",method="GetSession"} 1)"),
        fmt::format("ahpack_open_bins {}\n", session.open_bin_count()),
        std::string(R"(ahpack_sealed_bins_total{reason="manual"} 1)"),
        std::string("ahpack_excused_bins_total 0"),
        std::string("ahpack_commit_duration_seconds_count"),
        std::string("ahpack_session_memory_bytes")}) {
    EXPECT_THAT(metrics, HasSubstr(line));
  }
  EXPECT_THAT(metrics, Not(HasSubstr("secret-id")));
  std::istringstream log(daemon.Stop().err);
  int lines = 0;
  for (std::string line; std::getline(log, line); ++lines)
    EXPECT_TRUE(json::parse(line).contains("message")) << line;
  EXPECT_GT(lines, 5);
}

}  // namespace
}  // namespace ahpack::test
