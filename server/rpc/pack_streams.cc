#include "ahpack/server/rpc/pack_streams.h"

#include <deque>

#include "ahpack/core/base/status.h"
#include "ahpack/server/rpc/messages.h"
#include "ahpack/server/rpc/wire.h"

namespace ahpack {

// The stream carries raw bytes because gRPC reports a request that it cannot parse as the end.
struct Incoming {
  // Empties `message`.
  explicit Incoming(grpc::ByteBuffer& message) : bytes(message.Length()) {
    std::vector<grpc::Slice> slices;
    if (!message.Dump(&slices).ok()) return;
    message.Clear();
    wire.reserve(bytes);
    for (const grpc::Slice& slice : slices) wire.insert(wire.end(), slice.begin(), slice.end());
    valid = ReadPackRequest({reinterpret_cast<const char*>(wire.data()), bytes}, request, labels);
  }

  size_t bytes;
  // The labels refer to it. Unlike a short string, it stays in place when it is moved.
  std::vector<std::uint8_t> wire;
  v1::PackRequest request;
  std::vector<std::string_view> labels;
  bool valid = false;
};

static_assert(std::is_nothrow_move_constructible_v<Incoming>);

namespace {

// A stream reads no further while this much waits to be packed, or to be written. The batches
// being packed do not count, so the next ones arrive meanwhile.
constexpr size_t kInboxBytes = 2 << 20;
constexpr size_t kOutboxBytes = 2 << 20;
// What a message costs beyond its bytes.
constexpr size_t kMessageOverhead = 1024;

size_t CostOf(const Incoming& incoming) {
  return incoming.bytes + incoming.request.sizes().size() * sizeof(Size) +
         incoming.labels.size() * sizeof(std::string_view) + kMessageOverhead;
}
size_t CostOf(const Receipt& receipt) {
  return (receipt.bins.size() + receipt.sealed_bins.size()) * sizeof(std::int64_t) +
         kMessageOverhead;
}

grpc::ByteBuffer Serialize(const Receipt& receipt) {
  ByteWriter out;
  WritePackResponse(receipt, out);
  const grpc::Slice slice(out.bytes().data(), out.size());
  return {&slice, 1};
}

// All that waits; but under a rate limit a few milliseconds' worth, so that replies keep coming.
std::vector<Incoming> TakeGroup(std::vector<Incoming>& inbox, const Limits& limits) {
  if (limits.max_owner_rate == 0) return std::exchange(inbox, {});
  constexpr int kGroupsPerSecond = 500;
  auto end = inbox.begin();
  for (std::int64_t items = 0;
       end != inbox.end() && items <= limits.max_owner_rate / kGroupsPerSecond; ++end)
    items += end->request.sizes_size();
  std::vector<Incoming> group(std::make_move_iterator(inbox.begin()), std::make_move_iterator(end));
  inbox.erase(inbox.begin(), end);
  return group;
}

// Packs each run of requests for one session together, and stops at the first failure.
absl::Status PackRequests(SessionManager& sessions, const std::string& owner,
                          std::span<Incoming> requests, std::vector<Receipt>& receipts) {
  while (!requests.empty()) {
    if (!requests[0].valid)
      return Invalid("the request is not a valid PackRequest; its text must be UTF-8");
    const std::string& id = requests[0].request.session_id();
    std::vector<Batch> batches;
    for (Incoming& next : requests) {
      if (!next.valid || next.request.session_id() != id) break;
      batches.emplace_back(ToBatch(next.request, next.bytes)).labels = std::move(next.labels);
    }
    PackOutcome outcome = sessions.Pack({owner, id}, batches);
    std::ranges::move(outcome.receipts, std::back_inserter(receipts));
    AHPACK_TRY(outcome.status);
    requests = requests.subspan(batches.size());
  }
  return absl::OkStatus();
}

}  // namespace

// At most one read, one write and one thread that packs are active at a time. Messages are parsed
// and serialised as they are read and written, which takes that work off the thread that packs.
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
        if (ok) inbox_bytes_ += CostOf(inbox_.emplace_back(incoming_));
        return;
      case Event::kWrite:
        writing_ = false;
        outbox_bytes_ -= CostOf(outbox_.front());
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
      stream_.Write(Serialize(outbox_.front()), &on_write_);
    }
    if (!reading_ && !end_of_requests_ && status_.ok() && inbox_bytes_ < kInboxBytes &&
        outbox_bytes_ < kOutboxBytes) {
      reading_ = true;
      stream_.Read(&incoming_, &on_read_);
    }
    if (!writing_ && !packing_ && (!status_.ok() || (end_of_requests_ && inbox_.empty()))) {
      finishing_ = true;
      stream_.Finish(host_.gate_.Leave("Pack", context_, status_), &on_finish_);
    }
  }

  void PackInbox() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) {
    std::vector<Incoming> requests = TakeGroup(inbox_, host_.sessions_.limits());
    std::vector<Receipt> replies;
    for (const Incoming& request : requests) inbox_bytes_ -= CostOf(request);
    packing_ = true;
    StartOperations();
    mutex_.Unlock();
    host_.threads_.BeginBlocking();
    const auto start = std::chrono::steady_clock::now();
    absl::Status status = host_.gate_.Recheck(context_, owner_, reloads_);
    if (status.ok()) status = PackRequests(host_.sessions_, owner_, requests, replies);
    host_.latency_.Observe(SecondsSince(start));
    host_.threads_.EndBlocking();
    mutex_.Lock();
    packing_ = false;
    status_.Update(status);
    for (Receipt& reply : replies) outbox_bytes_ += CostOf(outbox_.emplace_back(std::move(reply)));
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
  std::int64_t reloads_ = 0;
  StreamCount::Ticket ticket_;
  grpc::ByteBuffer incoming_;

  Mutex mutex_;
  std::vector<Incoming> inbox_ ABSL_GUARDED_BY(mutex_);
  std::deque<Receipt> outbox_ ABSL_GUARDED_BY(mutex_);
  size_t inbox_bytes_ ABSL_GUARDED_BY(mutex_) = 0;
  size_t outbox_bytes_ ABSL_GUARDED_BY(mutex_) = 0;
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
                         SessionManager& sessions, const Gate& gate, StreamCount& count)
    : service_(service),
      queue_(queue),
      sessions_(sessions),
      gate_(gate),
      count_(count),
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
  AHPACK_ASSIGN(call.ticket_, count_.Admit(StreamCount::Kind::kPack, call.owner_));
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

}  // namespace ahpack
