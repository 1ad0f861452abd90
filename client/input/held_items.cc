#include "ahpack/client/input/held_items.h"

#include <algorithm>

#include "ahpack/client/input/shuffle.h"
#include "ahpack/core/base/status.h"

namespace ahpack {

void HeldItems::Add(std::int64_t size, std::string_view label, std::int64_t count) {
  labels_ += label;
  runs_.push_back({size, First(runs_.size()) + count, labels_.size()});
}

std::string_view HeldItems::Label(size_t run) const {
  const size_t start = run == 0 ? 0 : runs_[run - 1].label_bytes;
  return std::string_view(labels_).substr(start, runs_[run].label_bytes - start);
}

absl::Status HeldItems::InOrder(const Visitor& visit) const {
  for (size_t run = 0; run < runs_.size(); ++run)
    AHPACK_TRY(visit(runs_[run].size, Label(run), Count(run)));
  return absl::OkStatus();
}

absl::Status HeldItems::Shuffled(std::uint64_t seed, const Visitor& visit) const {
  std::vector<std::int64_t> counts(runs_.size());
  for (size_t run = 0; run < runs_.size(); ++run) counts[run] = Count(run);
  for (Urn urn(std::move(counts), seed); !urn.empty();) {
    const size_t run = urn.Draw();
    AHPACK_TRY(visit(runs_[run].size, Label(run), 1));
  }
  return absl::OkStatus();
}

void HeldItems::Sort() {
  sorted_.resize(runs_.size());
  for (size_t run = 0; run < runs_.size(); ++run) sorted_[run].run = run;
  std::ranges::sort(sorted_, {},
                    [&](const SortedRun& s) { return std::pair(-runs_[s.run].size, s.run); });
  std::int64_t position = 0;
  for (SortedRun& sorted : sorted_)
    sorted.first = std::exchange(position, position + Count(sorted.run));
}

absl::Status HeldItems::Sorted(const Visitor& visit) const {
  for (const auto& [run, first] : sorted_)
    AHPACK_TRY(visit(runs_[run].size, Label(run), Count(run)));
  return absl::OkStatus();
}

std::int64_t HeldItems::PositionBefore(std::int64_t position) const {
  const SortedRun& sorted =
      *(std::ranges::upper_bound(sorted_, position, {}, &SortedRun::first) - 1);
  return First(sorted.run) + position - sorted.first;
}

}  // namespace ahpack
