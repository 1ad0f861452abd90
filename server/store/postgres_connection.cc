#include "ahpack/server/store/postgres_connection.h"

#include <endian.h>

#include <array>
#include <cstring>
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
    data.push_back(bytes.data());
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
  const std::array<const char*, 7> keys = {"connect_timeout",
                                           "tcp_user_timeout",
                                           "keepalives_idle",
                                           "keepalives_interval",
                                           "fallback_application_name",
                                           "dbname",
                                           nullptr};
  const std::array<const char*, 7> values = {"5",       "15000",     "5",    "5",
                                             "ahpackd", uri.c_str(), nullptr};
  connection_.reset(PQconnectdbParams(keys.data(), values.data(), 1));
  if (PQstatus(connection_.get()) != CONNECTION_OK)
    return Failure(absl::StatusCode::kUnavailable, "STORE_UNAVAILABLE");
  PQsetNoticeProcessor(connection_.get(), [](void*, const char*) {}, nullptr);
  // Commits must be durable, a catch-up must see the rows committed while it waited for the lock,
  // and a frozen server must not hold that lock for ever.
  return Check(Result(PQexec(connection_.get(),
                             "SELECT set_config('synchronous_commit', 'on', false) WHERE "
                             "current_setting('synchronous_commit') = 'off';"
                             "SET default_transaction_isolation = 'read committed';"
                             "SET idle_in_transaction_session_timeout = '30s'"),
                      PQclear));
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
  const auto count = static_cast<int>(values.size());
  auto statement = prepared_.find(sql);
  if (statement == prepared_.end()) {
    const std::string name = fmt::format("ahpack_{}", prepared_.size());
    AHPACK_TRY(Check(Result(PQprepare(connection_.get(), name.c_str(), std::string(sql).c_str(),
                                      count, bound.types.data()),
                            PQclear)));
    statement = prepared_.emplace(sql, name).first;
  }
  const Result reply(
      PQexecPrepared(connection_.get(), statement->second.c_str(), count, bound.data.data(),
                     bound.lengths.data(), bound.formats.data(), kBinary),
      PQclear);
  AHPACK_TRY(Check(reply));
  SqlResult result{.changed_rows = std::strtoll(PQcmdTuples(reply.get()), nullptr, 10)};
  for (int row = 0; row < PQntuples(reply.get()); ++row) {
    auto& cells = result.rows.emplace_back();
    for (int i = 0; i < PQnfields(reply.get()); ++i)
      cells.push_back(ReadPostgresCell(reply.get(), row, i));
  }
  return result;
}

absl::Status PostgresConnection::Check(const Result& result) const {
  const ExecStatusType status = PQresultStatus(result.get());
  if (status == PGRES_COMMAND_OK || status == PGRES_TUPLES_OK) return absl::OkStatus();
  const char* state = PQresultErrorField(result.get(), PG_DIAG_SQLSTATE);
  const bool disk_full = state != nullptr && std::string_view(state) == "53100";
  return disk_full ? Failure(absl::StatusCode::kResourceExhausted, "STORE_FULL")
                   : Failure(absl::StatusCode::kUnavailable, "STORE_UNAVAILABLE");
}

absl::Status PostgresConnection::Failure(absl::StatusCode code, const char* reason) const {
  return Error(code, reason, "PostgreSQL: {}",
               Printable(Split(PQerrorMessage(connection_.get()), '\n')[0]));
}

}  // namespace ahpack
