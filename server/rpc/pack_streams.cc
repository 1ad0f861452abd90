#include "ahpack/server/rpc/pack_streams.h"

#include <deque>

#include "ahpack/core/base/status.h"
#include "ahpack/server/rpc/messages.h"

namespace ahpack {
namespace {

// A stream reads no further while this much waits in it, in requests and replies together.
constexpr size_t kStreamBytes = 512 << 10;
// What a message costs beyond its bytes.
constexpr size_t kMessageOverhead = 1024;

size_t CostOf(const grpc::ByteBuffer& message) { return message.Length() + kMessageOverhead; }

// Packs each run of requests for one session together, and stops at the first failure. The stream
// carries raw bytes because gRPC reports a request that it cannot parse as the end of the stream.
absl::Status PackRequests(SessionManager& sessions, const std::string& owner,
                          std::vector<grpc::ByteBuffer>& messages,
                          std::vector<grpc::ByteBuffer>& replies) {
  absl::Status last_status;
  std::vector<v1::PackRequest> requests(messages.size());
  std::vector<Batch> batches;
  for (size_t i = 0; i < messages.size() && last_status.ok(); ++i) {
    const size_t bytes = messages[i].Length();
    if (grpc::SerializationTraits<v1::PackRequest>::Deserialize(&messages[i], &requests[i]).ok()) {
      batches.push_back(ToBatch(requests[i], bytes));
    } else {
      last_status = Invalid("the request is not a valid PackRequest; its text must be UTF-8");
    }
  }
  v1::PackResponse response;
  for (size_t first = 0, end = 0; first < batches.size(); first = end) {
    const std::string& id = requests[first].session_id();
    while (end < batches.size() && requests[end].session_id() == id) ++end;
    const PackOutcome outcome =
        sessions.Pack({owner, id}, std::span(batches).subspan(first, end - first));
    for (const Receipt& receipt : outcome.receipts) {
      FillResponse(receipt, response);
      bool owned = false;
      grpc::SerializationTraits<v1::PackResponse>::Serialize(response, &replies.emplace_back(),
                                                             &owned);
    }
    AHPACK_TRY(outcome.status);
  }
  return last_status;
}

}  // namespace

// At most one read, one write and one thread that packs are active at a time.
class PackStreams::Call {
 public:
  explicit Call(PackStreams& host) : host_(host) {
    host.service_.RequestPack(&context_, &stream_, &host.queue_, &host.queue_, &on_start_);
  }

  void Drain() {
    const MutexLock lock(mutex_);
    status_.Update(ShuttingDown());
    StartOperations();
  }

 private:
  enum class Event : std::uint8_t { kStart, kRead, kWrite, kFinish };

  void Handle(Event event, bool ok) {
    if (event == Event::kStart && !ok) return host_.Retire(this);
    const absl::Status admission = event == Event::kStart ? host_.Admit(*this) : absl::OkStatus();
    mutex_.Lock();
    status_.Update(admission);
    Record(event, ok);
    StartOperations();
    while (!packing_ && status_.ok() && !inbox_.empty()) PackInbox();
    const bool over = finished_ && !reading_;
    mutex_.Unlock();
    if (over) host_.Retire(this);
  }

  void Record(Event event, bool ok) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) {
    switch (event) {
      case Event::kStart:
        started_ = true;
        return;
      case Event::kRead:
        reading_ = false;
        end_of_requests_ = !ok;
        if (!ok) return;
        waiting_bytes_ += CostOf(incoming_);
        inbox_.emplace_back().Swap(&incoming_);
        return;
      case Event::kWrite:
        writing_ = false;
        waiting_bytes_ -= CostOf(outbox_.front());
        outbox_.pop_front();
        if (!ok) status_.Update(absl::CancelledError("the client has gone"));
        return;
      case Event::kFinish:
        finished_ = true;
    }
  }

  void StartOperations() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) {
    if (!started_ || finishing_) return;
    if (!writing_ && !outbox_.empty()) {
      writing_ = true;
      stream_.Write(outbox_.front(), &on_write_);
    }
    if (!reading_ && !end_of_requests_ && status_.ok() && waiting_bytes_ < kStreamBytes) {
      reading_ = true;
      stream_.Read(&incoming_, &on_read_);
    }
    if (!writing_ && !packing_ && (!status_.ok() || (end_of_requests_ && inbox_.empty()))) {
      finishing_ = true;
      stream_.Finish(host_.gate_.Leave("Pack", context_, status_), &on_finish_);
    }
  }

  void PackInbox() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) {
    std::vector<grpc::ByteBuffer> requests = std::exchange(inbox_, {});
    std::vector<grpc::ByteBuffer> replies;
    size_t cost = 0;
    for (const grpc::ByteBuffer& request : requests) cost += CostOf(request);
    packing_ = true;
    mutex_.Unlock();
    host_.threads_.BeginBlocking();
    const auto start = std::chrono::steady_clock::now();
    const absl::Status status = PackRequests(host_.sessions_, owner_, requests, replies);
    host_.latency_.Observe(SecondsSince(start));
    host_.threads_.EndBlocking();
    mutex_.Lock();
    packing_ = false;
    status_.Update(status);
    waiting_bytes_ -= cost;
    for (grpc::ByteBuffer& reply : replies) {
      waiting_bytes_ += CostOf(reply);
      outbox_.emplace_back().Swap(&reply);
    }
    StartOperations();
  }

  friend class PackStreams;
  PackStreams& host_;
  grpc::ServerContext context_;
  grpc::ServerAsyncReaderWriter<grpc::ByteBuffer, grpc::ByteBuffer> stream_{&context_};
  EventHandler on_start_ = [this](bool ok) { Handle(Event::kStart, ok); };
  EventHandler on_read_ = [this](bool ok) { Handle(Event::kRead, ok); };
  EventHandler on_write_ = [this](bool ok) { Handle(Event::kWrite, ok); };
  EventHandler on_finish_ = [this](bool ok) { Handle(Event::kFinish, ok); };
  std::string owner_;
  grpc::ByteBuffer incoming_;

  Mutex mutex_;
  std::vector<grpc::ByteBuffer> inbox_ ABSL_GUARDED_BY(mutex_);
  std::deque<grpc::ByteBuffer> outbox_ ABSL_GUARDED_BY(mutex_);
  size_t waiting_bytes_ ABSL_GUARDED_BY(mutex_) = 0;
  // An error ends the stream once the replies before it are written.
  absl::Status status_ ABSL_GUARDED_BY(mutex_);
  bool started_ ABSL_GUARDED_BY(mutex_) = false;
  bool reading_ ABSL_GUARDED_BY(mutex_) = false;
  bool packing_ ABSL_GUARDED_BY(mutex_) = false;
  bool writing_ ABSL_GUARDED_BY(mutex_) = false;
  bool end_of_requests_ ABSL_GUARDED_BY(mutex_) = false;
  bool finishing_ ABSL_GUARDED_BY(mutex_) = false;
  bool finished_ ABSL_GUARDED_BY(mutex_) = false;
};

PackStreams::PackStreams(PackingService& service, grpc::ServerCompletionQueue& queue,
                         SessionManager& sessions, const Gate& gate)
    : service_(service),
      queue_(queue),
      sessions_(sessions),
      gate_(gate),
      latency_(gate.metrics().RpcLatency("Pack")),
      threads_(queue) {
  const MutexLock lock(mutex_);
  Await();
}

PackStreams::~PackStreams() {
  MutexLock lock(mutex_);
  while (calls_ > 0) lock.Wait(retired_);
}

void PackStreams::Await() {
  ++calls_;
  new Call(*this);  // Retire deletes it.
}

absl::Status PackStreams::Admit(Call& call) {
  const absl::StatusOr<std::string> owner = gate_.Enter(call.context_);
  const MutexLock lock(mutex_);
  Await();
  AHPACK_ASSIGN(call.owner_, owner);
  if (draining_) return ShuttingDown();
  if (std::ssize(open_) >= sessions_.limits().max_streams) {
    return Error(absl::StatusCode::kResourceExhausted, "STREAM_LIMIT",
                 "the server is at its limit of {} streams (--max-streams)",
                 sessions_.limits().max_streams);
  }
  open_.insert(&call);
  return absl::OkStatus();
}

void PackStreams::Retire(Call* call) {
  const MutexLock lock(mutex_);
  open_.erase(call);
  delete call;
  --calls_;
  retired_.notify_all();
}

void PackStreams::Drain() {
  const MutexLock lock(mutex_);
  draining_ = true;
  for (Call* call : open_) call->Drain();
}

std::int64_t PackStreams::open_count() {
  const MutexLock lock(mutex_);
  return std::ssize(open_);
}

}  // namespace ahpack
