// A session's feed as its watchers and consumers use it.
#pragma once

#include "ahpack/server/session/manager.h"

namespace ahpack {

// As in WatchBinsRequest.
struct WatchRequest {
  SessionKey key;
  std::string uid;
  std::string consumer;
  std::optional<std::int64_t> from;
  std::string cursor;
  bool no_wait = false;
};

// Takes the feed a message at a time.
class FeedSink {
 public:
  virtual ~FeedSink() = default;

  // Starts a part of the bin.
  virtual void AddBin(const SealedBin& bin) = 0;
  virtual void AddItem(const StoredItem& item) = 0;
  // With `more`, the last part is not its bin's last. It may block. An error ends the watch.
  virtual absl::Status Send(Uid uid, const FeedCursor& cursor, bool more) = 0;
  // Asked between messages, and a few times a second. An error ends the watch.
  virtual absl::Status Poll() = 0;
};

// Holds one message, and no lock while it sends.
absl::Status Watch(SessionManager& sessions, const WatchRequest& request, FeedSink& sink);

struct ConsumerState {
  std::int64_t next_sequence = 0;
  std::int64_t lag = 0;
};
// `request.from` is the sequence after the last bin that is done.
absl::StatusOr<ConsumerState> Acknowledge(SessionManager& sessions, const WatchRequest& request);

}  // namespace ahpack
