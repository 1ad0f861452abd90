#include "ahpack/server/rpc/wire.h"

#include "ahpack/core/base/text.h"

namespace ahpack {
namespace {

// The fields here are below 16, so a tag is one byte.
constexpr char NumberTag(int field) { return static_cast<char>(field << 3); }
constexpr char TextTag(int field) { return static_cast<char>(field << 3 | 2); }

// A tag and a varint.
constexpr size_t kFieldBytes = 1 + kLongestVarint;

// Like Protobuf, these leave out a default value.
char* PutNumber(int field, std::int64_t number, char* next) {
  if (number == 0) return next;
  *next = NumberTag(field);
  return PutVarint(number, next + 1);
}

char* PutText(int field, std::string_view text, char* next) {
  if (text.empty()) return next;
  *next = TextTag(field);
  return PutBytes(text, PutVarint(std::ssize(text), next + 1));
}

size_t TextBytes(std::string_view text) {
  return text.empty() ? 0 : 1 + VarintBytes(std::ssize(text)) + text.size();
}

// Sorts the fields of a PackRequest. False at anything that an ordinary client does not send.
bool SplitLabels(std::string_view bytes, std::vector<std::string_view>& labels,
                 std::string& others) {
  constexpr size_t kLongestLength = 4;
  for (ByteReader in(bytes); !in.rest().empty();) {
    const std::string_view field = in.rest();
    const auto tag = static_cast<unsigned char>(in.Raw(1)[0]);
    const std::int64_t number = in.Bits();
    const bool is_text = tag % 8 == 2;
    if (!in.ok() || tag >= 0x80 ||
        (is_text ? field.size() - in.rest().size() > 1 + kLongestLength : tag % 8 != 0))
      return false;
    const std::string_view text = in.Raw(is_text ? number : 0);
    if (!in.ok()) return false;
    if (tag == TextTag(v1::PackRequest::kLabelsFieldNumber)) {
      if (!IsUtf8(text)) return false;
      labels.push_back(text);
    } else {
      others += field.substr(0, field.size() - in.rest().size());
    }
  }
  return true;
}

}  // namespace

[[gnu::flatten]] bool ReadPackRequest(std::string_view bytes, v1::PackRequest& request,
                                      std::vector<std::string_view>& labels) {
  labels.clear();
  if (std::string others; SplitLabels(bytes, labels, others))
    return request.ParseFromString(others);
  const bool valid = request.ParseFromArray(bytes.data(), static_cast<int>(bytes.size()));
  labels.assign(request.labels().begin(), request.labels().end());
  return valid;
}

void WritePackResponse(const Receipt& receipt, ByteWriter& out) {
  ByteWriter list;
  const auto put_list = [&](int field, std::span<const std::int64_t> numbers) {
    list.Clear();
    list.Write(numbers.size() * kLongestVarint, [&](char* next) {
      for (const std::int64_t number : numbers) next = PutVarint(number, next);
      return next;
    });
    out.Write(kFieldBytes + list.size(),
              [&](char* next) { return PutText(field, list.bytes(), next); });
  };
  put_list(v1::PackResponse::kBinsFieldNumber, receipt.bins);
  put_list(v1::PackResponse::kSealedBinsFieldNumber, receipt.sealed_bins);
  out.Write(kFieldBytes, [&](char* next) {
    return PutNumber(v1::PackResponse::kNextOffsetFieldNumber, receipt.next_offset, next);
  });
}

void WatchResponseWriter::AddBin(const SealedBin& bin) {
  EndPart(false);
  in_part_ = true;
  head_.Write(4 * kFieldBytes, [&](char* next) {
    next = PutNumber(v1::SealedBin::kSequenceFieldNumber, bin.sequence, next);
    next = PutNumber(v1::SealedBin::kBinFieldNumber, bin.bin, next);
    next = PutNumber(v1::SealedBin::kLoadFieldNumber, bin.load, next);
    return PutNumber(v1::SealedBin::kReasonFieldNumber, static_cast<int>(bin.reason), next);
  });
}

void WatchResponseWriter::AddItem(const StoredItem& item) {
  const auto add_label = [&](std::string_view label) {
    labels_.Write(kFieldBytes + label.size(), [&](char* next) {
      *next = TextTag(v1::SealedBin::kLabelsFieldNumber);
      return PutBytes(label, PutVarint(std::ssize(label), next + 1));
    });
  };
  // A part has no labels, or one for each item.
  if (labels_.size() == 0 && !item.label.empty()) {
    for (std::int64_t i = 0; i < count_; ++i) add_label({});
  }
  if (labels_.size() > 0 || !item.label.empty()) add_label(item.label);
  items_.Number(item.item);
  sizes_.Number(item.size);
  ++count_;
}

void WatchResponseWriter::EndPart(bool more) {
  if (std::exchange(finished_, false)) message_.Clear();
  if (!std::exchange(in_part_, false)) return;
  const size_t bytes = head_.size() + TextBytes(items_.bytes()) + TextBytes(sizes_.bytes()) +
                       labels_.size() + (more ? 2 : 0);
  message_.Write(2 * kFieldBytes + bytes, [&](char* next) {
    *next = TextTag(v1::WatchBinsResponse::kBinsFieldNumber);
    next = PutVarint(static_cast<std::int64_t>(bytes), next + 1);
    next = PutBytes(head_.bytes(), next);
    next = PutText(v1::SealedBin::kItemsFieldNumber, items_.bytes(), next);
    next = PutText(v1::SealedBin::kSizesFieldNumber, sizes_.bytes(), next);
    next = PutBytes(labels_.bytes(), next);
    return PutNumber(v1::SealedBin::kMoreFieldNumber, more ? 1 : 0, next);
  });
  count_ = 0;
  for (ByteWriter* field : {&head_, &items_, &sizes_, &labels_}) field->Clear();
}

std::string_view WatchResponseWriter::Finish(bool more, const v1::WatchBinsResponse& rest) {
  EndPart(more);
  message_.Raw(rest.SerializeAsString());
  finished_ = true;
  return message_.bytes();
}

}  // namespace ahpack
