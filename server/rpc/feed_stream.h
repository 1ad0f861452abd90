// Writes a session's feed to a WatchBins stream.
#pragma once

#include <grpcpp/support/sync_stream.h>

#include "ahpack/server/session/feed.h"
#include "ahpack/v1/packing.pb.h"

namespace ahpack {

class FeedStream final : public FeedSink {
 public:
  // Both must outlive the stream.
  FeedStream(grpc::ServerWriter<v1::WatchBinsResponse>& writer, History::Poll poll)
      : writer_(writer), poll_(poll) {}

  void AddBin(const SealedBin& bin) override;
  void AddItem(const StoredItem& item) override;
  absl::Status Send(Uid uid, const FeedCursor& cursor, bool more) override;
  absl::Status Poll() override { return poll_(); }

 private:
  grpc::ServerWriter<v1::WatchBinsResponse>& writer_;
  History::Poll poll_;
  v1::WatchBinsResponse message_;
  v1::SealedBin* part_ = nullptr;  // The last of the message.
};

}  // namespace ahpack
