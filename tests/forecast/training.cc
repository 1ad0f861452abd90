#include "ahpack/tests/forecast/training.h"

namespace ahpack::test {
namespace {

Shape Band(double low, double high) {
  return [=](Draws& d, double) { return d.Uniform(low, high); };
}

Shape MiddleBand(Draws& draws) {
  const double low = draws.Uniform(0.08, 0.2);
  return Band(low, draws.Uniform(0.55, 0.78));
}

Shape AnyBand(Draws& draws) {
  const double low = draws.Uniform(0, 0.4);
  return Band(low, low + draws.Uniform(0.05, 0.6));
}

Shape BandFromZero(Draws& draws) {
  return Band(0, draws.Below(2) == 0 ? 1 : draws.Uniform(0.2, 1));
}

Shape BandOfThirds(Draws& draws) {
  const double low = draws.Uniform(0.15, 0.33);
  return Band(low, draws.Uniform(0.36, 0.55));
}

Shape WeibullHump(Draws& draws) {
  const double shape = draws.Uniform(2, 4);
  const double scale = draws.Uniform(0.3, 0.52);
  return [=](Draws& d, double) { return scale * d.Weibull(shape); };
}

Shape LogNormal(Draws& draws) {
  const double median = draws.LogUniform(0.03, 0.45);
  const double sigma = draws.Uniform(0.2, 1.2);
  const double most = draws.Pick<double>({1, 1, 0.5, 0.25});
  return [=](Draws& d, double) {
    return std::min(median * std::exp(sigma * d.Normal()), std::max(most, 2 * median));
  };
}

Shape Small(Draws& draws) {
  const double mean = draws.LogUniform(0.002, 0.15);
  const double shape = draws.Uniform(0.7, 3);
  return [=](Draws& d, double) { return mean * d.Weibull(shape); };
}

Shape Humps(Draws& draws) {
  std::vector<std::pair<double, double>> humps(2 + draws.Below(3));
  for (auto& [middle, width] : humps) {
    middle = draws.Uniform(0.03, 0.75);
    width = draws.LogUniform(0.01, 0.12);
  }
  return [=](Draws& d, double) {
    const auto [middle, width] = d.Pick(humps);
    return std::abs(middle + width * d.Normal());
  };
}

// Some sizes are far more common than others.
Shape Palette(Draws& draws, double parts, double overhead = 0) {
  std::vector<double> sizes(static_cast<int>(draws.LogUniform(1, 30)));
  const double most = draws.Uniform(0.25, 0.9);
  for (double& size : sizes) {
    size = draws.Uniform(0.02, most);
    if (parts > 0) size = std::ceil(size * parts) / parts + overhead;
  }
  const double skew = draws.Uniform(1, 2.5);
  return [=](Draws& d, double) {
    return sizes[static_cast<size_t>(std::pow(d.Unit(), skew) * static_cast<double>(sizes.size()))];
  };
}

Shape FewSizes(Draws& draws) { return Palette(draws, 0); }
Shape RoundSizes(Draws& draws) {
  const auto parts = draws.Pick<double>({10, 16, 20, 25, 32, 50, 64});
  return Palette(draws, parts, draws.Below(2) == 0 ? draws.LogUniform(1e-4, 3e-3) : 0);
}

Shape Steady(Draws& draws) {
  return draws.Pick<Shape (*)(Draws&)>(
      {AnyBand, BandFromZero, WeibullHump, LogNormal, Humps, FewSizes})(draws);
}

Shape Phases(Draws& draws) {
  std::vector<Shape> phases(2 + draws.Below(5));
  for (Shape& phase : phases) phase = Steady(draws);
  return [=](Draws& d, double time) {
    return phases[static_cast<size_t>(time * static_cast<double>(phases.size()))](d, time);
  };
}

Shape Sliding(Draws& draws) {
  const Shape shape = Steady(draws);
  const double first = draws.LogUniform(0.4, 1.4);
  const double last = draws.LogUniform(0.4, 1.4);
  return [=](Draws& d, double time) { return shape(d, time) * std::lerp(first, last, time); };
}

Shape Repeating(Draws& draws) {
  const Shape shape = Steady(draws);
  const double fresh = draws.LogUniform(0.1, 0.7);
  return [=, last = 0.0](Draws& d, double time) mutable {
    if (time == 0 || d.Unit() < fresh) last = shape(d, time);
    return last;
  };
}

struct Family {
  int weight;
  Shape (*draw)(Draws&);
  bool sorted = false;
};

// The first two are the classic ones.
constexpr std::array<Family, 14> kFamilies = {{
    {3, MiddleBand},
    {3, WeibullHump},
    {3, AnyBand},
    {3, BandFromZero},
    {2, BandOfThirds},
    {6, LogNormal},
    {3, Small},
    {3, Humps},
    {3, FewSizes},
    {3, RoundSizes},
    {2, Phases},
    {2, Sliding},
    {1, Repeating},
    {1, Steady, true},
}};

Size DrawCapacity(Draws& draws) {
  const auto [low, high] = draws.Pick<std::pair<double, double>>(
      {{10, 40}, {40, 200}, {40, 200}, {200, 512}, {512, 2e4}, {512, 2e4}, {2e4, 1e15}});
  return std::llround(draws.LogUniform(low, high));
}

}  // namespace

Lesson DrawLesson(Draws& draws, std::int64_t length, std::int64_t items) {
  std::vector<Family> families;
  for (const Family& family : kFamilies) families.insert(families.end(), family.weight, family);
  const bool classic = draws.Below(3) < 2;
  const Family family = classic ? kFamilies[draws.Below(2)] : draws.Pick(families);
  const Shape shape = family.draw(draws);
  const Size capacity = classic ? 80 + draws.Below(100) : DrawCapacity(draws);
  const bool descending = draws.Below(2) == 0;
  // They are quick to pack.
  if (classic) items = 4000;
  Lesson lesson{classic, family.sorted};
  for (std::int64_t count = std::max<std::int64_t>(items / length, 1); count > 0; --count) {
    std::vector<Size>& sizes =
        lesson.streams.emplace_back(DrawStream(draws, shape, capacity, length)).sizes;
    if (family.sorted) std::ranges::sort(sizes);
    if (family.sorted && descending) std::ranges::reverse(sizes);
  }
  return lesson;
}

}  // namespace ahpack::test
