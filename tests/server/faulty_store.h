// A store that tests can make fail, or pause.
#pragma once

#include <atomic>
#include <functional>

#include "ahpack/core/base/status.h"
#include "ahpack/server/store/memory_store.h"

namespace ahpack::test {

class FaultyStore final : public Store {
 public:
  // `inner` must not be shared.
  explicit FaultyStore(std::unique_ptr<Store> inner = NewMemoryStore())
      : inner_(std::move(inner)) {}

  // Each operation passes two points: before its effect, and after. The point `count` from now
  // fails.
  void FailAt(int count) {
    countdown_ = count;
    for_good_ = false;
  }
  // So do all later points, as if the server had been killed there.
  void KillAt(int count) {
    countdown_ = count;
    for_good_ = true;
  }
  void Heal() { FailAt(INT32_MAX); }
  bool has_failed() const { return countdown_ < 0; }

  // Runs once an entry is composed, and before it is stored.
  std::function<void()> before_commit;
  std::atomic<int> commits = 0;
  std::atomic<std::int64_t> records_read = 0;

  absl::StatusOr<std::optional<SessionRow>> Create(const SessionRow& row, Quota quota) override {
    return Around([&] { return inner_->Create(row, quota); });
  }
  absl::StatusOr<std::optional<SessionRow>> Find(const std::string& owner,
                                                 const std::string& id) override {
    return Around([&] { return inner_->Find(owner, id); });
  }
  absl::StatusOr<std::vector<SessionRow>> List(const std::string& owner, const std::string& after,
                                               int limit) override {
    return Around([&] { return inner_->List(owner, after, limit); });
  }
  absl::StatusOr<std::vector<SessionRow>> Schedule(std::int64_t due, Uid uid, int limit) override {
    return Around([&] { return inner_->Schedule(due, uid, limit); });
  }
  absl::StatusOr<std::int64_t> Count() override { return inner_->Count(); }
  absl::Status Delete(Uid uid, std::optional<LogMark> unchanged) override {
    return Around([&] { return inner_->Delete(uid, unchanged); });
  }
  absl::StatusOr<bool> Purge(Uid uid) override {
    return Around([&] { return inner_->Purge(uid); });
  }
  absl::StatusOr<LogHead> Head(Uid uid) override {
    return Around([&] { return inner_->Head(uid); });
  }
  absl::Status Read(Uid uid, std::int64_t first, std::int64_t end, Reader reader) override {
    records_read += end - first;
    return Around([&] { return inner_->Read(uid, first, end, reader); });
  }
  absl::Status Append(Uid uid, LogMark seen, Reader catch_up, Composer compose) override {
    AHPACK_TRY(Point());
    AHPACK_ASSIGN(std::optional<LogEntry> entry, compose(std::nullopt, *this));
    if (!entry) return absl::OkStatus();
    if (before_commit) before_commit();
    ++commits;
    return Around([&] {
      return inner_->Append(uid, seen, catch_up, [&](const auto&, BlobSource&) { return entry; });
    });
  }
  absl::Status Amend(Uid uid, const Amendment& amendment) override {
    return Around([&] { return inner_->Amend(uid, amendment); });
  }
  absl::StatusOr<BlobPtr> Last(Uid uid, const BlobRange& range) override {
    return Around([&] { return inner_->Last(uid, range); });
  }
  absl::StatusOr<std::vector<BlobInfo>> Keys(Uid uid, const BlobRange& range, int limit) override {
    return Around([&] { return inner_->Keys(uid, range, limit); });
  }
  absl::Status Ping() override { return Point(); }
  std::string Describe() const override { return "faulty"; }
  Store& inner() { return *inner_; }

 private:
  absl::Status Point() {
    const std::int64_t left = countdown_--;
    return left == 0 || (left < 0 && for_good_) ? absl::UnavailableError("I/O error")
                                                : absl::OkStatus();
  }

  template <class Operation>
  std::invoke_result_t<Operation> Around(const Operation& operation) {
    AHPACK_TRY(Point());
    auto result = operation();
    AHPACK_TRY(Point());
    return result;
  }

  std::unique_ptr<Store> inner_;
  std::atomic<std::int64_t> countdown_ = INT64_MAX;
  std::atomic<bool> for_good_ = false;
};

}  // namespace ahpack::test
