// The messages that the server reads and writes itself, against Protobuf's generated code.
#include "ahpack/server/rpc/wire.h"

#include <google/protobuf/stubs/logging.h>

#include "ahpack/tests/support/check.h"
#include "ahpack/tests/support/inputs.h"

namespace ahpack::test {
namespace {

// Of any length as a varint, and often 0.
std::int64_t AnyNumber(Random& random) {
  return random.OneIn(5) ? 0 : random.Between(0, INT64_MAX - 1) >> random.Between(0, 62);
}

std::string AnyLabel(Random& random) {
  const std::array<std::string, 6> pieces = {"a", "12345678", "é",
                                             "€", "🙂",       std::string(130, 'x')};
  std::string label;
  for (std::int64_t left = random.Between(-2, 4); left > 0; --left) label += random.Pick(pieces);
  return label;
}

std::string AnyRequest(Random& random) {
  v1::PackRequest request;
  request.set_session_id(AnyLabel(random));
  request.set_producer(AnyLabel(random));
  if (random.OneIn(2)) request.set_offset(-AnyNumber(random));
  while (!random.OneIn(4)) request.add_sizes(AnyNumber(random));
  while (!random.OneIn(4)) request.add_labels(AnyLabel(random));
  // What a later client might add.
  auto& unknown = *v1::PackRequest::GetReflection()->MutableUnknownFields(&request);
  const auto field = static_cast<int>(random.Between(1, 30));
  if (random.OneIn(8)) unknown.AddVarint(field, AnyNumber(random));
  if (random.OneIn(8)) unknown.AddFixed64(field, AnyNumber(random));
  if (random.OneIn(8)) unknown.AddGroup(field)->AddLengthDelimited(3, "not a label");
  return request.SerializeAsString();
}

TEST(Wire, ReadsAndRefusesTheSameRequestsAsProtobuf) {
  const google::protobuf::LogSilencer quiet;
  Random random(1);
  std::array<int, 2> verdicts{};
  for (int round = 0; round < 30'000; ++round) {
    std::string bytes = AnyRequest(random);
    // Two messages end to end are one.
    if (random.OneIn(4)) bytes += AnyRequest(random);
    while (!bytes.empty() && random.OneIn(2)) {
      const size_t at = random.Between(0, std::ssize(bytes) - 1);
      bytes.replace(at, random.Between(0, 1), random.Between(0, 5),
                    static_cast<char>(random.OneIn(2) ? 0x80 : random.Between(0, 255)));
    }
    SCOPED_TRACE(testing::PrintToString(bytes));
    v1::PackRequest expected;
    v1::PackRequest request;
    std::vector<std::string_view> labels;
    const bool valid = expected.ParseFromString(bytes);
    ++verdicts[valid ? 1 : 0];
    ASSERT_EQ(ReadPackRequest(bytes, request, labels), valid);
    if (!valid) continue;
    ASSERT_TRUE(std::ranges::equal(labels, expected.labels()));
    expected.clear_labels();
    request.clear_labels();
    ASSERT_EQ(request.SerializeAsString(), expected.SerializeAsString());
  }
  EXPECT_THAT(verdicts, testing::Each(testing::Gt(5000)));
}

TEST(Wire, WritesTheSameReceiptsAsProtobuf) {
  Random random(2);
  for (int round = 0; round < 2000; ++round) {
    Receipt receipt{.next_offset = AnyNumber(random)};
    v1::PackResponse expected;
    while (!random.OneIn(20)) expected.add_bins(receipt.bins.emplace_back(AnyNumber(random)));
    while (!random.OneIn(3))
      expected.add_sealed_bins(receipt.sealed_bins.emplace_back(AnyNumber(random)));
    expected.set_next_offset(receipt.next_offset);
    ByteWriter out;
    WritePackResponse(receipt, out);
    ASSERT_EQ(out.bytes(), expected.SerializeAsString());
  }
}

void AddAnyBin(Random& random, WatchResponseWriter& writer, v1::SealedBin& expected) {
  const SealedBin bin{.sequence = AnyNumber(random),
                      .bin = AnyNumber(random),
                      .load = AnyNumber(random),
                      .reason = static_cast<SealReason>(random.Between(0, v1::SealReason_MAX))};
  writer.AddBin(bin);
  expected.set_sequence(bin.sequence);
  expected.set_bin(bin.bin);
  expected.set_load(bin.load);
  expected.set_reason(static_cast<v1::SealReason>(bin.reason));
  while (!random.OneIn(4)) {
    expected.add_labels(AnyLabel(random));
    const StoredItem item{AnyNumber(random), AnyNumber(random), *expected.labels().rbegin()};
    writer.AddItem(item);
    expected.add_items(item.item);
    expected.add_sizes(item.size);
  }
  if (std::ranges::all_of(expected.labels(), &std::string::empty)) expected.clear_labels();
}

TEST(Wire, WritesTheSameFeedAsProtobuf) {
  Random random(3);
  WatchResponseWriter writer;
  for (int round = 0; round < 2000; ++round) {
    v1::WatchBinsResponse rest;
    rest.set_cursor(AnyLabel(random));
    rest.set_next_sequence(AnyNumber(random));
    v1::WatchBinsResponse expected = rest;
    while (!random.OneIn(4)) AddAnyBin(random, writer, *expected.add_bins());
    ASSERT_EQ(writer.has_bins(), !expected.bins().empty());
    const bool more = writer.has_bins() && random.OneIn(2);
    if (more) expected.mutable_bins()->rbegin()->set_more(true);
    ASSERT_EQ(writer.Finish(more, rest), expected.SerializeAsString());
  }
}

}  // namespace
}  // namespace ahpack::test
