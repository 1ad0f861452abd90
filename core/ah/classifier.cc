#include "ahpack/core/ah/classifier.h"

namespace ahpack {

Classifier::Classifier(std::vector<Size> uppers) : uppers_(std::move(uppers)) {
  constexpr Size kLargestTableIndex = 8192;
  while (uppers_.back() >> shift_ > kLargestTableIndex) ++shift_;
  first_.resize((uppers_.back() >> shift_) + 1);
  std::uint16_t interval = 0;
  for (size_t i = 0; i < first_.size(); ++i) {
    while (static_cast<Size>(i) << shift_ > uppers_[interval]) ++interval;
    first_[i] = interval;
  }
}

std::vector<Size> ClassUppers(const ParameterSet& parameters, Size capacity) {
  std::vector<Size> uppers;
  for (auto c = parameters.classes().rbegin(); c != parameters.classes().rend(); ++c) {
    uppers.push_back(Floor(c->upper * capacity));
  }
  return uppers;
}

}  // namespace ahpack
