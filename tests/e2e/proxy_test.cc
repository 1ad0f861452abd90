// Two replicas behind the shipped HAProxy.
#include <sys/resource.h>

#include "ahpack/tests/e2e/service.h"
#include "ahpack/tests/support/neighbours.h"

namespace ahpack::test {
namespace {

class Proxied : public testing::Test {
 protected:
  // The replica that the proxy gave the session to.
  Daemon& Owner() {
    return daemons_[daemons_[0].process().err().find("CreateSession") != std::string::npos ? 0 : 1];
  }

  Postgres postgres_;
  std::array<Daemon, 2> daemons_ = {Daemon({"--store", postgres_.uri(), "--log-level", "debug"}),
                                    Daemon({"--store", postgres_.uri(), "--log-level", "debug"})};
  Haproxy proxy_{daemons_[0].address(), daemons_[1].address()};
  Client client_ = ClientOf(proxy_.address());
  const PackerOptions options_{1000, Policy::kBestFit};
  v1::Session session_ = NewSession(client_, "s", options_);
};

TEST_F(Proxied, ALongStreamSurvivesTheLossOfItsReplica) {
  Bins bins;
  const auto collect = [&](const v1::PackRequest&, const v1::PackResponse& reply) {
    bins.insert(bins.end(), reply.bins().begin(), reply.bins().end());
    return absl::OkStatus();
  };
  const auto stream = client_.OpenStream(session_, {.on_packed = collect}).value();
  // 25 MB on one call, then the kill with batches in flight, then 10 MB more.
  const std::vector labels(4000, std::string(250, 'x'));
  const Sizes sizes = Uniform(1, 40 * std::ssize(labels), 0, 1000);
  for (size_t megabyte = 0; megabyte < 40; ++megabyte) {
    if (megabyte == 25) {
      ASSERT_OK(stream->Flush());
      for (Daemon& daemon : daemons_) EXPECT_THAT(daemon.process().err(), Not(HasSubstr("Pack:")));
    }
    ASSERT_OK(
        stream->Add(std::span(sizes).subspan(megabyte * labels.size(), labels.size()), labels));
    if (megabyte == 30) Owner().Stop(SIGKILL);
  }
  ASSERT_OK(stream->Flush());
  EXPECT_EQ(bins, BinsOf(options_, sizes));
  EXPECT_EQ(client_.GetSession("s").value().item_count(), std::ssize(sizes));
}

TEST_F(Proxied, AStreamLeavesAFrozenReplica) {
  const auto stream = client_.OpenStream(session_, {}).value();
  ASSERT_OK(stream->Add(1));
  ASSERT_OK(stream->Flush());
  Daemon& owner = Owner();
  owner.process().Signal(SIGSTOP);
  ASSERT_OK(stream->Add(2));
  ASSERT_OK(stream->Flush());
  proxy_.AwaitReplica(&owner == daemons_.data() ? 0 : 1, "DOWN");
  EXPECT_EQ(client_.GetSession("s").value().item_count(), 2);
}

TEST_F(Proxied, AStreamsErrorKeepsItsCodeAndMessage) {
  const Client impatient = Client::Connect({.server = proxy_.address(), .retry_for = {}}).value();
  Sizes sizes(100'000, 1);
  sizes[0] = 1001;
  for (int checked = 0, calls = 0; checked < 30; ++calls) {
    ASSERT_LT(calls, 300);
    const absl::Status status = impatient.Pack(session_, sizes).status();
    // The proxy can lose the trailers too. The usual client then tries again.
    if (Reason(status).empty()) continue;
    EXPECT_THAT(status, IsInvalid("1001"));
    ++checked;
  }
  EXPECT_THAT(client_.Pack(session_, sizes), IsInvalid("1001"));
}

TEST_F(Proxied, AnOversizedRequestReachesNoServer) {
  const Stubs stubs(proxy_.address());
  ASSERT_OK(stubs.Call(&Stubs::Packing::PackBatch, "session_id: 's' sizes: 1"));
  v1::PackBatchRequest request;
  request.add_labels()->resize(9 << 20, 'x');
  grpc::ClientContext context;
  v1::PackBatchResponse reply;
  const grpc::Status status = stubs.packing->PackBatch(&context, request, &reply);
  EXPECT_FALSE(status.ok());
  EXPECT_THAT(status.error_message(), Not(HasSubstr("larger than max")))
      << "that is a server's answer";
}

TEST(Proxy, TakesOutAReplicaThatCannotCommit) {
  const TempFolder folder;
  Daemon full({"--store", "sqlite:" + folder.Path("s.db")});
  const Daemon sound;
  const Haproxy proxy(full.address(), sound.address());
  rlimit limit{1, RLIM_INFINITY};
  ASSERT_EQ(prlimit(full.process().id(), RLIMIT_FSIZE, &limit, nullptr), 0);
  proxy.AwaitReplica(0, "DOWN");
  const Client client = Client::Connect({.server = proxy.address(), .retry_for = {}}).value();
  for (int i = 0; i < 8; ++i) EXPECT_OK(client.Pack(NewSession(client, "", {10}), {{1}}));
  limit.rlim_cur = RLIM_INFINITY;
  ASSERT_EQ(prlimit(full.process().id(), RLIMIT_FSIZE, &limit, nullptr), 0);
  proxy.AwaitReplica(0, "UP");
}

}  // namespace
}  // namespace ahpack::test
