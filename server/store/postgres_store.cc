#include "ahpack/server/store/postgres_store.h"

#include "ahpack/core/base/status.h"
#include "ahpack/server/store/postgres_pool.h"
#include "ahpack/server/store/schema.h"
#include "ahpack/server/store/sql_store.h"

namespace ahpack {
namespace {

class PostgresStore final : public SqlStore {
 public:
  PostgresStore(const std::string& uri, int connections, std::string description)
      : pool_(uri, connections), description_(std::move(description)) {}

  absl::Status Open() {
    // A migration waits for the transactions of running servers, and may lose a deadlock with one.
    constexpr int kAttempts = 5;
    for (int attempt = 1;; ++attempt) {
      bool contended = false;
      absl::Status status = pool_.With([&](PostgresConnection& connection) {
        absl::Status result = connection.Transact(true, [&] { return Prepare(connection); });
        contended = connection.lost_a_lock();
        return result;
      });
      if (!contended || attempt == kAttempts) return status;
    }
  }

  absl::Status Append(Uid uid, LogMark seen, Reader catch_up, Composer compose) override {
    return Write(true, 0, [&](SqlConnection& connection) -> absl::Status {
      AHPACK_ASSIGN(const LogHead head, HeadOn(connection, uid, true));
      AHPACK_TRY(ReadOn(connection, uid, seen.length, head.end.length, catch_up));
      // Another connection might never come free while this one waits for it.
      SameConnection blobs(connection);
      AHPACK_ASSIGN(const std::optional<LogEntry> entry, compose(head, blobs));
      return entry ? AppendOn(connection, uid, head.end, *entry) : absl::OkStatus();
    });
  }

  absl::Status Ping() override {
    pool_.CloseIdle();
    // One statement, so that a server that freezes cannot keep the row from the others. Without the
    // timeout, probes would pile up behind one that waits for a standby.
    return Probe(pool_, "set_config('lock_timeout', '3s', true) IS NOT NULL");
  }

  bool shared() const override { return true; }
  std::string Describe() const override { return description_; }

 private:
  class SameConnection final : public BlobSource {
   public:
    explicit SameConnection(SqlConnection& connection) : connection_(connection) {}
    absl::StatusOr<BlobPtr> Last(Uid uid, const BlobRange& range) override {
      return LastOn(connection_, uid, range);
    }

   private:
    SqlConnection& connection_;
  };

  static absl::Status Prepare(SqlConnection& connection) {
    // Servers that start together take turns. The key is "ahpack" in ASCII.
    AHPACK_TRY(
        connection.Execute("SELECT pg_advisory_xact_lock($1)", {std::int64_t{0x61687061636B}}));
    AHPACK_ASSIGN(
        const std::int64_t tables,
        connection.Number("SELECT count(*) FROM pg_tables WHERE tablename = 'ahpack_format' AND "
                          "schemaname = ANY (current_schemas(false))"));
    return PrepareTables(connection, {"BIGINT", "TEXT COLLATE \"C\"", "BYTEA"}, tables > 0);
  }

  SqlConnection& reads() override { return pool_; }

  absl::Status Write(bool durable, size_t /*bytes*/, Work work) override {
    return pool_.With([&](PostgresConnection& connection) {
      absl::Status status = connection.Transact(durable, [&] { return work(connection); });
      if (connection.lost_a_lock()) connection.EndStalledTransactions();
      return status;
    });
  }

  PostgresPool pool_;
  const std::string description_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Store>> OpenPostgresStore(const std::string& uri, int connections) {
  AHPACK_ASSIGN(const std::string description, DescribePostgresUri(uri));
  auto store = std::make_unique<PostgresStore>(uri, connections, description);
  AHPACK_TRY(Annotate(store->Open(), "cannot open " + description));
  return store;
}

}  // namespace ahpack
