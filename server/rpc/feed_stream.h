// Writes a session's feed to a WatchBins stream.
#pragma once

#include <grpcpp/support/byte_buffer.h>
#include <grpcpp/support/sync_stream.h>

#include "ahpack/server/rpc/wire.h"
#include "ahpack/server/session/feed.h"

namespace ahpack {

using WatchCall = grpc::ServerSplitStreamer<v1::WatchBinsRequest, grpc::ByteBuffer>;

class FeedStream final : public FeedSink {
 public:
  // Both must outlive the stream.
  FeedStream(WatchCall& call, History::Poll poll) : call_(call), poll_(poll) {}

  void AddBin(const SealedBin& bin) override { message_.AddBin(bin); }
  void AddItem(const StoredItem& item) override { message_.AddItem(item); }
  absl::Status Send(Uid uid, const FeedCursor& cursor, bool more) override;
  absl::Status Poll() override { return poll_(); }

 private:
  WatchCall& call_;
  History::Poll poll_;
  WatchResponseWriter message_;
};

}  // namespace ahpack
