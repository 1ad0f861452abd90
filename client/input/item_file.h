// The items of a file or pipe as whole numbers, ready to pack.
//
// A file is read twice: once to check every row and find its decimal places, and once to deliver
// the items. So a bad file is refused before any item is packed, and memory stays constant.
#pragma once

#include <span>

#include "ahpack/client/input/formats.h"

namespace ahpack {

// The reason of an error that is the fault of the flags, not of the input.
inline constexpr const char* kUsageReason = "USAGE";

// Each has a flag of about the same name.
struct ItemOptions {
  InputFormat format = InputFormat::kAuto;
  std::string column;
  std::string label_column;
  std::string instance;
  DecimalMark decimal_mark = DecimalMark::kUnknown;
  // Takes the place of one that the file states.
  std::optional<Decimal> capacity;
  std::optional<int> decimals;
  std::optional<std::uint64_t> shuffle;
  bool allow_oversize = false;

  // For a pipe without `decimals`: the places that the capacity was written with.
  int capacity_places = 0;
  // Applies if neither `capacity` nor the file gives one.
  std::optional<Decimal> default_capacity;
  std::int64_t max_label_bytes = INT64_MAX;
  // Lets an OR-Library file without `instance` open as its first.
  bool any_instance = false;
};

class ItemFile {
 public:
  // `labels` is empty, or as long as `sizes`.
  using Sink = std::function<absl::Status(std::span<const std::int64_t> sizes,
                                          std::span<const std::string> labels)>;

  // `input` must outlive the result. A pipe is read to its end first if it must be: to shuffle
  // it, or to find its capacity. Errors name the input, and the line or the flag that is wanted.
  static absl::StatusOr<ItemFile> Open(Input& input, ItemOptions options);

  // Delivers the items in chunks, and whatever it has before it waits on a pipe; while it waits,
  // it delivers empty chunks. The items before a pipe's bad line are delivered.
  absl::Status Read(const Sink& sink);

  // Both in units of 10^-places.
  std::int64_t capacity() const { return capacity_; }
  int places() const { return places_; }
  // Absent for a pipe.
  std::optional<std::int64_t> count() const { return count_; }
  const std::vector<std::string>& instances() const { return instances_; }
  // The choices that the user should hear of. For a pipe, known after Read.
  const std::vector<std::string>& notes() const { return notes_; }

 private:
  struct Survey;

  ItemFile(Input& input, ItemOptions options) : input_(&input), options_(std::move(options)) {}

  absl::Status Prepare();
  absl::StatusOr<Survey> SurveyFile();
  absl::StatusOr<Survey> SurveyAs(InputFormat format, bool skip_ambiguous);
  absl::Status SetScale(const Survey& survey);
  absl::StatusOr<std::int64_t> ToSize(const Entry& entry) const;
  absl::Status ForEachEntry(const std::function<absl::Status(const Entry&, std::int64_t)>& visit);
  Pass NewPass(Lines& lines) const;

  Input* input_;
  ItemOptions options_;
  std::int64_t capacity_ = 0;
  int places_ = 0;
  std::optional<std::int64_t> count_;
  std::vector<std::string> instances_;
  std::vector<std::string> notes_;
};

}  // namespace ahpack
