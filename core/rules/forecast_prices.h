// The price of a gap: how much of it the forecast expects to be wasted in the end.
#pragma once

#include <vector>

#include "ahpack/core/rules/forecast_rival.h"
#include "ahpack/core/rules/forecast_sizes.h"
#include "ahpack/core/rules/forecast_slots.h"
#include "ahpack/core/rules/rule.h"

namespace ahpack::forecast {

class Prices {
 public:
  Prices(const RuleOptions& options, const Constants& constants);

  // Learns from an item, before it is placed.
  void Observe(Size size) {
    items_ = std::min(items_ + 1, kMostItems);
    const bool learned = sizes_.Add(size);
    if (--until_survey_ <= 0 || learned) Survey(learned);
    if (limits_.max_items_per_bin == 0) behind_ -= rival_.Place(size);
  }
  void Opened() { behind_ += limits_.max_items_per_bin == 0; }
  Fixed Toll() const {
    return Exp2(
        toll_ + Times(std::clamp((behind_ + 1) * per_bin_, Whole(-4), Whole(4)), toll_behind_), 12);
  }

  // A bin has come to the cell, or left it.
  void Count(int cell, int change);
  std::int64_t count(int cell) const { return cells_[cell + kNear].count; }

  // Of a gap that a bin has now, and of one that a further bin would have.
  Fixed Held(Fixed gap) const {
    const Cell& c = cells_[(gap >> kPoint) + kNear];
    return c.held + Within(c, gap);
  }
  Fixed Added(Fixed gap) const {
    const Cell& c = cells_[(gap >> kPoint) + kNear];
    return c.added + Within(c, gap);
  }
  const SlotPrices& slots() const { return slots_; }

  // The counts of bins are not saved. Load wants them in place.
  void Save(ByteWriter& out) const;
  void Load(ByteReader& in);
  size_t MemoryUsage() const { return sizes_.MemoryUsage() + HeapBytes(cells_); }

 private:
  static constexpr int kNear = 2;
  static constexpr std::int64_t kMostItems = INT64_MAX / 8;
  struct Cell {
    Fixed added = 0, held = 0, slope = 0;
    Fixed base = 0, room = 0, pressure = 0, ambient = 0, live = 0, presence = 0;
    Fixed reach = 0, log_reach = 0, log_fitting = 0, inflow = 0, shape = 0, tilt = 0;
    std::int64_t count = 0, surveyed = 0;
  };
  struct Outlook {
    const Pricing* constants;
    std::int64_t horizon;
    std::int64_t pace;
  };
  static Fixed Within(const Cell& c, Fixed gap) {
    return ((gap & (kOne - 1)) * (c.slope >> 8)) >> 24;
  }

  Outlook Look() const;
  [[gnu::noinline]] void Survey(bool learned);
  void Relearn();
  void Reprice();
  Fixed Crowd(const Cell* c) const;
  static Fixed Price(const Cell& c, Fixed crowd);

  Grid grid_;
  const Constants* constants_;
  BinLimits limits_;
  std::int64_t expected_items_;
  int sealed_cells_;
  SizeModel sizes_;
  Rival rival_;
  std::int64_t behind_ = 0, surveyed_behind_ = 0;
  Fixed toll_ = 0, toll_behind_ = 0, per_bin_ = 0;
  SlotPrices slots_;
  std::vector<Cell> cells_;
  const Pricing* shaped_ = nullptr;
  Fixed variety_ = 0, small_ = 0;
  Fixed above_ = 0, below_ = 0, above2_ = 0, below2_ = 0, alone_ = 0;
  std::int64_t items_ = 0;
  std::int64_t surveyed_items_ = 0;
  std::int64_t until_survey_ = 0;
};

}  // namespace ahpack::forecast
