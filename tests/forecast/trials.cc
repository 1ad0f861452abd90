#include "ahpack/tests/forecast/trials.h"

#include "ahpack/core/rules/best_fit.h"
#include "ahpack/core/rules/forecast.h"
#include "ahpack/tests/forecast/driver.h"

namespace ahpack::test {
namespace {

double Real(std::int64_t number) { return static_cast<double>(number); }

}  // namespace

Trial::Trial(Subject subject, Draws& draws) {
  const auto between = [&](double low, double high) {
    return std::llround(draws.LogUniform(low, high));
  };
  const auto maybe = [&](int odds, double low, double high) {
    return draws.Below(odds) == 0 ? between(low, high) : 0;
  };
  std::int64_t length = between(100, 4000);
  switch (subject) {
    case Subject::kOpenEnded:
      length = draws.Below(40) == 0 ? between(2e4, 2e5) : between(25, 2e4);
      floor_ = 2;
      thrift_ = std::clamp(std::sqrt(Real(length) / 20), 4.0, 12.0);
      break;
    case Subject::kTold:
      told_ = draws.Pick<double>({1, 1, 1, 1, 1, 10, 10, 0});
      if (told_ == 0) told_ = draws.LogUniform(2, 100);
      length = told_ == 1 ? between(60, 20'000) : between(25, 3000);
      floor_ = 0.08;
      thrift_ = 2;
      steady_thrift_ = 0.5;
      // A wrong length need only do no harm.
      if (told_ != 1) thrift_ = steady_thrift_ = 0;
      if (told_ != 1) caution_ = told_ == 10 ? 0.7 : 0.02;
      break;
    case Subject::kFewOpen:
      length = between(30, 6000);
      caution_ = 0.5;
      limits_.max_open_bins = draws.Below(3) == 0 ? 8 : between(2, 64);
      if (draws.Below(5) == 0) told_ = 1;
      break;
    case Subject::kHurried:
      wait_ = between(5, 300);
      limits_.max_open_bins = maybe(3, 4, 64);
      break;
    case Subject::kSlots:
      if (draws.Below(3) > 0) limits_.max_open_bins = between(4, 64);
      if (draws.Below(4) == 0) told_ = 1;
      break;
  }
  lesson_ = DrawLesson(draws, length, std::min<std::int64_t>(length * 10, 2000));
  if (lesson_.classic && told_ != 10) caution_ /= 2;
  if (lesson_.sorted) caution_ /= 4;
  if (subject == Subject::kSlots) {
    const Stream& first = lesson_.streams[0];
    double bins = 0;
    for (const Size size : first.sizes) bins += Real(size) / Real(first.capacity);
    limits_.max_items_per_bin =
        std::max<std::int64_t>(std::llround(Real(length) / bins * draws.LogUniform(0.7, 2.5)), 2);
  }
  best_fit_ = Excess([](const RuleOptions& options) { return BestFit(options); });
}

// Unless the length is told exactly, the stream might as well have ended a little sooner. The mean
// over those ends has less noise. If it is told, the emptiest bin counts by its load instead.
template <class Make>
double Trial::Excess(const Make& make) const {
  double used = 0;
  double bound = 0;
  for (const Stream& stream : lesson_.streams) {
    const std::int64_t length = std::ssize(stream.sizes);
    Driver driver(make({stream.capacity, limits_, std::llround(told_ * Real(length))}), limits_);
    std::vector<std::int64_t> opened;
    double total = 0;
    for (std::int64_t items = 1; items <= length; ++items) {
      driver.Place(stream.sizes[items - 1]);
      total += Real(stream.sizes[items - 1]) / Real(stream.capacity);
      opened.push_back(driver.bins());
      if (wait_ > 0 && items > wait_) driver.SealBefore(opened[items - 1 - wait_]);
      if (items < (told_ == 1 ? length : length * 2 / 3)) continue;
      used += Real(driver.bins());
      const std::int64_t most = limits_.max_items_per_bin;
      bound += std::max(total, most > 0 ? Real(items) / Real(most) : 0);
    }
    if (told_ == 1) used -= 0.5 * (1 - Real(driver.LeastLoad()) / Real(stream.capacity));
  }
  return std::max(100 * (used - bound) / bound, 0.0);
}

double Trial::Loss(const forecast::Constants& constants) const {
  const double excess =
      Excess([&](const RuleOptions& options) { return Forecast(options, constants); });
  // Short streams are noisy, so a small loss on one may be chance.
  const double behind = std::max(excess - best_fit_ - 0.3, 0.0);
  return thrift_ * std::log(excess + floor_) + steady_thrift_ * excess +
         2 * caution_ * (std::hypot(behind, 0.3) - 0.3);
}

}  // namespace ahpack::test
