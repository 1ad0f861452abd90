// Draws the bins used against the open bins allowed.
#pragma once

#include <string>
#include <vector>

namespace ahpack::test {

// The texts go into the SVG as they are.
struct Curve {
  std::string name;
  // In percent above the lower bound, for each limit.
  std::vector<double> excess;
};

struct Panel {
  std::string title;
  // Up to three, in the same order in every panel.
  std::vector<Curve> curves;
};

// A limit of 0 is none.
std::string DrawPicture(const std::vector<int>& limits, const std::vector<Panel>& panels);

}  // namespace ahpack::test
