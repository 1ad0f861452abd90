// Whatever a store holds, with sound checksums: the first byte picks the policy and the kind of
// value, and the rest is the value. A session must go on or fail, and never crash.
#include "ahpack/server/ledger/checksum.h"
#include "ahpack/server/session/codec.h"
#include "ahpack/server/session/image.h"
#include "ahpack/server/store/memory_store.h"

namespace ahpack {
namespace {

constexpr Uid kUid = 7;

const SessionInfo& EmptySession(size_t choice) {
  static const std::vector<SessionInfo> kSessions = [] {
    std::vector<SessionInfo> sessions;
    for (const Policy policy : kPolicies) {
      SessionSettings settings{
          .packing = {.capacity = 100, .policy = policy, .limits = {.max_open_bins = 6}},
          .max_wait_micros = 1'000'000,
          .drop_shipped = static_cast<int>(policy) % 2};
      CompleteSettings(settings).IgnoreError();
      sessions.push_back({"s", kUid, settings, ProveGuarantee(settings.packing).value()});
    }
    return sessions;
  }();
  return kSessions[choice % kSessions.size()];
}

// Returns the record.
std::string Pack(Store& store, Image& image, std::int64_t now) {
  const std::vector<Size> sizes = {34, 60, 45, 0,  100, 7,  51, 26, 26,
                                   90, 3,  70, 70, 70,  70, 70, 12};
  image.state().Begin(now);
  image.state()
      .Apply({sizes, std::vector<std::string_view>(sizes.size(), "label")}, {}, absl::OkStatus(),
             {image.ledger(), store, store})
      .IgnoreError();
  Posting posting;
  const LogEntry entry = image.Compose(INT64_MAX, posting);
  image.Post(std::move(posting));
  return entry.record;
}

void Use(Store& store, Image& image) {
  Pack(store, image, 2'000'000);
  History history({image.ledger(), store, store});
  const auto visit = [](const StoredItem& /*item*/) { return true; };
  if (auto page = history.ListBins(0, false); page.ok()) {
    for (BinSummary& bin : page->bins) history.ReadBin(bin, 0, 100, visit).IgnoreError();
  }
  history.ReadSizes({}, [] { return absl::OkStatus(); }, [](Size /*size*/) {}).IgnoreError();
  image.Save();
}

// The input changes a sound value, since few random ones get past the first check.
std::string Patched(std::string sound, std::string_view patch) {
  for (ByteReader in(patch); in.rest().size() > 1;) {
    const auto place = static_cast<std::uint64_t>(in.Bits()) % (sound.size() + 1);
    const auto head = static_cast<std::uint64_t>(in.Bits());
    sound.replace(place, head % 4, in.Raw(std::min<size_t>(head / 4 % 16, in.rest().size())));
  }
  return sound;
}

void ReadArchive(std::string_view bytes) {
  SegmentReader segment(bytes);
  for (SealedBin bin; segment.Next(bin);) {
    ItemReader items(bin.items);
    for (StoredItem item; items.Next(item);) {
    }
  }
  std::vector<BinSummary> bins;
  ReadPage(1, bytes, bins);
  ByteReader in(bytes);
  PositionIndex().Load(in);
}

void Fuzz(size_t choice, std::string_view bytes) {
  const SessionInfo& info = EmptySession(choice / 4);
  const std::unique_ptr<Store> store = NewMemoryStore();
  Image sound(*store, info);
  Image image(*store, info);
  const std::string record = Pack(*store, sound, 1);
  // Without its checksum.
  const auto payload = [](const std::string& value) {
    return value.substr(0, value.size() - sizeof(std::int64_t));
  };
  if (choice % 4 == 0) {
    if (image.Restore(Patched(sound.Save().bytes, bytes)).ok()) Use(*store, image);
  } else if (choice % 4 == 1) {
    log::v1::Record changed;
    if (changed.ParseFromString(Patched(payload(record), bytes)) &&
        image.Replay(EncodeMessage(kUid, 0, changed)).ok())
      Use(*store, image);
  } else if (choice % 4 == 2) {
    SessionRow row = EncodeRow("owner", sound.state().info());
    log::v1::Settings settings;
    log::v1::Summary summary;
    if (settings.ParseFromString(Patched(payload(row.settings), bytes)))
      row.settings = EncodeMessage(kUid, -1, settings);
    if (summary.ParseFromString(Patched(payload(row.summary), bytes)))
      row.summary = EncodeMessage(kUid, -2, summary);
    if (auto decoded = DecodeSettings(row); decoded.ok()) {
      Image other(*store, *decoded);
      Use(*store, other);
      DecodeSummary(row, *decoded).IgnoreError();
    }
  } else {
    ReadArchive(bytes);
  }
}

}  // namespace
}  // namespace ahpack

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, size_t size) {
  if (size > 0) ahpack::Fuzz(data[0], {reinterpret_cast<const char*>(data) + 1, size - 1});
  return 0;
}
