// What an operator relies on: health, reflection, bounds on memory, backups.
#include <google/protobuf/empty.pb.h>
#include <google/protobuf/wrappers.pb.h>

#include "ahpack/tests/e2e/service.h"

namespace ahpack::test {
namespace {

using Operations = Service;

TEST_F(Operations, HealthTellsAWatcherOfChangesOnly) {
  grpc::ClientContext context;
  const auto stream = stubs_.Open("/grpc.health.v1.Health/Watch", context);
  stream->WriteLast(google::protobuf::Empty(), {});
  google::protobuf::Int32Value status;
  ASSERT_TRUE(stream->Read(&status));
  EXPECT_EQ(status.value(), 1);
  // Waiting longer could only make this stricter.
  std::this_thread::sleep_for(std::chrono::milliseconds(2200));
  daemon_.process().Signal(SIGTERM);
  ASSERT_TRUE(stream->Read(&status));
  EXPECT_EQ(status.value(), 2);
}

TEST_F(Operations, ReflectionAnswersInBothVersions) {
  for (const std::string version : {"v1", "v1alpha"}) {
    grpc::ClientContext context;
    const auto stream = stubs_.Open(
        "/grpc.reflection." + version + ".ServerReflection/ServerReflectionInfo", context);
    const auto ask = [&](int field, const std::string& text) {
      google::protobuf::Empty message;
      google::protobuf::Empty::GetReflection()->MutableUnknownFields(&message)->AddLengthDelimited(
          field, text);
      EXPECT_TRUE(stream->Write(message) && stream->Read(&message));
      return message.SerializeAsString();
    };
    constexpr int kListServices = 7;
    constexpr int kFileWithSymbol = 4;
    EXPECT_THAT(ask(kListServices, ""), HasSubstr("ahpack.v1.AnalysisService"));
    EXPECT_THAT(ask(kFileWithSymbol, "ahpack.v1.PackingService"), HasSubstr("WatchBinsRequest"));
    EXPECT_THAT(ask(kFileWithSymbol, "grpc.health.v1.Health"), HasSubstr("NOT_SERVING"));
    EXPECT_THAT(ask(kFileWithSymbol, "no.Such"), HasSubstr("not found"));
  }
}

TEST(Memory, AHugeRequestIsCancelledBeforeItIsAllIn) {
  const TempFolder folder;
  Daemon daemon({"--health-listen", "127.0.0.1:0", "--max-request-memory", "16MiB", "--tokens-file",
                 folder.Write("tokens", "ours token-of-the-first-owner\n")});
  google::protobuf::BytesValue huge;
  huge.mutable_value()->resize(300 << 20);
  const std::string health = daemon.process().AwaitLog("health probes on ");
  [[maybe_unused]] const std::int64_t before = daemon.process().Memory("VmHWM");
  for (const auto& [address, path, token] :
       {std::tuple(daemon.address(), "/ahpack.v1.PackingService/PackBatch", false),
        std::tuple(daemon.address(), "/ahpack.v1.PackingService/PackBatch", true),
        std::tuple(daemon.address(), "/ahpack.v1.PackingService/Pack", true),
        std::tuple(health, "/grpc.health.v1.Health/Check", false)}) {
    const Stubs stubs(address);
    grpc::ClientContext context;
    if (token) context.AddMetadata("authorization", "Bearer token-of-the-first-owner");
    const auto stream = stubs.Open(path, context);
    stream->WriteLast(huge, {});
    const grpc::Status status = stream->Finish();
    EXPECT_FALSE(status.ok());
    // gRPC says that only of a message that it holds whole.
    EXPECT_THAT(status.error_message(), Not(HasSubstr("larger than max")));
    EXPECT_TRUE(ClientOf(address).IsServing().value());
  }
#ifndef __SANITIZE_ADDRESS__  // It keeps freed memory aside.
  EXPECT_LT(daemon.process().Memory("VmHWM") - before, std::ssize(huge.value()) * 2 / 3);
#endif
}

TEST(ReadOnlyStore, IsRefusedAtTheStart) {
  const TempFolder folder;
  const Arguments store = {"--store", "sqlite:" + folder.Path("s.db")};
  ASSERT_EQ(Daemon(store).Stop().code, 0);
  std::filesystem::copy_file(ProgramPath("ahpackd"), folder.Path("ahpackd"));
  for (const char* name : {"", "s.db", "s.db.lock"}) GiveToUnprivileged(folder.Path(name));
  std::filesystem::permissions(folder.Path("s.db"), std::filesystem::perms::owner_read);
  Process server(Arguments{folder.Path("ahpackd"), "--listen", "127.0.0.1:0"} + store,
                 {.unprivileged = true});
  EXPECT_THAT(server.AwaitLog("error: "), HasSubstr("s.db"));
}

TEST(Backup, CopiesARunningStoreAgainAndAgain) {
  const TempFolder folder;
  const Arguments store = {"--store", "sqlite:" + folder.Path("s.db")};
  const Daemon daemon(store);
  const Client client = ClientOf(daemon.address());
  const v1::Session session = NewSession(client, "s", {10});
  for (int items = 1; items <= 2; ++items) {
    ASSERT_OK(client.Pack(session, {{6}}));
    ASSERT_EQ(
        Execute(Arguments{ProgramPath("ahpackd"), "--backup-to", folder.Path("copy.db")} + store)
            .code,
        0);
    Daemon restored({"--store", "sqlite:" + folder.Path("copy.db")});
    EXPECT_EQ(ClientOf(restored.address()).GetSession("s").value().item_count(), items);
    EXPECT_EQ(restored.Stop().code, 0);
  }
}

}  // namespace
}  // namespace ahpack::test
