// The contract of store.h, on every store.
#include "ahpack/server/store/store.h"

#include <sqlite3.h>

#include <thread>

#include "ahpack/server/store/sqlite_backup.h"
#include "ahpack/tests/server/harness.h"
#include "ahpack/tests/support/postgres.h"

namespace ahpack::test {
namespace {

using Records = std::vector<std::string>;
using testing::ElementsAre;

class StoreContract : public testing::TestWithParam<std::string> {
 protected:
  void SetUp() override {
    if (GetParam() == "sqlite") location_ = "sqlite:" + folder_.Path("new/folder/s.db");
    if (GetParam() == "postgresql") location_ = postgres_.emplace().uri();
    store_ = OpenStore(location_).value();
  }

  std::optional<SessionRow> Create(Uid uid, const std::string& owner, const std::string& id,
                                   std::int64_t limit = 100) {
    return store_->Create({uid, owner, id, "settings", "summary"}, {limit}).value();
  }

  absl::Status Append(Uid uid, std::int64_t position, const std::string& record) {
    return store_->Append(
        uid, {position, position}, [](std::string_view) { return PositionMismatch(); },
        [&](const std::optional<LogHead>& head,
            BlobSource&) -> absl::StatusOr<std::optional<LogEntry>> {
          if (head && head->end.length != position) return PositionMismatch();
          return LogEntry{record, position + 1, "after " + record.substr(0, 8)};
        });
  }

  absl::StatusOr<Records> Read(Uid uid, std::int64_t position = 0) {
    Records records;
    AHPACK_ASSIGN(const LogHead head, store_->Head(uid));
    AHPACK_TRY(store_->Read(uid, position, head.end.length, [&](std::string_view record) {
      records.emplace_back(record);
      return absl::OkStatus();
    }));
    return records;
  }

  Records Ids(const std::string& owner, const std::string& after, int limit) {
    const auto rows = store_->List(owner, after, limit);
    Records ids;
    for (const SessionRow& row : rows.value()) ids.push_back(row.id);
    return ids;
  }

  TempFolder folder_;
  std::optional<Postgres> postgres_;
  std::string location_ = "memory";
  std::unique_ptr<Store> store_;
};

TEST_P(StoreContract, KeepsSessionsApartByOwnerAndId) {
  const std::string odd_owner = "o'; DROP TABLE ahpack_sessions; --";
  EXPECT_EQ(Create(1, "ours", "b").value().uid, 1);
  EXPECT_EQ(Create(2, "ours", "b").value().uid, 1);
  EXPECT_EQ(Create(3, odd_owner, "b").value().uid, 3);
  Create(4, "ours", "a");
  Create(5, "ours", "Z");
  EXPECT_EQ(Create(6, "ours", "c", 4), std::nullopt);
  EXPECT_EQ(Create(6, "ours", "a", 4).value().uid, 4);
  EXPECT_EQ(store_->Count().value(), 4);
  EXPECT_THAT(Ids("ours", "", 10), ElementsAre("Z", "a", "b"));
  EXPECT_THAT(Ids("ours", "Z", 1), ElementsAre("a"));
  EXPECT_THAT(Ids(odd_owner, "", 10), ElementsAre("b"));
  EXPECT_EQ(store_->Find("theirs", "a").value(), std::nullopt);
  EXPECT_EQ(store_->Find("ours", "a").value().value().settings, "settings");
  EXPECT_OK(store_->Ping());
  EXPECT_THAT(store_->Describe(), testing::Not(testing::HasSubstr(Postgres::kPassword)));
}

TEST_P(StoreContract, AppendsOnlyAtTheEndOfTheLog) {
  const std::string binary("\0\xFF'\\", 4);
  const std::string large(3 << 20, 'x');
  Create(1, "o", "a");
  ASSERT_OK(Append(1, 0, binary));
  ASSERT_OK(Append(1, 1, large));
  EXPECT_TRUE(absl::IsAborted(Append(1, 1, "behind")));
  EXPECT_TRUE(absl::IsAborted(Append(1, 3, "ahead")));
  ASSERT_OK(store_->Append(
      1, {2, 2}, [](std::string_view) { return absl::OkStatus(); },
      [](const auto&, BlobSource&) { return std::nullopt; }));
  ASSERT_OK(Append(1, 2, "last"));
  EXPECT_TRUE(Read(1).value() == (Records{binary, large, "last"}));
  EXPECT_THAT(Read(1, 2).value(), ElementsAre("last"));
  EXPECT_EQ(store_->Find("o", "a").value().value().summary, "after last");
}

TEST_P(StoreContract, NeverConfusesARecreatedSessionWithTheOld) {
  Create(1, "o", "a");
  ASSERT_OK(Append(1, 0, "old"));
  ASSERT_OK(store_->Delete(1, {}));
  EXPECT_EQ(Create(2, "o", "a").value().uid, 2);
  EXPECT_TRUE(absl::IsNotFound(Append(1, 1, "late")));
  EXPECT_TRUE(absl::IsNotFound(Read(1).status()));
  EXPECT_TRUE(absl::IsNotFound(store_->Delete(1, {})));
  EXPECT_THAT(Read(2).value(), ElementsAre());
}

TEST_P(StoreContract, AmendsOnlyTheHistoryThatItWasDerivedFrom) {
  const auto blob = [](std::int64_t key, const char* bytes) {
    return std::make_shared<const Blob>(Blob{kSegmentKind, key, key + 1, bytes});
  };
  Create(1, "o", "a");
  ASSERT_OK(Append(1, 0, "first"));
  for (const LogHead& needs :
       {LogHead{{1, 7}}, LogHead{{2, 2}}, LogHead{{1, 1}, 1}, LogHead{{1, 1}, 0, 1}})
    EXPECT_TRUE(absl::IsAborted(store_->Amend(1, {.needs = needs, .archive = {blob(0, "wrong")}})));
  ASSERT_OK(store_->Amend(1, {.needs = {{1, 1}}, .archive = {blob(0, "a"), blob(5, "b")}}));
  ASSERT_OK(store_->Amend(1, {.needs = {{1, 1}}, .erase = {{kSegmentKind, 0, 5}}, .publish = 1}));
  // A server that is behind must not bring back what has been dropped.
  ASSERT_OK(
      store_->Amend(1, {.needs = {{1, 1}}, .archive = {blob(0, "a"), blob(5, "b"), blob(9, "c")}}));
  EXPECT_EQ(store_->Last(1, {kSegmentKind, 0, 5}).value(), nullptr);
  EXPECT_EQ(store_->Last(1, {kSegmentKind, 0, 9}).value()->bytes, "b");
  const LogHead head = store_->Head(1).value();
  EXPECT_EQ(head.archived, 3);
  EXPECT_EQ(head.snapshot, 1);
}

TEST_P(StoreContract, FreesADeletedSessionInSteps) {
  Create(1, "o", "a");
  for (int i = 0; i < 8; ++i) ASSERT_OK(Append(1, i, std::string(kStepBytes, 'x')));
  EXPECT_TRUE(absl::IsAborted(store_->Delete(1, LogMark{7, 7})));
  ASSERT_OK(store_->Delete(1, LogMark{8, 8}));
  EXPECT_EQ(store_->Count().value(), 0);
  if (GetParam() == "memory") return;
  EXPECT_EQ(store_->Schedule(-1, 0, 10).value().size(), 1);
  int steps = 0;
  while (store_->Purge(1).value()) ++steps;
  EXPECT_GE(steps, 7);
  EXPECT_THAT(store_->Schedule(-1, 0, 10).value(), testing::IsEmpty());
}

TEST_P(StoreContract, ThreadsThatCreateAndDeleteOneIdAlwaysCreate) {
  Sessions sessions(*store_, {.max_sessions = 1});
  InParallel(6, [&](int /*thread*/) {
    for (int i = 0; i < 40; ++i) {
      ASSERT_OK(sessions.Create("s", {10, Policy::kNextFit}));
      ASSERT_THAT(Reason(sessions.Delete("s")), testing::AnyOf("", "SESSION_NOT_FOUND"));
    }
  });
}

TEST_P(StoreContract, KeepsConcurrentAppendsThroughAReopening) {
  constexpr int kSessions = 8;
  Records expected(50);
  for (size_t i = 0; i < expected.size(); ++i) expected[i] = std::to_string(i);
  InParallel(kSessions, [&](int thread) {
    Create(thread + 1, "o", std::to_string(thread));
    for (int i = 0; i < std::ssize(expected); ++i) ASSERT_OK(Append(thread + 1, i, expected[i]));
  });
  if (GetParam() != "memory") {
    store_.reset();
    store_ = OpenStore(location_).value();
  }
  for (Uid uid = 1; uid <= kSessions; ++uid) EXPECT_EQ(Read(uid).value(), expected);
}

INSTANTIATE_TEST_SUITE_P(Stores, StoreContract, testing::Values("memory", "sqlite", "postgresql"),
                         [](const auto& store) { return store.param; });

TEST(SqliteStore, RefusesASecondServerANewerFormatAndOtherFiles) {
  constexpr auto kRefused = absl::StatusCode::kFailedPrecondition;
  const TempFolder folder;
  const std::string path = folder.Path("s.db");
  auto first = OpenStore("sqlite:" + path);
  EXPECT_THAT(OpenStore("sqlite:" + path), Fails(kRefused, "another ahpackd"));
  first.value().reset();
  RunSqlite(path, "UPDATE ahpack_format SET version = 3");
  EXPECT_THAT(OpenStore("sqlite:" + path), Fails(kRefused, "a newer release"));
  RunSqlite(folder.Path("other.db"), "CREATE TABLE notes (text)");
  EXPECT_THAT(OpenStore("sqlite:" + folder.Path("other.db")), Fails(kRefused, "another program"));
  const std::string text = folder.Write("notes.txt", std::string(1000, 'x'));
  EXPECT_FALSE(OpenStore("sqlite:" + text).ok());
  EXPECT_EQ(ReadFile(text), std::string(1000, 'x'));
  EXPECT_THAT(OpenStore("mysql://user:secret@host"), IsInvalid("sqlite:PATH"));
}

TEST(SqliteStore, KeepsItsFilesFromOtherUsers) {
  const TempFolder folder;
  const auto store = OpenStore("sqlite:" + folder.Path("new/s.db")).value();
  ASSERT_OK(store->Ping());
  ASSERT_OK(BackUpStore("sqlite:" + folder.Path("new/s.db"), folder.Path("new/copy.db")));
  using std::filesystem::perms;
  int files = 0;
  for (const auto& file : std::filesystem::recursive_directory_iterator(folder.Path())) {
    EXPECT_EQ(file.status().permissions() & (perms::group_all | perms::others_all), perms::none)
        << file;
    ++files;
  }
  EXPECT_EQ(files, 6) << "the folder, the store, its WAL and index, the lock and the copy";
}

TEST(SqliteStore, AZeroedPageCostsOnlyItsSessionWhichCanBeDeleted) {
  constexpr size_t kPage = 4096;
  const TempFolder folder;
  const std::string location = "sqlite:" + folder.Path("s.db");
  {
    const auto store = OpenStore(location).value();
    Sessions sessions(*store);
    for (const std::string id : {"bad", "good"}) {
      ASSERT_OK(sessions.Create(id, {10, Policy::kNextFit}));
      ASSERT_OK(sessions.Pack(id, Sizes(8000, 1),
                              {.labels = std::vector(8000, id + " label, and more text")}));
    }
  }
  std::string bytes = ReadFile(folder.Path("s.db"));
  const size_t page = (bytes.find("bad label") / kPage + 3) * kPage;
  ASSERT_THAT(bytes.substr(page, kPage), testing::HasSubstr("bad label"));
  folder.Write("s.db", bytes.replace(page, kPage, kPage, '\0'));

  const auto store = OpenStore(location).value();
  Sessions sessions(*store);
  EXPECT_TRUE(absl::IsDataLoss(sessions.Read("bad").status()));
  const Contents good = sessions.Read("good").value();
  for (int run = 0; run < 2; ++run) {
    const BackupReport report = BackUpStore(location, folder.Path("copy.db")).value();
    EXPECT_THAT(report.left_out, ElementsAre(testing::HasSubstr("bad")));
    const auto copy = OpenStore("sqlite:" + folder.Path("copy.db")).value();
    EXPECT_EQ(Sessions(*copy).Read("good").value(), good);
  }
  ASSERT_OK(sessions.Delete("bad"));
  ASSERT_OK(sessions.Create("bad", {10}));
  EXPECT_OK(sessions.Pack("bad", {1}));
  EXPECT_THAT(BackUpStore(location, folder.Path("s.db")), IsInvalid("in use"));
}

TEST(PostgresStore, AMistypedUriKeepsItsPasswordOutOfTheError) {
  const TempFolder nobody_there;
  for (const char* uri : {"u:secret@/db&password=secret?", "u@/db;password=secret?",
                          "u:se@secret@/db?", "u:secret%zz@/db?"}) {
    const auto store = OpenStore(fmt::format("postgresql://{}host={}", uri, nobody_there.Path()));
    ASSERT_FALSE(store.ok());
    EXPECT_THAT(Message(store.status()), testing::Not(testing::HasSubstr("secret")));
  }
}

TEST(PostgresStore, ComesBackAfterARestartAndRefusesANewerFormat) {
  Postgres postgres;
  const auto store = OpenStore(postgres.uri()).value();
  ASSERT_OK(store->Create({1, "o", "a", "settings", "summary"}, {10}));
  postgres.Crash();
  EXPECT_TRUE(absl::IsUnavailable(store->Ping()));
  postgres.Start();
  EXPECT_EQ(store->Count().value(), 1);
  postgres.Sql("UPDATE ahpack_format SET version = 3");
  EXPECT_THAT(OpenStore(postgres.uri()),
              Fails(absl::StatusCode::kFailedPrecondition, "a newer release"));
}

}  // namespace
}  // namespace ahpack::test
