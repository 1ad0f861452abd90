// Each stored value ends with a checksum that also covers where it belongs, so one that is damaged,
// moved or from another session gives DATA_LOSS.
#pragma once

#include <google/protobuf/message_lite.h>

#include "ahpack/server/store/store.h"

namespace ahpack {

// The kinds of blob, after kLogKind. docs/storage.md describes them.
inline constexpr std::int64_t kSnapshotKind = 1;
inline constexpr std::int64_t kSegmentKind = 2;
inline constexpr std::int64_t kOverflowKind = 3;
inline constexpr std::int64_t kPageKind = 4;
inline constexpr std::int64_t kItemIndexKind = 5;
inline constexpr std::int64_t kAddendumKind = 6;
// Plus the producer's id.
inline constexpr std::int64_t kProducerIndexKind = 1000;

std::int64_t Digest(std::string_view bytes, std::int64_t seed);

// `position` is a record's, or a negative number for each value of the session's row.
std::string EncodeMessage(Uid uid, std::int64_t position,
                          const google::protobuf::MessageLite& message);
bool DecodeMessage(Uid uid, std::int64_t position, std::string_view bytes,
                   google::protobuf::MessageLite& message);
// The checksum of what EncodeMessage gave.
std::int64_t ChecksumOf(std::string_view bytes);

// A copy that MakeBlob need not copy again.
std::string PayloadFrom(std::string_view bytes);
// Takes the payload as `blob.bytes`.
BlobPtr MakeBlob(Uid uid, Blob blob);
// A view of the blob. DATA_LOSS if it is null, or fails its checksum.
absl::StatusOr<std::string_view> PayloadOf(Uid uid, const BlobPtr& blob);

// For a blob that is missing or makes no sense.
absl::Status DamagedArchive();

}  // namespace ahpack
