#include "ahpack/tests/forecast/held_out.h"

#include <string_view>

namespace ahpack::test {
namespace {

constexpr Size kBillion = 1'000'000'000;
constexpr Size kLargest = (Size{1} << 53) - 1;

Shape Between(double low, double high) {
  return [=](Draws& d, double) { return d.Uniform(low, high); };
}

Shape Triangle(double low, double high) {
  return [=](Draws& d, double) {
    const double first = d.Uniform(low, high);
    return (first + d.Uniform(low, high)) / 2;
  };
}

// The density is proportional to a power of the size.
Shape PowerLaw(double power, double most) {
  return [=](Draws& d, double) { return most * std::pow(d.Unit(), 1 / (power + 1)); };
}

Shape Gamma(int shape, double mean) {
  return [=](Draws& d, double) {
    double sum = 0;
    for (int i = 0; i < shape; ++i) sum += d.Exponential();
    return sum * mean / shape;
  };
}

Shape Pareto(double least, double shape) {
  return [=](Draws& d, double) { return least * d.Pareto(shape); };
}

Shape LogUniform(double low, double high) {
  return [=](Draws& d, double) { return d.LogUniform(low, high); };
}

Shape OneOf(double capacity, const std::vector<double>& sizes) {
  return [=](Draws& d, double) { return d.Pick(sizes) / capacity; };
}

Shape Mixed(double chance, const Shape& rare, const Shape& common) {
  return [=](Draws& d, double time) { return (d.Unit() < chance ? rare : common)(d, time); };
}

Shape Cauchy(double middle, double width) {
  return [=](Draws& d, double) {
    return std::abs(middle + width * std::tan(std::numbers::pi * (d.Unit() - 0.5)));
  };
}

Shape Seasons(double cycles) {
  return [=](Draws& d, double time) {
    return d.Uniform(0.5, 1.5) * (0.3 + 0.15 * std::sin(2 * std::numbers::pi * cycles * time));
  };
}

Shape Wandering(double step) {
  return [=, middle = 0.0](Draws& d, double time) mutable {
    middle = time == 0 ? 0.3 : std::clamp(middle + step * d.Normal(), 0.1, 0.6);
    return middle * d.Uniform(0.6, 1.4);
  };
}

Shape TakingTurns(int turns, const Shape& first, const Shape& second) {
  return [=](Draws& d, double time) {
    return (static_cast<int>(time * turns) % 2 == 0 ? first : second)(d, time);
  };
}

Shape Fading(const Shape& first, const Shape& last) {
  return [=](Draws& d, double time) { return (d.Unit() < time ? last : first)(d, time); };
}

// Bins cut into three pieces, of which each is above a quarter.
Shape Triplets() {
  return [pieces = std::vector<double>()](Draws& d, double time) mutable {
    if (time == 0) pieces.clear();
    while (pieces.size() < 60) {
      const double first = std::round(d.Uniform(380, 490));
      const double second = std::round(d.Uniform(250, (1000 - first) / 2));
      pieces.insert(pieces.end(), {first, second, 1000 - first - second});
    }
    std::swap(pieces[d.Below(pieces.size())], pieces.back());
    const double piece = pieces.back();
    pieces.pop_back();
    return piece / 1000;
  };
}

}  // namespace

std::vector<Stream> Kind::Streams(std::int64_t items) const {
  std::uint64_t seed = 0;
  for (const char letter : std::string_view(name)) seed = seed * 131 + letter;
  Draws draws(seed);
  std::vector<Stream> streams(std::max<std::int64_t>(items / length, 1));
  for (Stream& stream : streams) {
    stream = DrawStream(draws, shape, capacity, length);
    if (order != Order::kRandom) std::ranges::sort(stream.sizes);
    if (order == Order::kDescending) std::ranges::reverse(stream.sizes);
  }
  return streams;
}

std::vector<Kind> HeldOutKinds() {
  using enum Kind::Order;
  return {
      {"Very short, uniform", 100, 20, Between(0, 1)},
      {"Very short, triangle", 1000, 30, Triangle(0.1, 0.6)},
      {"Short, gamma", 200, 60, Gamma(3, 0.25)},
      {"Short, from 1/4 to 1/2", 1000, 100, Between(0.25, 0.5)},
      {"Short, log-uniform", kBillion, 100, LogUniform(0.01, 1)},
      {"Uniform", 1000, 4000, Between(0, 1)},
      {"Triangle", 150, 500, Triangle(0.05, 0.75)},
      {"Triangle about 1/2", 1000, 2000, Triangle(0.2, 0.8)},
      {"Triangle about 1/3", 600, 1000, Triangle(0.28, 0.39)},
      {"Triplets", 1000, 501, Triplets()},
      {"Gamma", 4096, 5000, Gamma(4, 0.2)},
      {"Mostly large", 500, 1000, PowerLaw(1, 1)},
      {"Mostly small", 100'000, 3000, PowerLaw(-0.5, 0.8)},
      {"Rising to 0.45", kLargest, 3000, PowerLaw(2, 0.45)},
      {"Boulders and sand", 65'536, 5000, Mixed(0.1, Between(0.5, 0.9), Between(0, 0.02))},
      {"Dust", kBillion, 50'000, LogUniform(1e-6, 5e-3)},
      {"Long, triangle", 10'000, 200'000, Triangle(0.1, 0.7)},
      {"Long, uniform", kLargest, 400'000, Between(0, 1)},
      {"Long, 1 to 8 of 11", 11, 200'000, OneOf(11, {1, 2, 3, 4, 5, 6, 7, 8})},
      {"One size", 100, 500, OneOf(100, {21})},
      {"2 and 3 of 10", 10, 300, OneOf(10, {2, 3})},
      {"3, 4 and 5 of 10", 10, 1000, OneOf(10, {3, 4, 5})},
      {"1 to 7 of 10", 10, 200, OneOf(10, {1, 2, 3, 4, 5, 6, 7})},
      {"Primes of 30", 30, 1000, OneOf(30, {2, 3, 5, 7, 11, 13, 17})},
      {"Powers of two", 1 << 30, 2000, OneOf(64, {1, 1, 2, 2, 4, 8, 16, 32})},
      {"Just above 1/7, 1/3 and 1/2", kBillion, 3000, OneOf(1, {0.142858, 0.333334, 0.500001})},
      {"Cut list", 6000, 400, OneOf(6000, {450, 720, 900, 1200, 1200, 1850, 2100, 2400})},
      {"Five sizes", kLargest, 2000, OneOf(1, {0.11, 0.19, 0.27, 0.38, 0.54})},
      {"Pareto", 1 << 20, 5000, Pareto(0.02, 1.1)},
      {"Pareto from 1/8", 256, 1000, Pareto(0.125, 2)},
      {"Cauchy", 2048, 2000, Cauchy(0.3, 0.05)},
      {"Log-uniform", kLargest, 10'000, LogUniform(1e-4, 1)},
      {"Seasons", 1000, 20'000, Seasons(5)},
      {"Quick seasons", 120, 2000, Seasons(12)},
      {"Random walk", 8192, 10'000, Wandering(0.005)},
      {"Small and large by turns", 300, 6000, TakingTurns(12, Gamma(3, 0.12), Triangle(0.4, 0.8))},
      {"Small sizes die out", 100, 5000, Fading(Gamma(2, 0.15), Triangle(0.3, 0.6))},
      {"Sudden change", kBillion, 50'000, TakingTurns(2, Triangle(0, 0.5), Triangle(0.3, 0.7))},
      {"Ascending, triangle", 150, 1000, Triangle(0.1, 0.7), kAscending},
      {"Descending, triangle", 150, 1000, Triangle(0.1, 0.7), kDescending},
      {"Ascending, gamma", kBillion, 10'000, Gamma(3, 0.25), kAscending},
      {"Descending, gamma", kBillion, 10'000, Gamma(3, 0.25), kDescending},
  };
}

}  // namespace ahpack::test
