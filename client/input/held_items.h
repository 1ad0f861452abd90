// Items in memory, for packing them in another order. A run of equal items takes the room of one.
#pragma once

#include <absl/status/status.h>

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace ahpack {

class HeldItems {
 public:
  using Visitor =
      std::function<absl::Status(std::int64_t size, std::string_view label, std::int64_t count)>;

  void Add(std::int64_t size, std::string_view label, std::int64_t count);

  absl::Status InOrder(const Visitor& visit) const;
  absl::Status Shuffled(std::uint64_t seed, const Visitor& visit) const;
  // The largest first, and equal ones in their order. Call Sort before these two.
  absl::Status Sorted(const Visitor& visit) const;
  // Where the item that Sorted gives at `position` was added.
  std::int64_t PositionBefore(std::int64_t position) const;
  void Sort();

 private:
  struct Run {
    std::int64_t size;
    // Both are totals up to and with this run.
    std::int64_t items;
    size_t label_bytes;
  };
  struct SortedRun {
    size_t run;
    std::int64_t first;
  };

  std::int64_t First(size_t run) const { return run == 0 ? 0 : runs_[run - 1].items; }
  std::int64_t Count(size_t run) const { return runs_[run].items - First(run); }
  std::string_view Label(size_t run) const;

  std::vector<Run> runs_;
  std::string labels_;
  std::vector<SortedRun> sorted_;
};

}  // namespace ahpack
