// Short ways to drive the session layer.
#pragma once

#include <sqlite3.h>

#include "ahpack/server/ledger/checksum.h"
#include "ahpack/server/session/feed.h"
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

// A bin of the feed, whole.
struct Shipped {
  std::int64_t bin = 0;
  SealReason reason = SealReason::kNone;
  Size load = 0;
  std::vector<std::tuple<std::int64_t, Size, std::string>> items;

  bool operator==(const Shipped&) const = default;
  friend std::ostream& operator<<(std::ostream& out, const Shipped& shipped) {
    return out << "bin " << shipped.bin << " of " << shipped.items.size() << " items";
  }
};

struct Feed final : FeedSink {
  void AddBin(const SealedBin& bin) override {
    if (!std::exchange(cut, false)) bins.push_back({bin.bin, bin.reason, bin.load});
  }
  void AddItem(const StoredItem& item) override {
    bins.back().items.emplace_back(item.item, item.size, item.label);
  }
  absl::Status Send(Uid /*uid*/, const FeedCursor& place, bool more) override {
    cursor = place;
    cut = more;
    parts += more ? 1 : 0;
    return absl::OkStatus();
  }
  absl::Status Poll() override { return absl::OkStatus(); }

  std::vector<Shipped> bins;
  FeedCursor cursor;
  int parts = 0;
  bool cut = false;
};

// Saves a snapshot every few commits, before the commit's caller goes on.
inline SessionOptions Eager(Limits limits = {}) {
  return {.limits = limits, .checkpoint_bytes = 2000, .archive_threads = 0};
}

class Sessions {
 public:
  explicit Sessions(Store& store, Limits limits = {}) : manager_(store, {limits}) {}
  Sessions(Store& store, SessionOptions options, std::string owner)
      : owner_(std::move(owner)), manager_(store, std::move(options)) {}

  absl::Status Create(const std::string& id, const PackerOptions& options) {
    return Make(id, {options});
  }
  absl::Status Make(const std::string& id, const SessionSettings& settings) {
    return manager_.Create({owner_, id}, settings).status();
  }

  absl::StatusOr<Receipt> Pack(const std::string& id, const Sizes& sizes, const Sending& how = {}) {
    const Batch batch{
        sizes, {how.labels.begin(), how.labels.end()}, how.producer, how.offset, how.uid};
    PackOutcome outcome = manager_.Pack({owner_, id}, {&batch, 1});
    AHPACK_TRY(outcome.status);
    return outcome.receipts.at(0);
  }

  absl::StatusOr<Contents> Read(const std::string& id) {
    Contents contents;
    AHPACK_TRY(manager_.Query(
        {owner_, id}, [&](const SessionState& state, const Past& past) -> absl::Status {
          contents = {};
          History history(past);
          AHPACK_TRY(history.ReadAssignments(0, [&](const StoredItem& item, std::int64_t bin) {
            contents.sizes.push_back(item.size);
            contents.bins.push_back(bin);
            contents.labels.emplace_back(item.label);
            return true;
          }));
          AHPACK_ASSIGN(const std::vector<BinSummary> bins, AllBins(history));
          for (const BinSummary& bin : bins) contents.sealed.push_back(bin.sequence >= 0);
          for (const auto& [name, producer] : state.producers().by_name())
            contents.offsets[name] = producer.next_offset;
          return absl::OkStatus();
        }));
    return contents;
  }

  // Every bin that is kept, by number, as GetBin finds it.
  absl::StatusOr<std::vector<Shipped>> ReadBins(const std::string& id) {
    std::vector<Shipped> result;
    AHPACK_TRY(manager_.With({owner_, id}, "", [&](Session& session) -> absl::Status {
      result.clear();
      AHPACK_ASSIGN(History history, session.OpenHistory());
      AHPACK_ASSIGN(std::vector<BinSummary> bins, AllBins(history));
      for (BinSummary& bin : bins) {
        Shipped& read = result.emplace_back(Shipped{bin.bin, bin.reason, bin.load});
        const auto add = [&](const StoredItem& item) {
          read.items.emplace_back(item.item, item.size, item.label);
          return true;
        };
        AHPACK_TRY(history.ReadBin(bin, 0, INT64_MAX, add).status());
      }
      return absl::OkStatus();
    }));
    return result;
  }

  // Until it has caught up.
  absl::StatusOr<Feed> Watch(const std::string& id, WatchRequest request = {}) {
    request.key = {owner_, id};
    request.no_wait = true;
    Feed feed;
    AHPACK_TRY(ahpack::Watch(manager_, request, feed));
    return feed;
  }
  absl::Status Acknowledge(const std::string& id, const std::string& consumer, std::int64_t next,
                           const std::string& cursor = "") {
    return ahpack::Acknowledge(manager_, {{owner_, id}, "", consumer, next, cursor}).status();
  }

  absl::Status Write(const std::string& id, absl::FunctionRef<absl::Status(SessionState&)> change) {
    return manager_.Write({owner_, id}, "", change);
  }
  absl::Status Seal(const std::string& id, const Bins& bins, std::int64_t before = 0) {
    return Write(id, [&](SessionState& state) { return state.SealBins(bins, before).status(); });
  }
  absl::Status Finish(const std::string& id) {
    return Write(id, [](SessionState& state) {
      state.Finish();
      return absl::OkStatus();
    });
  }
  absl::Status Delete(const std::string& id) { return manager_.Delete({owner_, id}, ""); }

  // From the store's row, so it loads nothing.
  SessionInfo Info(const std::string& id) {
    const auto all = manager_.List(owner_, "", 1000);
    const auto found = std::ranges::find(all.value(), id, &SessionInfo::id);
    return found == all->end() ? SessionInfo() : *found;
  }
  SessionManager& manager() { return manager_; }

 private:
  static absl::StatusOr<std::vector<BinSummary>> AllBins(History& history) {
    std::vector<BinSummary> bins;
    for (std::int64_t next = 0; next < history.extent().bins;) {
      // So that a call may end within a page, or with it.
      AHPACK_ASSIGN(const History::Bins page, history.ListBins(next, false, 300));
      bins.insert(bins.end(), page.bins.begin(), page.bins.end());
      next = page.next;
    }
    return bins;
  }

  std::string owner_ = "o";
  SessionManager manager_;
};

// The bytes of a session's records and blobs.
inline std::int64_t StoredBytes(Store& store, Uid uid) {
  std::int64_t bytes = 0;
  for (std::int64_t kind = kLogKind; kind <= kAddendumKind; ++kind) {
    const auto blobs = store.Keys(uid, {kind}, INT32_MAX);
    for (const BlobInfo& blob : blobs.value()) bytes += blob.bytes;
  }
  return bytes;
}

inline std::string NameOfPolicy(const testing::TestParamInfo<Policy>& policy) {
  std::string name = PolicyName(policy.param);
  std::ranges::replace(name, '-', '_');
  return name;
}

inline void RunSqlite(const std::string& path, const std::string& sql) {
  sqlite3* db = nullptr;
  sqlite3_open(path.c_str(), &db);
  EXPECT_EQ(sqlite3_exec(db, sql.c_str(), nullptr, nullptr, nullptr), SQLITE_OK)
      << sqlite3_errmsg(db);
  sqlite3_close(db);
}

}  // namespace ahpack::test
