// Maps a size to its interval: a table on the leading bits, then a step or two.
#pragma once

#include <vector>

#include "ahpack/core/base/memory.h"
#include "ahpack/core/base/placement.h"
#include "ahpack/core/parameters/parameter_set.h"

namespace ahpack {

class Classifier {
 public:
  // `uppers` has each interval's largest size, in ascending order. Repeats make empty intervals.
  explicit Classifier(std::vector<Size> uppers);

  // The first interval whose largest size is at least `size`. There must be one.
  size_t operator()(Size size) const {
    size_t interval = first_[size >> shift_];
    while (size > uppers_[interval]) ++interval;
    return interval;
  }

  size_t interval_count() const { return uppers_.size(); }
  Size upper(size_t interval) const { return uppers_[interval]; }
  size_t MemoryUsage() const { return HeapBytes(uppers_) + HeapBytes(first_); }

 private:
  std::vector<Size> uppers_;
  std::vector<std::uint16_t> first_;
  int shift_ = 0;
};

// The largest size of each class, from the tiny class up. Packers number classes in this order and
// call the number a rank.
std::vector<Size> ClassUppers(const ParameterSet& parameters, Size capacity);

// Turns a rank into an index of ParameterSet::classes(), and back.
inline size_t MirrorRank(const ParameterSet& parameters, size_t rank) {
  return parameters.classes().size() - 1 - rank;
}

}  // namespace ahpack
