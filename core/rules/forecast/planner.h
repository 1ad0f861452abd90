// Follows a stream, judges what lies ahead, and keeps the prices in step with both.
#pragma once

#include "ahpack/core/rules/forecast/prices.h"
#include "ahpack/core/rules/forecast/rival.h"
#include "ahpack/core/rules/forecast/sizes.h"
#include "ahpack/core/rules/forecast/slots.h"
#include "ahpack/core/rules/rule.h"

namespace ahpack::forecast {

class Planner {
 public:
  Planner(const RuleOptions& options, const Constants& constants);

  // Called before each item is placed.
  void Observe(Size size, std::int64_t open_bins);
  void Opened() { ++behind_; }
  // The clock or a caller has sealed a bin.
  void Cut() { cuts_ = std::min(cuts_ + 1, kMost); }

  // Whether the stream may be too short to gain on.
  bool too_early() const {
    return options_.expected_items == 0 && surveyed_.items + items_ <= kEarlyItems;
  }

  Prices& prices() { return prices_; }
  const Prices& prices() const { return prices_; }
  // Only under a limit on items.
  const SlotPrices& slots() const { return slots_; }
  // What a new bin pays beside the price of its gap, and what any bin pays for each cell of gap
  // that it has before the item. As they rise, the rule becomes Best Fit.
  Fixed toll() const { return toll_; }
  Fixed lean() const { return lean_; }

  void Save(ByteWriter& out) const;
  // Wants the open bins counted in the prices.
  void Load(ByteReader& in);
  size_t MemoryUsage() const {
    return sizes_.MemoryUsage() + rival_.MemoryUsage() + prices_.MemoryUsage();
  }

 private:
  // Counts stop here.
  static constexpr std::int64_t kMost = std::int64_t{1} << 60;
  static constexpr std::int64_t kEarlyItems = 8;
  static constexpr std::int64_t kSlowestPace = 256;

  // The figures of the last survey, from which Look works.
  struct Surveyed {
    std::int64_t items = 0;
    std::int64_t behind = 0;
    Fixed prize = 0;
    // The share of the open bins that was cut, summed over `exposure` items. Both fade.
    Fixed hazard = 0;
    std::int64_t exposure = 0;
  };

  void Survey(bool learned);
  void SetToll();
  // Sets the outlook. Returns the items until the next survey.
  std::int64_t Look();
  // Takes in what the sizes are now, and returns each one's chance.
  std::vector<Fixed> Describe();

  RuleOptions options_;
  const Constants* constants_;
  Grid grid_;
  SizeModel sizes_;
  Rival rival_;
  Prices prices_;
  SlotPrices slots_;

  Surveyed surveyed_;
  std::int64_t pace_ = 0;
  // Since the last survey.
  std::int64_t items_ = 0;
  Fixed hazard_ = 0;
  // Since the last item.
  std::int64_t cuts_ = 0;
  // The rule's bins less the rival's.
  std::int64_t behind_ = 0;

  Outlook outlook_;
  Fixed behind_unit_ = 0;
  Fixed log_toll_ = 0;
  Fixed toll_behind_ = 0;
  Fixed toll_ahead_ = 0;
  Fixed lean_share_ = 0;
  Fixed toll_ = 0;
  Fixed lean_ = 0;
};

}  // namespace ahpack::forecast
