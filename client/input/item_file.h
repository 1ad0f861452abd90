// The items of a file or pipe as whole numbers, ready to pack.
//
// A file is read twice: once to check every row and find its decimal places, and once to deliver
// the items. So a bad file is refused before any item is packed, and memory stays constant.
#pragma once

#include <span>

#include "ahpack/client/input/held_items.h"
#include "ahpack/client/input/scale.h"

namespace ahpack {

// The most that --count-column and --oversize split may add to a file, or to one row of a pipe.
inline constexpr std::int64_t kMostRepeats = 100'000'000;
inline constexpr std::int64_t kMostRepeatedLabelBytes = std::int64_t{1} << 30;
// Each item that is sorted takes memory for its bin.
inline constexpr std::int64_t kMostSortedItems = 100'000'000;

class ItemFile {
 public:
  // `labels` is empty, or as long as `sizes`.
  using Sink = std::function<absl::Status(std::span<const std::int64_t> sizes,
                                          std::span<const std::string> labels)>;

  // `input` must outlive the result. A pipe is read to its end first if it must be: to reorder it,
  // or to find its capacity. Errors name the input, and the line or the flag that is wanted.
  static absl::StatusOr<ItemFile> Open(Input& input, ItemOptions options);

  // Delivers the items in chunks, and whatever it has before it waits on a pipe; while it waits,
  // it delivers empty chunks. The items before a pipe's bad line are delivered.
  absl::Status Read(const Sink& sink);

  // After Read has started under `sort`: the same items in the input's order, and the place in that
  // order of the item that Read delivered at `position`.
  absl::Status ReadUnsorted(const Sink& sink) const;
  std::int64_t InputPosition(std::int64_t position) const { return held_.PositionBefore(position); }

  const Scale& scale() const { return scale_; }
  // In units of 10^-places.
  std::int64_t capacity() const { return scale_.capacity(); }
  int places() const { return scale_.places(); }
  // Absent for a pipe.
  std::optional<std::int64_t> count() const { return count_; }
  const ItemOptions& options() const { return options_; }
  const std::vector<std::string>& instances() const { return instances_; }
  // The choices and skipped items that the user has yet to hear of. Read may add more.
  std::vector<std::string> TakeNotes() { return std::exchange(notes_, {}); }

 private:
  using PieceVisitor = std::function<absl::Status(const Entry&, const Pieces&)>;

  ItemFile(Input& input, ItemOptions options) : input_(&input), options_(std::move(options)) {}

  absl::Status Prepare();
  absl::Status PrepareFile();
  absl::Status SetScale(const std::optional<Decimal>& stated, const Entry& finest);
  absl::Status CheckLabel(const Entry& entry) const;
  absl::Status ForEachEntry(const PieceVisitor& visit);
  absl::Status ReadInOrder(const HeldItems::Visitor& visit,
                           const std::function<absl::Status()>& flush);

  Input* input_;
  ItemOptions options_;
  Layout layout_;
  Scale scale_;
  std::optional<std::int64_t> count_;
  std::vector<std::string> instances_;
  std::vector<std::string> notes_;
  HeldItems held_;
};

}  // namespace ahpack
