#include "ahpack/server/ledger/checksum.h"

#include <endian.h>
#include <xxhash.h>

#include <array>
#include <cstring>

namespace ahpack {
namespace {

constexpr size_t kChecksumBytes = sizeof(std::uint64_t);

std::int64_t SeedOf(Uid uid, std::int64_t position) {
  return static_cast<std::int64_t>(static_cast<std::uint64_t>(uid) +
                                   static_cast<std::uint64_t>(position));
}

std::int64_t SeedOf(Uid uid, const Blob& blob) {
  const std::array words = {htobe64(blob.kind), htobe64(blob.key), htobe64(blob.needed_until)};
  return Digest({reinterpret_cast<const char*>(words.data()), sizeof(words)}, uid);
}

// Overwrites the last bytes.
void Stamp(std::string& bytes, std::int64_t seed) {
  const size_t size = bytes.size() - kChecksumBytes;
  const std::uint64_t word = htobe64(Digest({bytes.data(), size}, seed));
  std::memcpy(&bytes[size], &word, sizeof(word));
}

std::optional<std::string_view> Verified(std::string_view bytes, std::int64_t seed) {
  if (bytes.size() < kChecksumBytes) return std::nullopt;
  const std::string_view payload = bytes.substr(0, bytes.size() - kChecksumBytes);
  return Digest(payload, seed) == ChecksumOf(bytes) ? std::optional(payload) : std::nullopt;
}

}  // namespace

std::int64_t Digest(std::string_view bytes, std::int64_t seed) {
  return static_cast<std::int64_t>(XXH3_64bits_withSeed(bytes.data(), bytes.size(), seed));
}

std::int64_t ChecksumOf(std::string_view bytes) {
  std::uint64_t word = 0;
  std::memcpy(&word, &bytes[bytes.size() - sizeof(word)], sizeof(word));
  return static_cast<std::int64_t>(be64toh(word));
}

std::string EncodeMessage(Uid uid, std::int64_t position,
                          const google::protobuf::MessageLite& message) {
  std::string bytes(message.ByteSizeLong() + kChecksumBytes, '\0');
  message.SerializeWithCachedSizesToArray(reinterpret_cast<std::uint8_t*>(bytes.data()));
  Stamp(bytes, SeedOf(uid, position));
  return bytes;
}

bool DecodeMessage(Uid uid, std::int64_t position, std::string_view bytes,
                   google::protobuf::MessageLite& message) {
  const auto payload = Verified(bytes, SeedOf(uid, position));
  return payload && message.ParseFromArray(payload->data(), static_cast<int>(payload->size()));
}

std::string PayloadFrom(std::string_view bytes) {
  std::string payload;
  payload.reserve(bytes.size() + kChecksumBytes);
  payload.append(bytes);
  return payload;
}

BlobPtr MakeBlob(Uid uid, Blob blob) {
  // The memory store keeps it, so it must have no room to spare.
  if (blob.bytes.capacity() != blob.bytes.size() + kChecksumBytes)
    blob.bytes = PayloadFrom(blob.bytes);
  blob.bytes.append(kChecksumBytes, '\0');
  Stamp(blob.bytes, SeedOf(uid, blob));
  return std::make_shared<const Blob>(std::move(blob));
}

absl::StatusOr<std::string_view> PayloadOf(Uid uid, const BlobPtr& blob) {
  const auto payload = blob ? Verified(blob->bytes, SeedOf(uid, *blob)) : std::nullopt;
  if (!payload) return DamagedArchive();
  return *payload;
}

absl::Status DamagedArchive() { return Damaged("a part of the session's archive"); }

}  // namespace ahpack
