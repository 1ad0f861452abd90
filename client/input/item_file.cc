#include "ahpack/client/input/item_file.h"

#include <absl/numeric/int128.h>

#include "ahpack/client/input/names.h"
#include "ahpack/client/input/survey.h"
#include "ahpack/core/base/status.h"
#include "ahpack/core/base/text.h"

namespace ahpack {
namespace {

// Gathers items into chunks for a sink, and keeps the sink's error apart from the input's.
class Chunker {
 public:
  // The layout of a pipe is decided by the time of its first item.
  Chunker(const ItemFile::Sink& sink, const Layout& layout) : sink_(sink), layout_(layout) {}

  absl::Status operator()(std::int64_t size, std::string_view label, std::int64_t count) {
    constexpr size_t kChunkItems = 8192;
    constexpr size_t kChunkBytes = 4 << 20;
    for (; count > 0 && status_.ok(); --count) {
      sizes_.push_back(size);
      if (layout_.labelled()) bytes_ += labels_.emplace_back(label).size();
      if (sizes_.size() == kChunkItems || bytes_ > kChunkBytes) Flush().IgnoreError();
    }
    return status_;
  }

  absl::Status Flush() {
    if (status_.ok()) status_ = sink_(sizes_, labels_);
    sizes_.clear();
    labels_.clear();
    bytes_ = 0;
    return status_;
  }

 private:
  const ItemFile::Sink& sink_;
  const Layout& layout_;
  std::vector<std::int64_t> sizes_;
  std::vector<std::string> labels_;
  size_t bytes_ = 0;
  absl::Status status_;
};

// Counts the items that rows add beyond one each.
class Repeats {
 public:
  absl::Status Add(const Entry& entry, const Pieces& pieces, InputFormat format) {
    // A histogram's counts are its items.
    const std::int64_t rows = format == InputFormat::kHistogram ? entry.count : 1;
    const absl::int128 added = absl::int128(entry.count) * pieces.count() - rows;
    if (added <= 0) return absl::OkStatus();
    items_ += added;
    label_bytes_ += added * entry.label.size();
    if (items_ > kMostRepeats) return Invalid("counts and splits add over {} items", kMostRepeats);
    if (label_bytes_ > kMostRepeatedLabelBytes)
      return Invalid("counts and splits add over 1 GiB of labels");
    return absl::OkStatus();
  }

 private:
  absl::int128 items_ = 0;
  absl::int128 label_bytes_ = 0;
};

void Append(std::vector<std::string>& notes, const std::vector<std::string>& more) {
  notes.insert(notes.end(), more.begin(), more.end());
}

}  // namespace

absl::StatusOr<ItemFile> ItemFile::Open(Input& input, ItemOptions options) {
  ItemFile file(input, std::move(options));
  AHPACK_TRY(Annotate(file.Prepare(), input.name()));
  return file;
}

absl::Status ItemFile::Prepare() {
  const std::optional<Decimal>& capacity =
      options_.capacity ? options_.capacity : options_.default_capacity;
  if (options_.round_up && !options_.decimals) {
    options_.decimals = std::max(
        {options_.capacity_places, options_.least_places, capacity.value_or(Decimal()).places});
    notes_.push_back(
        fmt::format("sizes are rounded up to {} decimal places (--decimals)", *options_.decimals));
  }
  if (!options_.encoding.empty()) AHPACK_TRY(Converter::Open(options_.encoding).status());
  const bool states_capacity = options_.format == InputFormat::kCounted ||
                               options_.format == InputFormat::kHistogram ||
                               options_.format == InputFormat::kOrLibrary;
  if (options_.shuffle || options_.sort || states_capacity || !capacity)
    AHPACK_TRY(input_->Spool());
  if (input_->is_pipe()) return SetScale({}, {.size = {.places = options_.capacity_places}});
  AHPACK_TRY(PrepareFile());
  if (options_.sort && count_ > kMostSortedItems)
    return Invalid("--sort takes at most {} items", kMostSortedItems);
  return absl::OkStatus();
}

absl::Status ItemFile::PrepareFile() {
  {
    Lines lines(*input_, options_.encoding);
    AHPACK_ASSIGN(layout_, DecideLayout(lines, options_));
  }
  AHPACK_ASSIGN(const Survey survey,
                SurveyFile(*input_, options_, layout_,
                           [&](const Entry& entry) { return CheckLabel(entry); }));
  options_.decimal_mark = survey.mark;
  instances_ = survey.instances;
  if (instances_.size() > 1 && options_.instance.empty() && !options_.any_instance) {
    return Invalid("it holds {} instances; pick one with --instance, by number or by name: {}",
                   instances_.size(), QuoteAll(instances_));
  }
  Append(notes_, layout_.notes);
  Append(notes_, survey.notes);
  AHPACK_TRY(SetScale(survey.capacity, survey.finest));
  count_ = survey.count;
  const absl::StatusOr<Pieces> largest = scale_.Cut(survey.largest);
  if (scale_.Cut(survey.finest.size).ok() && largest.ok() && largest->count() == 1 &&
      options_.count_column.empty()) {
    return absl::OkStatus();
  }
  // Counts the pieces, or finds the first line that is at fault.
  count_ = 0;
  return ForEachEntry([&](const Entry& entry, const Pieces& pieces) {
    *count_ += entry.count * pieces.count();
    return absl::OkStatus();
  });
}

absl::Status ItemFile::SetScale(const std::optional<Decimal>& stated, const Entry& finest) {
  std::optional<Decimal> capacity = options_.capacity ? options_.capacity : stated;
  if (!capacity) capacity = options_.default_capacity;
  if (!capacity) {
    return Error(absl::StatusCode::kInvalidArgument, kUsageReason,
                 "it states no capacity; give --capacity{}",
                 layout_.bare_list()
                     ? " (its first number is not the count of the sizes after a capacity)"
                     : "");
  }
  if (stated && stated != capacity) {
    notes_.push_back(
        fmt::format("--capacity takes the place of its own capacity, {}", stated->ToString()));
  }
  AHPACK_ASSIGN(scale_, Scale::Create(options_, *capacity, finest));
  return absl::OkStatus();
}

absl::Status ItemFile::CheckLabel(const Entry& entry) const {
  if (std::ssize(entry.label) <= options_.max_label_bytes) return absl::OkStatus();
  return Invalid("the label has {} bytes, over the limit of {} (the server's --max-label-bytes)",
                 entry.label.size(), options_.max_label_bytes);
}

absl::Status ItemFile::ForEachEntry(const PieceVisitor& visit) {
  const bool is_pipe = input_->is_pipe();
  Lines lines(*input_, options_.encoding);
  if (is_pipe) {
    AHPACK_ASSIGN(layout_, DecideLayout(lines, options_));
    Append(notes_, layout_.notes);
  }
  lines.Follow(layout_.line_rules);
  const bool may_be_counted = is_pipe && !layout_.named && layout_.bare_list();
  Survey seen;
  Repeats repeats;
  Pass pass{layout_, options_, LineCursor(lines), NumberReader(options_.decimal_mark)};
  pass.on_entry = [&](const Entry& entry) -> absl::Status {
    if (entry.count == 0) return absl::OkStatus();
    AHPACK_TRY(CheckLabel(entry));
    AHPACK_ASSIGN(const Pieces pieces, scale_.Cut(entry.size));
    if (is_pipe) repeats = {};
    AHPACK_TRY(repeats.Add(entry, pieces, layout_.format));
    if (may_be_counted) seen.Add(entry);
    return visit(entry, pieces);
  };
  absl::Status status = ReadEntries(pass);
  if (!is_pipe) return status;
  Append(notes_, pass.notes);
  if (lines.guessed_encoding()) notes_.emplace_back(kGuessedEncoding);
  // Only the end of a pipe shows this, and by then its lines are answered.
  if (seen.MayBeCounted() && !(seen.opening[1] < seen.opening[2])) {
    notes_.emplace_back(
        "its first two numbers are packed as sizes; if they are a count and a capacity, give "
        "--input-format counted");
  }
  return status;
}

absl::Status ItemFile::ReadInOrder(const HeldItems::Visitor& visit,
                                   const std::function<absl::Status()>& flush) {
  constexpr std::int64_t kSkipsPerFlush = 1000;
  std::int64_t skipped = 0;
  return ForEachEntry([&](const Entry& entry, const Pieces& pieces) -> absl::Status {
    if (pieces.count() == 0) {
      notes_.push_back(
          fmt::format("line {}: {}of size {} is too large, and is left out", entry.line,
                      entry.label.empty() ? "the item " : '"' + Printable(entry.label) + "\" ",
                      entry.size.ToString()));
      // The sink may take the notes.
      return ++skipped % kSkipsPerFlush == 0 ? flush() : absl::OkStatus();
    }
    // Copies of a row are alike, so their pieces may go by size.
    AHPACK_TRY(visit(pieces.size, entry.label, entry.count * pieces.whole));
    return pieces.remainder == 0 ? absl::OkStatus()
                                 : visit(pieces.remainder, entry.label, entry.count);
  });
}

absl::Status ItemFile::Read(const Sink& sink) {
  Chunker chunker(sink, layout_);
  const auto flush = [&] { return chunker.Flush(); };
  absl::Status status;
  if (options_.shuffle || options_.sort) {
    held_ = {};
    status = ReadInOrder(
        [&](std::int64_t size, std::string_view label, std::int64_t count) {
          held_.Add(size, label, count);
          return absl::OkStatus();
        },
        flush);
    if (status.ok() && options_.sort) held_.Sort();
    if (status.ok()) {
      status = options_.sort ? held_.Sorted(std::ref(chunker))
                             : held_.Shuffled(options_.shuffle.value_or(0), std::ref(chunker));
    }
  } else {
    input_->OnWait(flush);
    status = ReadInOrder(std::ref(chunker), flush);
    input_->OnWait(nullptr);
  }
  AHPACK_TRY(chunker.Flush());
  return Annotate(status, input_->name());
}

absl::Status ItemFile::ReadUnsorted(const Sink& sink) const {
  Chunker chunker(sink, layout_);
  AHPACK_TRY(held_.InOrder(std::ref(chunker)));
  return chunker.Flush();
}

}  // namespace ahpack
