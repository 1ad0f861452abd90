// A store that tests can make fail, or pause.
#pragma once

#include <atomic>
#include <functional>

#include "ahpack/core/base/status.h"
#include "ahpack/server/store/memory_store.h"

namespace ahpack::test {

class FaultyStore final : public Store {
 public:
  // Each operation passes two points: before its effect, and after. The point `count` from now
  // fails.
  void FailAt(int count) { countdown_ = count; }
  bool has_failed() const { return countdown_ < 0; }

  // Runs once an entry is composed, and before it is stored.
  std::function<void()> before_commit;
  std::atomic<int> commits = 0;

  absl::StatusOr<std::optional<SessionRow>> Create(const SessionRow& row,
                                                   std::int64_t most) override {
    return Around([&] { return inner_->Create(row, most); });
  }
  absl::StatusOr<std::optional<SessionRow>> Find(const std::string& owner,
                                                 const std::string& id) override {
    return Around([&] { return inner_->Find(owner, id); });
  }
  absl::StatusOr<std::vector<SessionRow>> List(const std::string& owner, const std::string& after,
                                               int limit) override {
    return Around([&] { return inner_->List(owner, after, limit); });
  }
  absl::StatusOr<std::int64_t> Count() override { return inner_->Count(); }
  absl::Status Delete(Uid uid) override {
    return Around([&] { return inner_->Delete(uid); });
  }
  absl::Status Read(Uid uid, std::int64_t position, Reader reader) override {
    return Around([&] { return inner_->Read(uid, position, reader); });
  }
  absl::Status Append(Uid uid, std::int64_t position, Reader catch_up, Composer compose) override {
    AHPACK_TRY(Point());
    std::optional<LogEntry> entry = compose();
    if (!entry) return absl::OkStatus();
    if (before_commit) before_commit();
    ++commits;
    return Around([&] { return inner_->Append(uid, position, catch_up, [&] { return entry; }); });
  }
  absl::Status Ping() override { return Point(); }
  std::string Describe() const override { return "faulty"; }

 private:
  absl::Status Point() {
    return countdown_-- == 0 ? absl::UnavailableError("I/O error") : absl::OkStatus();
  }

  template <class Operation>
  std::invoke_result_t<Operation> Around(const Operation& operation) {
    AHPACK_TRY(Point());
    auto result = operation();
    AHPACK_TRY(Point());
    return result;
  }

  std::unique_ptr<Store> inner_ = NewMemoryStore();
  std::atomic<std::int64_t> countdown_ = INT64_MAX;
};

}  // namespace ahpack::test
