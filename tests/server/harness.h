// Short ways to drive the session layer.
#pragma once

#include <sqlite3.h>

#include "ahpack/server/session/manager.h"
#include "ahpack/tests/support/check.h"
#include "ahpack/tests/support/files.h"
#include "ahpack/tests/support/inputs.h"
#include "ahpack/tests/support/threads.h"

namespace ahpack::test {

using Bins = std::vector<std::int64_t>;

struct Sending {
  std::string producer;
  std::optional<std::int64_t> offset;
  std::vector<std::string> labels;
  std::string uid;
};

// All that a caller can learn of a session's items.
struct Contents {
  Sizes sizes;
  Bins bins;
  std::vector<std::string> labels;
  std::vector<bool> sealed;
  std::map<std::string, std::int64_t> offsets;

  bool operator==(const Contents&) const = default;
};

class Sessions {
 public:
  explicit Sessions(Store& store, Limits limits = {}) : manager_(store, {limits}) {}

  absl::Status Create(const std::string& id, const PackerOptions& options) {
    return manager_.Create({"o", id}, {options}).status();
  }

  absl::StatusOr<Receipt> Pack(const std::string& id, const Sizes& sizes, const Sending& how = {}) {
    const Batch batch{
        sizes, {how.labels.begin(), how.labels.end()}, how.producer, how.offset, how.uid};
    PackOutcome outcome = manager_.Pack({"o", id}, {&batch, 1});
    AHPACK_TRY(outcome.status);
    return outcome.receipts.at(0);
  }

  absl::StatusOr<Contents> Read(const std::string& id) {
    Contents contents;
    AHPACK_TRY(manager_.Query({"o", id}, [&](const SessionState& state) {
      const Ledger& ledger = state.ledger();
      for (std::int64_t i = 0; i < ledger.item_count(); ++i) {
        contents.sizes.push_back(ledger.size(i));
        contents.bins.push_back(ledger.bin_of(i));
        contents.labels.push_back(ledger.label(i));
      }
      for (std::int64_t i = 0; i < ledger.bin_count(); ++i)
        contents.sealed.push_back(state.IsSealed(i));
      contents.offsets = state.NextOffsets();
      return absl::OkStatus();
    }));
    return contents;
  }

  absl::Status Finish(const std::string& id) {
    return manager_.Finish({"o", id}, "", [](const SessionState&) { return absl::OkStatus(); });
  }
  absl::Status Delete(const std::string& id) { return manager_.Delete({"o", id}, ""); }
  SessionManager& manager() { return manager_; }

 private:
  SessionManager manager_;
};

inline void RunSqlite(const std::string& path, const std::string& sql) {
  sqlite3* db = nullptr;
  sqlite3_open(path.c_str(), &db);
  EXPECT_EQ(sqlite3_exec(db, sql.c_str(), nullptr, nullptr, nullptr), SQLITE_OK)
      << sqlite3_errmsg(db);
  sqlite3_close(db);
}

}  // namespace ahpack::test
