#include "ahpack/server/rpc/feed_stream.h"

#include <grpcpp/impl/codegen/proto_utils.h>

#include "ahpack/server/rpc/messages.h"
#include "ahpack/server/session/codec.h"

namespace ahpack {

void FeedStream::AddBin(const SealedBin& bin) {
  part_ = message_.add_bins();
  part_->set_sequence(bin.sequence);
  part_->set_bin(bin.bin);
  part_->set_load(bin.load);
  part_->set_reason(ToProto(bin.reason));
}

void FeedStream::AddItem(const StoredItem& item) {
  if (!item.label.empty() || !part_->labels().empty()) {
    while (part_->labels_size() < part_->items_size()) part_->add_labels();
    part_->add_labels()->assign(item.label);
  }
  part_->add_items(item.item);
  part_->add_sizes(item.size);
}

absl::Status FeedStream::Send(Uid uid, const FeedCursor& cursor, bool more) {
  if (more) part_->set_more(true);
  message_.set_cursor(cursor.ToString());
  message_.set_session_uid(UidText(uid));
  message_.set_next_sequence(cursor.sequence);
  const bool sent = writer_.Write(message_);
  // A cleared message keeps the largest size that each of its parts ever had.
  constexpr size_t kKeptItems = 1 << 16;
  size_t kept = 0;
  for (const v1::SealedBin& part : message_.bins()) kept += part.items().Capacity();
  if (kept > kKeptItems || message_.bins().empty()) message_ = {};
  message_.Clear();
  return sent ? poll_() : absl::CancelledError("the client has gone");
}

}  // namespace ahpack
