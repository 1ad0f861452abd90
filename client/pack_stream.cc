#include "ahpack/client/pack_stream.h"

#include <deque>
#include <thread>

#include "ahpack/client/connection.h"
#include "ahpack/client/watchdog.h"
#include "ahpack/core/base/mutex.h"
#include "ahpack/core/base/status.h"
#include "ahpack/core/base/text.h"

namespace ahpack {
namespace {

// Enough to keep the server busy through a slow commit.
constexpr size_t kBatchesInFlight = 32;
// Upper bounds on encoded sizes: a request without items, and an item without its label's text.
constexpr std::int64_t kRequestBytes = 320;
constexpr std::int64_t kBytesPerItem = 13;

// One thread reads replies and reconnects. Each connection has a second thread that writes, since a
// client that writes without reading deadlocks.
class ResumingStream final : public PackStream {
 public:
  ResumingStream(std::shared_ptr<Connection> connection, const v1::Session& session,
                 const v1::GetServerInfoResponse& limits, StreamOptions options)
      : connection_(std::move(connection)),
        options_(std::move(options)),
        id_(session.id()),
        uid_(session.uid()),
        max_items_(std::min<std::int64_t>(options_.batch_items, limits.max_batch_items())),
        max_bytes_(limits.max_batch_bytes() - kRequestBytes),
        offset_(options_.offset.value_or(0)),
        reader_([this] { Run(); }) {}

  ResumingStream(const ResumingStream&) = delete;
  ResumingStream& operator=(const ResumingStream&) = delete;

  ~ResumingStream() override {
    Fail(absl::CancelledError("the stream is closed")).IgnoreError();
    reader_.join();
  }

  absl::Status Add(std::span<const std::int64_t> sizes,
                   std::span<const std::string> labels) override {
    if (!labels.empty() && labels.size() != sizes.size()) {
      return Fail(Invalid("there are {} labels for {} sizes; give one for each, or none",
                          labels.size(), sizes.size()));
    }
    for (const std::string& label : labels) {
      if (!IsUtf8(label)) return Fail(Invalid("the label {} is not UTF-8", Quote(label)));
    }
    MutexLock lock(mutex_);
    for (size_t next = 0; next < sizes.size() && status_.ok();) {
      const size_t taken =
          Fill(sizes.subspan(next), labels.empty() ? labels : labels.subspan(next));
      next += taken;
      if (next == sizes.size()) break;
      if (in_flight_.size() < kBatchesInFlight) {
        Dispatch();
      } else {
        lock.Wait(answered_);
      }
    }
    if (in_flight_.empty() ||
        (pending_.sizes_size() == max_items_ && in_flight_.size() < kBatchesInFlight))
      Dispatch();
    return status_;
  }

  absl::Status Flush() override {
    MutexLock lock(mutex_);
    Dispatch();
    while (status_.ok() && !in_flight_.empty()) lock.Wait(answered_);
    return status_;
  }

 private:
  using Rpc = grpc::ClientReaderWriter<v1::PackRequest, v1::PackResponse>;

  // Moves items into the pending batch until it is full, and returns how many.
  size_t Fill(std::span<const std::int64_t> sizes, std::span<const std::string> labels)
      ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) {
    const size_t most = std::min<size_t>(sizes.size(), max_items_ - pending_.sizes_size());
    size_t count = 0;
    for (; count < most; ++count) {
      const std::int64_t bytes = kBytesPerItem + (labels.empty() ? 0 : std::ssize(labels[count]));
      if (pending_bytes_ > 0 && pending_bytes_ + bytes > max_bytes_) break;
      pending_bytes_ += bytes;
    }
    if (!labels.empty()) {
      PadLabels();
      for (const std::string& label : labels.first(count)) pending_.add_labels(label);
    }
    pending_.mutable_sizes()->Add(sizes.data(), sizes.data() + count);
    return count;
  }

  void PadLabels() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) {
    while (pending_.labels_size() < pending_.sizes_size()) pending_.add_labels();
  }

  void Dispatch() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) {
    if (pending_.sizes().empty()) return;
    if (!pending_.labels().empty()) PadLabels();
    pending_.set_session_id(id_);
    pending_.set_session_uid(uid_);
    pending_.set_producer(options_.producer);
    pending_.set_offset(offset_);
    offset_ += pending_.sizes_size();
    in_flight_.push_back(std::make_shared<const v1::PackRequest>(std::exchange(pending_, {})));
    pending_bytes_ = 0;
    work_.notify_all();
  }

  absl::Status Fail(const absl::Status& error) {
    const MutexLock lock(mutex_);
    status_.Update(error);
    if (context_ != nullptr) context_->TryCancel();
    work_.notify_all();
    answered_.notify_all();
    return status_;
  }

  void Run() {
    for (Backoff backoff(*connection_);;) {
      const auto context = connection_->NewContext(id_);
      {
        // An idle stream does not reconnect, so an outage that it sleeps through costs nothing.
        MutexLock lock(mutex_);
        while (status_.ok() && in_flight_.empty()) {
          backoff.Reset();
          lock.Wait(work_);
        }
        if (!status_.ok()) return;
        context_ = context.get();
        written_ = 0;
      }
      const absl::Status status = Converse(*context, backoff);
      const auto next = backoff.Next(status);
      if (!next) return Fail(status).IgnoreError();
      {
        MutexLock lock(mutex_);
        while (status_.ok() && lock.WaitUntil(work_, *next)) {
        }
        if (!status_.ok()) return;
      }
      connection_->Reconnect();
    }
  }

  // Runs one call until it ends, which is always with an error.
  absl::Status Converse(grpc::ClientContext& context, Backoff& backoff) {
    std::atomic<bool> reading = true;
    const auto waiting = [&] {
      const MutexLock lock(mutex_);
      return reading && !in_flight_.empty();
    };
    Watchdog watchdog(context, connection_->options().stall_timeout, waiting, nullptr);
    const std::unique_ptr<Rpc> rpc = connection_->packing().Pack(&context);
    std::thread writer([&] { WriteBatches(*rpc); });
    for (v1::PackResponse response; rpc->Read(&response); reading = true) {
      reading = false;
      watchdog.Progress();
      backoff.Reset();
      if (const absl::Status status = Deliver(response); !status.ok()) Fail(status).IgnoreError();
    }
    {
      const MutexLock lock(mutex_);
      context_ = nullptr;
      work_.notify_all();
    }
    writer.join();
    const absl::Status status = watchdog.Explain(connection_->ToStatus(rpc->Finish(), context));
    return status.ok() ? absl::UnavailableError("the server ended the stream") : status;
  }

  void WriteBatches(Rpc& rpc) {
    for (std::shared_ptr<const v1::PackRequest> batch; !batch || rpc.Write(*batch);) {
      MutexLock lock(mutex_);
      while (context_ != nullptr && written_ == in_flight_.size()) lock.Wait(work_);
      if (context_ == nullptr) return;
      batch = in_flight_[written_++];
    }
  }

  absl::Status Deliver(const v1::PackResponse& response) {
    std::shared_ptr<const v1::PackRequest> batch;
    {
      const MutexLock lock(mutex_);
      AHPACK_TRY(status_);
      if (written_ > 0) batch = in_flight_.front();
    }
    if (!batch || batch->sizes_size() != response.bins_size())
      return absl::InternalError("a reply does not match its batch");
    if (options_.on_packed) AHPACK_TRY(options_.on_packed(*batch, response));
    const MutexLock lock(mutex_);
    in_flight_.pop_front();
    --written_;
    if (in_flight_.empty()) Dispatch();
    answered_.notify_all();
    return absl::OkStatus();
  }

  const std::shared_ptr<Connection> connection_;
  const StreamOptions options_;
  const std::string id_;
  const std::string uid_;
  const std::int64_t max_items_;
  const std::int64_t max_bytes_;

  Mutex mutex_;
  std::condition_variable work_;
  std::condition_variable answered_;
  absl::Status status_ ABSL_GUARDED_BY(mutex_);
  v1::PackRequest pending_ ABSL_GUARDED_BY(mutex_);
  std::int64_t pending_bytes_ ABSL_GUARDED_BY(mutex_) = 0;
  std::int64_t offset_ ABSL_GUARDED_BY(mutex_);  // Of the pending batch.
  // The batches without an answer. The first `written_` have gone out on the present call.
  std::deque<std::shared_ptr<const v1::PackRequest>> in_flight_ ABSL_GUARDED_BY(mutex_);
  size_t written_ ABSL_GUARDED_BY(mutex_) = 0;
  // Of the present call, or null.
  grpc::ClientContext* context_ ABSL_GUARDED_BY(mutex_) = nullptr;

  std::thread reader_;
};

}  // namespace

std::unique_ptr<PackStream> NewPackStream(std::shared_ptr<Connection> connection,
                                          const v1::Session& session,
                                          const v1::GetServerInfoResponse& limits,
                                          StreamOptions options) {
  return std::make_unique<ResumingStream>(std::move(connection), session, limits,
                                          std::move(options));
}

}  // namespace ahpack
