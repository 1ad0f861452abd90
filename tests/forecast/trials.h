// What the fit asks of a set of constants: a lesson, the settings to pack it under, and a loss.
#pragma once

#include "ahpack/core/base/limits.h"
#include "ahpack/core/rules/forecast/constants.h"
#include "ahpack/tests/forecast/training.h"

namespace ahpack::test {

enum class Subject : std::uint8_t { kOpenEnded, kTold, kFewOpen, kHurried, kSlots };

class Trial {
 public:
  Trial(Subject subject, Draws& draws);

  // Grows with the bins above the lower bound, and faster with those above Best Fit's.
  double Loss(const forecast::Constants& constants) const;

 private:
  // In percent of the lower bound.
  template <class Make>
  double Excess(const Make& make) const;

  Lesson lesson_;
  BinLimits limits_;
  // The expected length over the true one; 0 for none.
  double told_ = 0;
  // A bin is sealed once this many items have followed its first; 0 for never.
  std::int64_t wait_ = 0;
  // The weights of the excess's logarithm, of the excess, and of a loss to Best Fit. To the
  // first, an excess well below `floor_` is as good as none.
  double thrift_ = 6;
  double steady_thrift_ = 0;
  double caution_ = 1;
  double floor_ = 3;
  double best_fit_ = 0;
};

}  // namespace ahpack::test
