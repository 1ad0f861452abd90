#include "ahpack/server/store/postgres_connection.h"

#include <endian.h>
#include <poll.h>

#include <array>
#include <cstring>
#include <map>
#include <span>

#include "ahpack/core/base/status.h"
#include "ahpack/core/base/text.h"

namespace ahpack {
namespace {

constexpr Oid kByteaOid = 17;
constexpr Oid kBigintOid = 20;
constexpr Oid kTextOid = 25;
constexpr int kBinary = 1;

// Values in libpq's binary form.
struct BoundValues {
  explicit BoundValues(std::span<const SqlValue> values) : formats(values.size(), kBinary) {
    numbers.reserve(values.size());
    for (const SqlValue& value : values) {
      if (const auto* number = std::get_if<std::int64_t>(&value)) {
        Add(kBigintOid, {reinterpret_cast<const char*>(&numbers.emplace_back(htobe64(*number))),
                         sizeof(*number)});
      } else if (const auto* blob = std::get_if<SqlBlob>(&value)) {
        Add(kByteaOid, blob->bytes);
      } else {
        Add(kTextOid, std::get<std::string_view>(value));
      }
    }
  }

  void Add(Oid type, std::string_view bytes) {
    types.push_back(type);
    // libpq would take a null pointer for NULL.
    data.push_back(bytes.empty() ? "" : bytes.data());
    lengths.push_back(static_cast<int>(bytes.size()));
  }

  std::vector<std::uint64_t> numbers;
  std::vector<Oid> types;
  std::vector<const char*> data;
  std::vector<int> lengths;
  std::vector<int> formats;
};

SqlResult::Cell ReadPostgresCell(const PGresult* result, int row, int column) {
  const std::string_view bytes(PQgetvalue(result, row, column), PQgetlength(result, row, column));
  std::uint64_t number = 0;
  if (PQftype(result, column) != kBigintOid || bytes.size() != sizeof(number))
    return {.bytes = std::string(bytes)};
  std::memcpy(&number, bytes.data(), sizeof(number));
  return {.number = static_cast<std::int64_t>(be64toh(number))};
}

}  // namespace

absl::StatusOr<std::string> DescribePostgresUri(const std::string& uri) {
  const std::unique_ptr<PQconninfoOption, decltype(&PQconninfoFree)> options(
      PQconninfoParse(uri.c_str(), nullptr), PQconninfoFree);
  std::map<std::string, std::string> values;
  for (const PQconninfoOption* o = options.get(); o != nullptr && o->keyword != nullptr; ++o) {
    if (o->val != nullptr) values[o->keyword] = o->val;
  }
  const std::string where =
      fmt::format("{}{}{}/{}", values["host"], values["port"].empty() ? "" : ":", values["port"],
                  values["dbname"]);
  // A typing slip can move the password into any of these parts.
  if (!options || where.find_first_of("@=") != std::string::npos ||
      values["port"].find_first_not_of("0123456789,") != std::string::npos) {
    return Invalid("the PostgreSQL URI is malformed; write special characters in it as %XX");
  }
  return "postgresql://" + Printable(where);
}

absl::Status PostgresConnection::Connect(const std::string& uri) {
  // The URI comes last, so that it can override these.
  const std::array<const char*, 8> keys = {
      "connect_timeout",           "tcp_user_timeout",     "keepalives_idle", "keepalives_interval",
      "fallback_application_name", "target_session_attrs", "dbname",          nullptr};
  const std::array<const char*, 8> values = {"5",       "15000",      "5",         "5",
                                             "ahpackd", "read-write", uri.c_str(), nullptr};
  connection_.reset(PQconnectdbParams(keys.data(), values.data(), 1));
  if (PQstatus(connection_.get()) != CONNECTION_OK || PQsetnonblocking(connection_.get(), 1) != 0)
    return Failure(absl::StatusCode::kUnavailable, "STORE_UNAVAILABLE");
  PQsetNoticeProcessor(connection_.get(), [](void*, const char*) {}, nullptr);
  return absl::OkStatus();
}

absl::Status PostgresConnection::Begin(bool durable) {
  // A catch-up must see the rows committed while it waited for the lock. The name is for
  // EndStalledTransactions.
  const std::string sql = fmt::format(
      "BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL application_name = 'ahpackd writing';"
      "SET LOCAL lock_timeout = '5s'; SET LOCAL statement_timeout = '12s';"
      "SET LOCAL idle_in_transaction_session_timeout = '30s'; {}",
      durable ? "SELECT set_config('synchronous_commit', 'on', true) WHERE "
                "current_setting('synchronous_commit') = 'off'"
              : "SET LOCAL synchronous_commit = off");
  lost_a_lock_ = false;
  return Receive(PQsendQuery(connection_.get(), sql.c_str()) != 0).status();
}

void PostgresConnection::EndStalledTransactions() {
  Execute(
      "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE application_name = 'ahpackd "
      "writing' "
      "AND datname = current_database() AND usename = session_user AND wait_event IN "
      "('ClientRead', 'ClientWrite') "
      "AND state_change < clock_timestamp() - interval '4 seconds'")
      .IgnoreError();
}

bool PostgresConnection::Usable() {
  // A database that stops sends a last message and then closes, which takes two reads to see.
  for (int read = 0; read < 2; ++read) {
    if (PQconsumeInput(connection_.get()) == 0) return false;
  }
  return PQtransactionStatus(connection_.get()) == PQTRANS_IDLE;
}

absl::StatusOr<SqlResult> PostgresConnection::Query(std::string_view sql,
                                                    std::initializer_list<SqlValue> values) {
  const BoundValues bound(values);
  AHPACK_ASSIGN(const Result reply,
                Receive(PQsendQueryParams(connection_.get(), std::string(sql).c_str(),
                                          static_cast<int>(values.size()), bound.types.data(),
                                          bound.data.data(), bound.lengths.data(),
                                          bound.formats.data(), kBinary) != 0));
  SqlResult result{.changed_rows = std::strtoll(PQcmdTuples(reply.get()), nullptr, 10)};
  for (int row = 0; row < PQntuples(reply.get()); ++row) {
    auto& cells = result.rows.emplace_back();
    for (int i = 0; i < PQnfields(reply.get()); ++i)
      cells.push_back(ReadPostgresCell(reply.get(), row, i));
  }
  return result;
}

absl::Status PostgresConnection::Await(short events,
                                       std::chrono::steady_clock::time_point deadline) {
  pollfd socket{.fd = PQsocket(connection_.get()), .events = events};
  const auto left = (deadline - std::chrono::steady_clock::now()) / std::chrono::milliseconds(1);
  if (socket.fd >= 0 && poll(&socket, 1, static_cast<int>(std::max<std::int64_t>(left, 0))) == 0) {
    connection_.reset();
    return Error(absl::StatusCode::kUnavailable, "STORE_UNAVAILABLE", "PostgreSQL does not answer");
  }
  return PQconsumeInput(connection_.get()) != 0
             ? absl::OkStatus()
             : Failure(absl::StatusCode::kUnavailable, "STORE_UNAVAILABLE");
}

absl::StatusOr<PostgresConnection::Result> PostgresConnection::Receive(bool sent) {
  constexpr std::chrono::seconds kPatience(15);
  const auto deadline = std::chrono::steady_clock::now() + kPatience;
  if (!sent) return Failure(absl::StatusCode::kUnavailable, "STORE_UNAVAILABLE");
  while (PQflush(connection_.get()) > 0) AHPACK_TRY(Await(POLLIN | POLLOUT, deadline));
  Result last(nullptr, PQclear);
  absl::Status status;
  for (;;) {
    while (PQisBusy(connection_.get()) != 0) {
      if (absl::Status waited = Await(POLLIN, deadline); !waited.ok())
        return status.ok() ? waited : status;
    }
    Result next(PQgetResult(connection_.get()), PQclear);
    if (!next) break;
    status.Update(Check(next));
    last = std::move(next);
  }
  AHPACK_TRY(status);
  return last;
}

absl::Status PostgresConnection::Check(const Result& result) {
  const ExecStatusType status = PQresultStatus(result.get());
  if (status == PGRES_COMMAND_OK || status == PGRES_TUPLES_OK) return absl::OkStatus();
  const char* field = PQresultErrorField(result.get(), PG_DIAG_SQLSTATE);
  const std::string_view state = field != nullptr ? field : "";
  if (state == "53100") return Failure(absl::StatusCode::kResourceExhausted, "STORE_FULL");
  lost_a_lock_ = state == "55P03" || state == "40P01";
  absl::Status failure = Failure(absl::StatusCode::kUnavailable, "STORE_UNAVAILABLE");
  // It has become read-only, so the next connection must look for the primary.
  if (state == "25006") connection_.reset();
  return failure;
}

absl::Status PostgresConnection::Failure(absl::StatusCode code, const char* reason) const {
  return Error(code, reason, "PostgreSQL: {}",
               Printable(Split(PQerrorMessage(connection_.get()), '\n')[0]));
}

}  // namespace ahpack
