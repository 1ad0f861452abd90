#include "ahpack/tests/e2e/service.h"

namespace ahpack::test {
namespace {

using Api = Service;
using Rpc = Stubs::Packing;

TEST_F(Api, BestFitsSmallCases) {
  const auto pack = [&](const char* id, Size capacity, const Sizes& sizes) {
    const v1::Session session = NewSession(
        client_, id, {.capacity = capacity, .policy = Policy::kBestFit, .allow_oversize = true});
    EXPECT_OK(client_.Pack(session, sizes));
    return client_.GetSession(id).value();
  };
  EXPECT_EQ(pack("a", 9, {4, 4}).bin_count(), 1);
  EXPECT_EQ(pack("b", 5, {0, 0, 0}).bin_count(), 1);
  EXPECT_EQ(pack("c", 10, {11, 12}).bin_count(), 2);
  EXPECT_TRUE(client_.GetBin("c", 1).value().oversize());
  const v1::Session huge = pack("d", kMaxCapacity, Sizes(2000, kMaxCapacity));
  EXPECT_EQ(huge.total_size().exact(), "18014398509481982000");
  EXPECT_EQ(huge.lower_bound(), 2000);
  EXPECT_EQ(huge.fill(), 1);
  pack("e", 10, {});
  EXPECT_THAT(stubs_.Call(&Rpc::PackBatch, "session_id: 'e' sizes: [4, 6]").value().sealed_bins(),
              ElementsAre(0));
}

TEST_F(Api, BadInputNamesItsCauseAndChangesNothing) {
  ASSERT_OK(client_.Pack(NewSession(client_, "s", {10}), {{3}}));
  const std::string before = client_.GetSession("s").value().DebugString();
  const auto create = [&](const char* text) {
    return stubs_.Call(&Rpc::CreateSession, text).status();
  };
  const auto pack = [&](const std::string& text) {
    return stubs_.Call(&Rpc::PackBatch, "session_id: 's' " + text).status();
  };
  for (const auto& [status, code, reason, text] :
       std::vector<std::tuple<absl::Status, StatusCode, std::string, std::string>>{
           {create("capacity: 0"), StatusCode::kInvalidArgument, "INVALID_CAPACITY", "capacity"},
           {create("capacity: 9007199254740992"), StatusCode::kInvalidArgument, "INVALID_CAPACITY",
            "9007199254740992"},
           {create("capacity: 5 policy: 99"), StatusCode::kInvalidArgument, "UNKNOWN_POLICY", "99"},
           {create("capacity: 5 parameter_set: 'x'"), StatusCode::kNotFound,
            "UNKNOWN_PARAMETER_SET", "tuned"},
           {create("capacity: 5 policy: 2 max_ratio: '1.5'"), StatusCode::kInvalidArgument,
            "MAX_RATIO_TOO_LOW", "1.57828931"},
           {create("capacity: 16385 policy: 3"), StatusCode::kInvalidArgument, "INVALID_CAPACITY",
            "guarded-best-fit"},
           {create("capacity: 5 max_open_bins: -1"), StatusCode::kInvalidArgument,
            "INVALID_SETTING", "-1"},
           {create("capacity: 5 seal_at: 6"), StatusCode::kInvalidArgument, "INVALID_SETTING",
            "capacity"},
           {create("capacity: 5 max_wait { seconds: 9223372036854775807 }"),
            StatusCode::kInvalidArgument, "INVALID_SETTING", "wait"},
           {pack("sizes: [1, -1]"), StatusCode::kInvalidArgument, "NEGATIVE_SIZE", "item 1"},
           {pack("sizes: [1, 2, 11]"), StatusCode::kInvalidArgument, "OVERSIZE_ITEM", "11"},
           {pack("sizes: [1, 2] labels: 'a'"), StatusCode::kInvalidArgument, "LABEL_COUNT_MISMATCH",
            "1 labels for 2"},
           {pack("sizes: 1 offset: 2"), StatusCode::kOutOfRange, "OFFSET_AHEAD", "gap"},
           {pack("sizes: 1 offset: 0"), StatusCode::kAlreadyExists, "OFFSET_CONFLICT", "offset 0"},
           {client_.GetSession("none").status(), StatusCode::kNotFound, "SESSION_NOT_FOUND",
            "none"},
           {client_.GetSession("é\n").status(), StatusCode::kInvalidArgument, "INVALID_SESSION_ID",
            "\\x0a"},
           {client_.GetBin("s", 1).status(), StatusCode::kNotFound, "BIN_NOT_FOUND", "no bin 1"},
           {stubs_.Call(&Rpc::ListBins, "session_id: 's' page_token: 'x'").status(),
            StatusCode::kInvalidArgument, "INVALID_PAGE_TOKEN", "token"}}) {
    EXPECT_THAT(status, Fails(code, text));
    EXPECT_EQ(Reason(status), reason);
  }
  EXPECT_EQ(Detail(pack("sizes: 1 offset: 2"), kNextOffsetKey), "1");
  EXPECT_EQ(client_.GetSession("s").value().DebugString(), before);
  ASSERT_OK(client_.FinishSession("s"));
  EXPECT_THAT(pack("sizes: 1"), Fails(StatusCode::kFailedPrecondition, "finished"));
}

TEST_F(Api, ARefusedBatchEndsTheStreamAfterTheAnswersBeforeIt) {
  NewSession(client_, "s", {10, Policy::kNextFit});
  grpc::ClientContext context;
  const auto stream = stubs_.packing->Pack(&context);
  for (const int size : {6, 7, 11, 1})
    stream->Write(Parsed<v1::PackRequest>(fmt::format("session_id: 's' sizes: {}", size)));
  Bins bins;
  for (v1::PackResponse reply; stream->Read(&reply);) bins.push_back(reply.bins(0));
  EXPECT_THAT(bins, ElementsAre(0, 1));
  EXPECT_THAT(FromGrpc(stream->Finish(), context), IsInvalid("11"));
  EXPECT_EQ(client_.GetSession("s").value().item_count(), 2);
}

TEST_F(Api, PagesCoverEverythingOnceAndFitAReply) {
  // One bin with 8 MB of labels, then many small bins.
  const v1::Session session = NewSession(client_, "s", {10, Policy::kBestFit});
  const Sizes zeros(30'000);
  const auto stream = client_.OpenStream(session, {.batch_items = 100'000}).value();
  ASSERT_OK(stream->Add(zeros, std::vector(zeros.size(), std::string(256, 'x'))));
  ASSERT_OK(stream->Add(Uniform(1, 25'000, 6, 10)));
  ASSERT_OK(stream->Flush());
  EXPECT_EQ(client_.GetBin("s", 0).value().items_size(), 30'001);
  std::int64_t items = 10;
  ASSERT_OK(client_.ListAssignments("s", items,
                                    [&](const auto& item) { return item.item() == items++; }));
  EXPECT_EQ(items, 55'000);
  std::set<std::int64_t> seen;
  for (const char* state : {"BIN_STATE_OPEN", "BIN_STATE_SEALED"}) {
    const auto request =
        Parsed<v1::ListBinsRequest>(fmt::format("session_id: 's' state: {}", state));
    ASSERT_OK(client_.ListBins(request, [&](const v1::Bin& bin) {
      return (bin.free() == 0) == (request.state() == v1::BIN_STATE_SEALED) &&
             seen.insert(bin.index()).second;
    }));
  }
  EXPECT_EQ(seen.size(), 25'000);

  NewSession(client_, "t", {10});
  const std::string token =
      stubs_.Call(&Rpc::ListSessions, "page_size: 1").value().next_page_token();
  const auto last =
      stubs_.Call(&Rpc::ListSessions, "page_size: 1 page_token: '" + token + "'").value();
  EXPECT_EQ(last.sessions(0).id() + last.next_page_token(), "t");
  EXPECT_THAT(stubs_.Call(&Rpc::ListBins, "session_id: 's' page_token: '" + token + "'"),
              IsInvalid("token"));
}

TEST_F(Api, EveryPageOfBinsShowsTheLoadsAndContainersOfAPackerInProcess) {
  const PackerOptions options{1000};
  const Sizes sizes = Uniform(1, 6000, 1, 700);
  const std::unique_ptr<Packer> packer = Packer::Create(options).value();
  std::vector<Size> loads(sizes.size());
  for (const Size size : sizes) loads[packer->Pack({&size, 1}).value()[0].bin] += size;
  ASSERT_OK(client_.Pack(NewSession(client_, "s", options), sizes));
  BinId next = 0;
  const auto request = Parsed<v1::ListBinsRequest>("session_id: 's' page_size: 37");
  ASSERT_OK(client_.ListBins(request, [&](const v1::Bin& bin) {
    EXPECT_EQ(bin.index(), next);
    EXPECT_EQ(bin.load(), loads[next]);
    EXPECT_TRUE(std::ranges::equal(bin.containers(), packer->Containers(next++),
                                   [](const v1::Container& shown, const Container& planned) {
                                     return shown.size_class() == planned.size_class &&
                                            shown.closed() == planned.closed;
                                   }));
    return true;
  }));
  EXPECT_EQ(next, packer->totals().bins);
}

TEST_F(Api, ConcurrentStreamsOnOneSessionAndOnMany) {
  constexpr int kStreams = 8;
  const PackerOptions options{1000};
  const v1::Session shared = NewSession(client_, "shared", options);
  Producers producers(kStreams, options.capacity);
  InParallel(kStreams, [&](int p) {
    producers.Produce(p, client_, shared, [](std::int64_t sent) { return sent == 1000; });
    const Sizes sizes = Uniform(p, 20'000, 0, 1000);
    const Client own = ClientOf(daemon_.address());
    EXPECT_EQ(own.Pack(NewSession(own, "", options), sizes).value(), BinsOf(options, sizes));
  });
  producers.ExpectStored(client_, "shared", options);
  EXPECT_TRUE(client_.AuditSession("shared").value().holds());
}

TEST_F(Api, AServerThatHasNeverAnsweredIsNotWaitedFor) {
  const std::string address = daemon_.address();
  ASSERT_EQ(daemon_.Stop().code, 0);
  int retries = 0;
  const Client client =
      Client::Connect({.server = address, .give_up = [&] { return ++retries > 3; }}).value();
  EXPECT_THAT(client.GetServerInfo(), Fails(StatusCode::kUnavailable, "pack --local"));
  EXPECT_LE(retries, 1);
  daemon_.Start();
  Await("the server", [&] { return client.GetServerInfo().ok(); });
}

TEST_F(Api, AssessmentEnclosesTheOptimumOfWhatIsKept) {
  const v1::Session session = SessionWith(
      client_,
      "session_id: 's' capacity: 100 policy: POLICY_NEXT_FIT item_overhead: 1 drop_shipped: true");
  ASSERT_OK(client_.Pack(session, Uniform(1, 3000, 25, 32)));
  auto request = Parsed<v1::AssessSessionRequest>("session_id: 's'");
  const v1::AssessSessionResponse all = client_.AssessSession(request).value();
  EXPECT_EQ(all.optimum_at_least(), 1000);
  EXPECT_EQ(all.ratio_at_most().exact(), "1");
  EXPECT_EQ(all.proved_ratio().exact(), "2");
  ASSERT_OK(client_.Watch(session, {.consumer = "c", .from_sequence = 400, .no_wait = true},
                          [](const v1::SealedBin&) { return absl::OkStatus(); }));
  const v1::AssessSessionResponse rest = client_.AssessSession(request).value();
  EXPECT_EQ(rest.first_sequence(), 999);
  EXPECT_EQ(rest.item_count(), 3);
  EXPECT_EQ(rest.optimum_at_most(), 1);
  request.mutable_effort()->set_seconds(601);
  EXPECT_THAT(client_.AssessSession(request), IsInvalid("effort"));
}

TEST_F(Api, VerificationStopsOnCancellationAndDeadline) {
  for (const bool cancel : {true, false}) {
    grpc::ClientContext context;
    if (!cancel)
      context.set_deadline(std::chrono::system_clock::now() + std::chrono::milliseconds(5));
    const auto reader = stubs_.analysis->VerifyRatio(&context, {});
    if (cancel) context.TryCancel();
    for (v1::VerifyRatioResponse reply; reader->Read(&reply);) EXPECT_FALSE(reply.has_verdict());
    EXPECT_EQ(reader->Finish().error_code(), cancel ? grpc::CANCELLED : grpc::DEADLINE_EXCEEDED);
  }
  const auto invalid = Parsed<v1::VerifyRatioRequest>(
      "custom_parameters { classes { lower: '1/3' upper: '1/2' types { type: '2' share: '1/2' } }"
      "classes { lower: '0' upper: '1/3' types { type: '1' share: '1' } } }");
  EXPECT_THAT(client_.VerifyRatio(invalid), IsInvalid("class 2"));
  EXPECT_EQ(client_.VerifyRatio({}).value().scenarios.size(), 402);
}

TEST_F(Api, ACompressedRequestIsRefused) {
  grpc::ClientContext context;
  context.set_compression_algorithm(GRPC_COMPRESS_GZIP);
  v1::PackBatchRequest request;
  request.mutable_sizes()->Resize(1000, 0);
  v1::PackBatchResponse reply;
  EXPECT_EQ(stubs_.packing->PackBatch(&context, request, &reply).error_code(), grpc::UNIMPLEMENTED);
}

TEST_F(Api, ATakenPortAndAnOpenAddressAreRefused) {
  const auto start = [](const Arguments& flags) {
    return Execute(Arguments{ProgramPath("ahpackd"), "--store", "memory"} + flags);
  };
  const Outcome taken = start({"--listen", daemon_.address()});
  EXPECT_EQ(taken.code, 1);
  EXPECT_THAT(taken.err, HasSubstr("the port is taken"));
  // The half-given TLS flags would stop it before it binds, even if the check were missing.
  const Outcome open = start({"--listen", "0.0.0.0:0", "--tls-key", "/dev/null"});
  EXPECT_EQ(open.code, 2);
  EXPECT_THAT(open.err, HasSubstr("--allow-unauthenticated"));
  EXPECT_THAT(start({"postgresql://u:secret@/d"}).err, Not(HasSubstr("secret")));
  EXPECT_THAT(start({"--listen", "127.0.0.1:0", "--max-owner-rate", "100"}).err,
              HasSubstr("--max-owner-rate: give at least 1000, or 0"));
}

}  // namespace
}  // namespace ahpack::test
