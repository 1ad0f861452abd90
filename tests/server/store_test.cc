// The contract of store.h, on every store.
#include "ahpack/server/store/store.h"

#include <sqlite3.h>

#include <thread>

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
    return store_->Create({uid, owner, id, "settings", "summary"}, limit).value();
  }

  absl::Status Append(Uid uid, std::int64_t position, const std::string& record) {
    return store_->Append(
        uid, position, [](std::string_view) { return PositionMismatch(); },
        [&] { return LogEntry{record, "after " + record.substr(0, 8)}; });
  }

  absl::StatusOr<Records> Read(Uid uid, std::int64_t position = 0) {
    Records records;
    AHPACK_TRY(store_->Read(uid, position, [&](std::string_view record) {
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
      1, 2, [](std::string_view) { return absl::OkStatus(); }, [] { return std::nullopt; }));
  ASSERT_OK(Append(1, 2, "last"));
  EXPECT_TRUE(Read(1).value() == (Records{binary, large, "last"}));
  EXPECT_THAT(Read(1, 2).value(), ElementsAre("last"));
  EXPECT_TRUE(absl::IsAborted(Read(1, 4).status()));
  EXPECT_EQ(store_->Find("o", "a").value().value().summary, "after last");
}

TEST_P(StoreContract, NeverConfusesARecreatedSessionWithTheOld) {
  Create(1, "o", "a");
  ASSERT_OK(Append(1, 0, "old"));
  ASSERT_OK(store_->Delete(1));
  EXPECT_EQ(Create(2, "o", "a").value().uid, 2);
  EXPECT_TRUE(absl::IsNotFound(Append(1, 1, "late")));
  EXPECT_TRUE(absl::IsNotFound(Read(1).status()));
  EXPECT_TRUE(absl::IsNotFound(store_->Delete(1)));
  EXPECT_THAT(Read(2).value(), ElementsAre());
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
  RunSqlite(path, "UPDATE ahpack_format SET version = 2");
  EXPECT_THAT(OpenStore("sqlite:" + path), Fails(kRefused, "a newer release"));
  RunSqlite(folder.Path("other.db"), "CREATE TABLE notes (text)");
  EXPECT_THAT(OpenStore("sqlite:" + folder.Path("other.db")), Fails(kRefused, "another program"));
  const std::string text = folder.Write("notes.txt", std::string(1000, 'x'));
  EXPECT_FALSE(OpenStore("sqlite:" + text).ok());
  EXPECT_EQ(ReadFile(text), std::string(1000, 'x'));
  EXPECT_THAT(OpenStore("mysql://user:secret@host"), IsInvalid("sqlite:PATH"));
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
  ASSERT_OK(store->Create({1, "o", "a", "settings", "summary"}, 10));
  postgres.Crash();
  EXPECT_TRUE(absl::IsUnavailable(store->Ping()));
  postgres.Start();
  EXPECT_EQ(store->Count().value(), 1);
  postgres.Sql("UPDATE ahpack_format SET version = 2");
  EXPECT_THAT(OpenStore(postgres.uri()),
              Fails(absl::StatusCode::kFailedPrecondition, "a newer release"));
}

}  // namespace
}  // namespace ahpack::test
