#include "ahpack/server/rpc/feed_stream.h"

#include "ahpack/server/session/codec.h"

namespace ahpack {

absl::Status FeedStream::Send(Uid uid, const FeedCursor& cursor, bool more) {
  v1::WatchBinsResponse rest;
  rest.set_cursor(cursor.ToString());
  rest.set_session_uid(UidText(uid));
  rest.set_next_sequence(cursor.sequence);
  const bool heartbeat = !message_.has_bins();
  const std::string_view bytes = message_.Finish(more, rest);
  const grpc::Slice slice(bytes.data(), bytes.size());
  // An idle watcher gives its buffers back. A string keeps its own when it is merely assigned to.
  if (heartbeat) std::exchange(message_, {});
  return call_.Write(grpc::ByteBuffer(&slice, 1)) ? poll_()
                                                  : absl::CancelledError("the client has gone");
}

}  // namespace ahpack
