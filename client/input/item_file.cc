#include "ahpack/client/input/item_file.h"

#include "ahpack/client/input/cells.h"
#include "ahpack/client/input/shuffle.h"
#include "ahpack/core/base/status.h"
#include "ahpack/core/packing/packer.h"

namespace ahpack {
namespace {

// Gathers items into chunks for a sink, and keeps the sink's error apart from the input's.
class Chunker {
 public:
  Chunker(const ItemFile::Sink& sink, bool labelled) : sink_(sink), labelled_(labelled) {}

  absl::Status Add(std::int64_t size, std::string_view label, std::int64_t count) {
    constexpr size_t kChunkItems = 8192;
    for (; count > 0 && status_.ok(); --count) {
      sizes_.push_back(size);
      if (labelled_) labels_.emplace_back(label);
      if (sizes_.size() == kChunkItems) Flush().IgnoreError();
    }
    return status_;
  }

  absl::Status Flush() {
    if (status_.ok()) status_ = sink_(sizes_, labels_);
    sizes_.clear();
    labels_.clear();
    return status_;
  }

 private:
  const ItemFile::Sink& sink_;
  const bool labelled_;
  std::vector<std::int64_t> sizes_;
  std::vector<std::string> labels_;
  absl::Status status_;
};

}  // namespace

struct ItemFile::Survey {
  std::int64_t count = 0;
  Entry finest;
  Entry largest;
  // The first two sizes and the largest after them, which tell whether a list may be counted.
  std::array<Decimal, 3> opening;
  bool bare_list = false;
  DecimalMark mark = DecimalMark::kUnknown;
  std::optional<Decimal> capacity;

  void Add(const Entry& entry) {
    Decimal& opener = opening[std::min<std::int64_t>(count, 2)];
    opener = std::max(opener, entry.size);
    count += entry.count;
    if (entry.size.places > finest.size.places) finest = {.size = entry.size, .line = entry.line};
    if (largest.size < entry.size) largest = {entry.size};
  }

  bool MayBeCounted() const {
    return bare_list && count > 2 && opening[0] == Decimal{count - 2} && Decimal() < opening[1];
  }
};

absl::StatusOr<ItemFile> ItemFile::Open(Input& input, ItemOptions options) {
  ItemFile file(input, std::move(options));
  AHPACK_TRY(Annotate(file.Prepare(), input.name()));
  return file;
}

absl::Status ItemFile::Prepare() {
  const bool states_capacity = options_.format == InputFormat::kCounted ||
                               options_.format == InputFormat::kHistogram ||
                               options_.format == InputFormat::kOrLibrary;
  if (options_.shuffle || states_capacity || (!options_.capacity && !options_.default_capacity))
    AHPACK_TRY(input_->Spool());
  if (input_->is_pipe())
    return SetScale({.finest = {.size = {.places = options_.capacity_places}}});

  AHPACK_ASSIGN(const Survey survey, SurveyFile());
  if (instances_.size() > 1 && options_.instance.empty() && !options_.any_instance) {
    return Invalid("it holds {} instances; pick one with --instance, by number or by name: {}",
                   instances_.size(), QuoteAll(instances_));
  }
  count_ = survey.count;
  AHPACK_TRY(SetScale(survey));
  if (ToSize(survey.finest).ok() && ToSize(survey.largest).ok()) return absl::OkStatus();
  // Finds the first line that is at fault.
  return ForEachEntry([](const Entry&, std::int64_t) { return absl::OkStatus(); });
}

absl::StatusOr<ItemFile::Survey> ItemFile::SurveyFile() {
  const bool detect = options_.format == InputFormat::kAuto;
  if (detect) {
    Lines lines(*input_);
    AHPACK_ASSIGN(options_.format, DetectFormat(lines));
  }
  absl::StatusOr<Survey> survey = SurveyAs(options_.format, false);
  if (IsAmbiguousNumber(survey.status())) {
    const absl::StatusOr<Survey> further = SurveyAs(options_.format, true);
    if (!further.ok() || further->mark == DecimalMark::kUnknown) return survey;
    options_.decimal_mark = further->mark;
    survey = SurveyAs(options_.format, false);
  }
  if (!survey.ok() || !detect || !options_.column.empty() || !survey->MayBeCounted()) return survey;

  const auto& [count, stated, largest] = survey->opening;
  if (options_.capacity && stated < largest) return survey;
  // Too large to be an item, the first number can only be a count.
  const bool certain = options_.capacity == stated && stated < count && !options_.allow_oversize;
  if ((options_.capacity || options_.default_capacity) && !certain) {
    return Invalid(
        "it is ambiguous: its first numbers, {} and {}, may be a count and a capacity; give "
        "--input-format counted, or --input-format list if they are sizes",
        count.ToString(), stated.ToString());
  }
  options_.format = InputFormat::kCounted;
  survey = SurveyAs(options_.format, false);
  notes_.emplace_back("its first two numbers are read as a count and a capacity (--input-format)");
  return survey;
}

absl::StatusOr<ItemFile::Survey> ItemFile::SurveyAs(InputFormat format, bool skip_ambiguous) {
  Survey survey;
  Lines lines(*input_);
  Pass pass = NewPass(lines);
  if (skip_ambiguous) pass.numbers.SkipAmbiguous();
  pass.on_entry = [&](const Entry& entry) {
    if (entry.count == 0) return absl::OkStatus();
    if (entry.count > kMaxItems - survey.count)
      return Invalid("there are over {} items", kMaxItems);
    survey.Add(entry);
    return ToSize({.label = entry.label}).status();
  };
  AHPACK_TRY(ReadEntries(format, pass));
  survey.bare_list = pass.bare_list;
  survey.mark = pass.numbers.mark();
  survey.capacity = pass.capacity;
  instances_ = pass.instances;
  notes_ = lines.notes();
  return survey;
}

absl::Status ItemFile::SetScale(const Survey& survey) {
  std::optional<Decimal> capacity = options_.capacity ? options_.capacity : survey.capacity;
  if (!capacity) capacity = options_.default_capacity;
  if (!capacity) {
    return Error(absl::StatusCode::kInvalidArgument, kUsageReason,
                 "it states no capacity; give --capacity{}",
                 survey.bare_list
                     ? " (its first number is not the count of the sizes after a capacity)"
                     : "");
  }
  if (survey.capacity && survey.capacity != capacity) {
    notes_.push_back(fmt::format("--capacity takes the place of its own capacity, {}",
                                 survey.capacity->ToString()));
  }
  places_ = options_.decimals.value_or(std::max(capacity->places, survey.finest.size.places));
  if (capacity->places > places_)
    return Invalid("the capacity {} has more than {} decimal places", capacity->ToString(),
                   places_);
  capacity_ = capacity->Scale(places_).value_or(INT64_MAX);
  if (capacity_ == 0) return Invalid("the capacity must be above 0");
  if (capacity_ <= kMaxCapacity) return absl::OkStatus();
  if (places_ == 0) return Invalid("the capacity {} is above 2^53 - 1", capacity->ToString());
  const absl::Status error =
      Invalid("with {} decimal places the capacity {} is above 2^53 - 1 units; round the sizes",
              places_, capacity->ToString());
  return survey.finest.line > 0 ? AtLine(survey.finest.line, error) : error;
}

absl::StatusOr<std::int64_t> ItemFile::ToSize(const Entry& entry) const {
  if (std::ssize(entry.label) > options_.max_label_bytes) {
    return Invalid("the label has {} bytes, over the server's limit of {} (--max-label-bytes)",
                   entry.label.size(), options_.max_label_bytes);
  }
  if (entry.size.places > places_) {
    return Invalid(
        "the size {} is finer than {} decimal places; round it, or give a new session more with "
        "--decimals",
        entry.size.ToString(), places_);
  }
  const std::optional<std::int64_t> size = entry.size.Scale(places_);
  if (size.value_or(INT64_MAX) > capacity_ && !options_.allow_oversize) {
    return Invalid("the size {} is above the capacity {}; --oversize own-bin would give it a bin",
                   entry.size.ToString(), InUnits(capacity_, places_));
  }
  if (!size) return Invalid("the size {} is too large", entry.size.ToString());
  return *size;
}

Pass ItemFile::NewPass(Lines& lines) const {
  return {lines, NumberReader(options_.decimal_mark), options_.column, options_.label_column,
          options_.instance};
}

absl::Status ItemFile::ForEachEntry(
    const std::function<absl::Status(const Entry&, std::int64_t)>& visit) {
  Lines lines(*input_);
  Survey seen;
  const bool detect = options_.format == InputFormat::kAuto;
  if (detect) {
    AHPACK_ASSIGN(options_.format, DetectFormat(lines));
  }
  Pass pass = NewPass(lines);
  pass.on_entry = [&](const Entry& entry) -> absl::Status {
    if (entry.count == 0) return absl::OkStatus();
    AHPACK_ASSIGN(const std::int64_t size, ToSize(entry));
    if (detect) seen.Add(entry);
    return visit(entry, size);
  };
  absl::Status status = ReadEntries(options_.format, pass);
  seen.bare_list = pass.bare_list;
  // Only the end of a pipe shows this, and by then its lines are answered.
  if (seen.MayBeCounted() && !(seen.opening[1] < seen.opening[2])) {
    lines.Note(
        "its first two numbers are packed as sizes; if they are a count and a capacity, give "
        "--input-format counted");
  }
  if (input_->is_pipe()) notes_ = lines.notes();
  return status;
}

absl::Status ItemFile::Read(const Sink& sink) {
  const bool labelled = !options_.label_column.empty();
  Chunker chunker(sink, labelled);
  std::vector<std::int64_t> sizes;
  std::vector<std::int64_t> counts;
  std::vector<std::string> labels;
  input_->OnWait([&] { return chunker.Flush(); });
  const absl::Status status = ForEachEntry([&](const Entry& entry, std::int64_t size) {
    if (!options_.shuffle) return chunker.Add(size, entry.label, entry.count);
    sizes.push_back(size);
    counts.push_back(entry.count);
    if (labelled) labels.emplace_back(entry.label);
    return absl::OkStatus();
  });
  input_->OnWait(nullptr);
  for (Urn urn(std::move(counts), options_.shuffle.value_or(0)); status.ok() && !urn.empty();) {
    const size_t drawn = urn.Draw();
    AHPACK_TRY(chunker.Add(sizes[drawn], labelled ? labels[drawn] : std::string_view(), 1));
  }
  AHPACK_TRY(chunker.Flush());
  return Annotate(status, input_->name());
}

}  // namespace ahpack
