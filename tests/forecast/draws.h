// Seeded draws from common distributions, and streams made of them. The standard library's
// distributions differ between its makers, so they are not used.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>
#include <random>
#include <vector>

#include "ahpack/core/base/placement.h"

namespace ahpack::test {

struct Stream {
  Size capacity = 0;
  std::vector<Size> sizes;
};

class Draws {
 public:
  explicit Draws(std::uint64_t seed) : engine_(seed) {}

  // Above 0 and below 1.
  double Unit() { return (static_cast<double>(engine_() >> 12) + 0.5) * 0x1p-52; }
  double Uniform(double low, double high) { return low + (high - low) * Unit(); }
  double LogUniform(double low, double high) { return low * std::pow(high / low, Unit()); }
  // From 0 to count - 1.
  int Below(std::size_t count) { return static_cast<int>(engine_() % count); }
  double Exponential() { return -std::log(Unit()); }
  double Weibull(double shape) { return std::pow(Exponential(), 1 / shape); }
  double Pareto(double shape) { return std::pow(Unit(), -1 / shape); }
  double Normal() {
    const double radius = std::sqrt(2 * Exponential());
    return radius * std::cos(2 * std::numbers::pi * Unit());
  }
  template <class T>
  T Pick(const std::vector<T>& values) {
    return values[Below(values.size())];
  }

 private:
  std::mt19937_64 engine_;
};

// Gives a size as a fraction of the capacity. `time` runs from 0 to 1 over the stream.
using Shape = std::function<double(Draws& draws, double time)>;

// Sizes are rounded, and cut to lie from 1 to the capacity.
inline Stream DrawStream(Draws& draws, const Shape& shape, Size capacity, std::int64_t count) {
  Stream stream{capacity};
  for (std::int64_t i = 0; i < count; ++i) {
    const double fraction = shape(draws, static_cast<double>(i) / static_cast<double>(count));
    const double size = std::clamp(fraction, 0.0, 1.0) * static_cast<double>(capacity);
    stream.sizes.push_back(std::clamp<Size>(std::llround(size), 1, capacity));
  }
  return stream;
}

}  // namespace ahpack::test
