#include <sys/resource.h>

#include "ahpack/tests/e2e/service.h"

namespace ahpack::test {
namespace {

// The store's folder must exist before the server does.
struct StoreFolder {
  TempFolder store_folder;
};

class Durability : private StoreFolder, public Service {
 protected:
  Durability()
      : Service({"--store", "sqlite:" + store_folder.Path("s.db"), "--shutdown-grace", "1",
                 "--max-streams", "8"}) {}

  // Restarts the server `restarts` times while producers stream, each time at a seeded point.
  void StreamThroughRestarts(int streams, int restarts, int signal) {
    const PackerOptions options{1000, Policy::kBestFit};
    const v1::Session session = NewSession(client_, "s", options);
    Producers producers(streams, options.capacity);
    std::atomic<std::int64_t> allowed = 0;
    std::atomic<bool> done = false;
    std::jthread load([&] {
      InParallel(streams, [&](int p) {
        producers.Produce(p, client_, session, [&](std::int64_t sent) {
          Await("the next round", [&] { return done || sent < allowed; });
          return done.load();
        });
      });
    });
    Random random(streams);
    for (int round = 0; round < restarts; ++round) {
      const std::int64_t point = producers.answered() + random.Between(1, 300);
      allowed += 400;
      Await("progress", [&] { return producers.answered() >= point || HasFailure(); });
      const Outcome outcome = daemon_.Stop(signal);
      EXPECT_EQ(outcome.code, signal == SIGKILL ? 128 + SIGKILL : 0) << outcome.err;
      daemon_.Start();
    }
    done = true;
    load.join();
    producers.ExpectStored(client_, "s", options);
  }
};

TEST_F(Durability, SeveralProducersSurviveFiftyKills) { StreamThroughRestarts(4, 50, SIGKILL); }
TEST_F(Durability, OneProducerEqualsAnUninterruptedRun) { StreamThroughRestarts(1, 10, SIGKILL); }
TEST_F(Durability, SigtermUnderLoadIsClean) { StreamThroughRestarts(4, 5, SIGTERM); }

TEST_F(Durability, TheCommandResumesAfterAKill) {
  Process pack(daemon_.Command({"pack", "--capacity", "100"}));
  pack.Write("34\n60\n45\n");
  Await("three answers", [&] { return pack.out().ends_with("2,45,1\n"); });
  daemon_.Stop(SIGKILL);
  pack.Write("45\n20\n");
  daemon_.Start();
  const Outcome outcome = pack.Wait();
  EXPECT_EQ(outcome.code, 0) << outcome.err;
  EXPECT_EQ(outcome.out, "item,size,bin\n0,34,0\n1,60,0\n2,45,1\n3,45,1\n4,20,2\n");
}

TEST_F(Durability, AFullDiskGivesAnErrorAndLosesNothing) {
  const PackerOptions options{1000, Policy::kBestFit};
  const v1::Session session = NewSession(client_, "s", options);
  const Sizes sizes = Uniform(1, 300'000, 0, 1000);
  const Client impatient = Client::Connect({.server = daemon_.address(), .retry_for = {}}).value();
  const auto limit_files = [&](rlim_t bytes) {
    const rlimit limit{bytes, RLIM_INFINITY};
    ASSERT_EQ(prlimit(daemon_.process().id(), RLIMIT_FSIZE, &limit, nullptr), 0);
  };
  limit_files(300'000);
  EXPECT_THAT(Reason(impatient.Pack(session, sizes).status()), testing::StartsWith("STORE_"));
  const std::int64_t kept = client_.GetSession("s").value().item_count();
  limit_files(RLIM_INFINITY);
  const Bins expected = BinsOf(options, sizes);
  EXPECT_EQ(client_.Pack(session, std::span(sizes).subspan(kept)).value(),
            Bins(expected.begin() + kept, expected.end()));
  daemon_.Stop(SIGKILL);
  daemon_.Start();
  EXPECT_EQ(client_.GetSession("s").value().item_count(), std::ssize(sizes));
}

TEST_F(Durability, AStalledReaderIsHeldBackAndBlocksNobody) {
  constexpr int kBatches = 4000;
  const v1::Session session = NewSession(client_, "s", {10, Policy::kNextFit});
  auto request = Parsed<v1::PackRequest>("session_id: 's' producer: 'stalled'");
  request.mutable_sizes()->Resize(10'000, 10);
  grpc::ClientContext context;
  const auto stream = stubs_.packing->Pack(&context);
  std::atomic<int> written = 0;
  std::jthread writer([&] {
    while (written < kBatches && stream->Write(request)) ++written;
  });
  std::int64_t packed = 0;
  Await("a standstill", [&] {
    std::this_thread::sleep_for(std::chrono::milliseconds(500));
    const std::int64_t now = client_.GetSession("s").value().item_count();
    return std::exchange(packed, now) == now && now > 0;
  });
  EXPECT_LT(written, kBatches / 2);
  EXPECT_OK(client_.Pack(session, {{1, 2}}));
  EXPECT_EQ(daemon_.Stop().code, 0);
}

TEST_F(Durability, CancelledStreamsGiveBackTheirPlaces) {
  NewSession(client_, "s", {10, Policy::kBestFit});
  const auto request = Parsed<v1::PackRequest>("session_id: 's' sizes: [1, 2, 3]");
  InParallel(4, [&](int thread) {
    for (int i = 0; i < 25; ++i) {
      grpc::ClientContext context;
      const auto stream = stubs_.packing->Pack(&context);
      for (int batch = 0; batch < (i + thread) % 4; ++batch) stream->Write(request);
      context.TryCancel();
      stream->Finish();
    }
  });
  std::list<grpc::ClientContext> contexts;
  std::vector<std::unique_ptr<grpc::ClientReaderWriter<v1::PackRequest, v1::PackResponse>>> open;
  const auto admitted = [&] {
    auto stream = stubs_.packing->Pack(&contexts.emplace_back());
    v1::PackResponse reply;
    if (!stream->Write(request) || !stream->Read(&reply)) {
      EXPECT_THAT(stream->Finish().error_message(), HasSubstr("--max-streams"));
      return false;
    }
    open.push_back(std::move(stream));
    return true;
  };
  for (int i = 0; i < 8; ++i) Await("a place", admitted);
  EXPECT_FALSE(admitted());
  EXPECT_EQ(client_.GetSession("s").value().item_count() % 3, 0);
  // Idle streams do not hold up a stop.
  EXPECT_EQ(daemon_.Stop().code, 0);
  for (const auto& stream : open) EXPECT_EQ(stream->Finish().error_code(), grpc::UNAVAILABLE);
}

}  // namespace
}  // namespace ahpack::test
