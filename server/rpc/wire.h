// The three messages that carry every item, read and written without Protobuf's objects, which cost
// more than the packing does. The results are those of the generated code, byte for byte.
#pragma once

#include "ahpack/core/base/bytes.h"
#include "ahpack/server/ledger/segment.h"
#include "ahpack/server/session/types.h"
#include "ahpack/v1/packing.pb.h"

namespace ahpack {

// Puts the labels in `labels`, and all else in `request`. The labels refer to `bytes` or to
// `request`. False for what Protobuf refuses, such as text that is not UTF-8.
bool ReadPackRequest(std::string_view bytes, v1::PackRequest& request,
                     std::vector<std::string_view>& labels);

void WritePackResponse(const Receipt& receipt, ByteWriter& out);

// Builds one WatchBinsResponse after another.
class WatchResponseWriter {
 public:
  // Starts a part of the bin.
  void AddBin(const SealedBin& bin);
  void AddItem(const StoredItem& item);
  bool has_bins() const { return in_part_; }
  // `more` is for the last part, and `rest` has the fields other than the bins. The result is valid
  // until the next call.
  std::string_view Finish(bool more, const v1::WatchBinsResponse& rest);

 private:
  void EndPart(bool more);

  ByteWriter message_;
  bool finished_ = false;
  // The last part, whose length is not known yet.
  bool in_part_ = false;
  std::int64_t count_ = 0;
  ByteWriter head_;
  ByteWriter items_;
  ByteWriter sizes_;
  ByteWriter labels_;
};

}  // namespace ahpack
