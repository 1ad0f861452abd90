// Under a limit on items, a bin has slots as well as room, and either may go to waste.
#pragma once

#include "ahpack/core/rules/forecast/constants.h"
#include "ahpack/core/rules/forecast/fixed.h"

namespace ahpack::forecast {

class SlotPrices {
 public:
  SlotPrices() = default;
  // The capacity, and the sizes' mean and spread, are in cells.
  SlotPrices(const Slots& constants, std::int64_t limit, Fixed capacity, Fixed mean, Fixed spread) {
    limit = std::min(limit, kMostSlots);
    // Room counts while bins fill before they reach the limit, and slots once they do not.
    const Fixed fill = Log2(mean * limit) - Log2(capacity) + Thousandths(constants.balance);
    const Fixed slot_weight =
        Fraction(kOne, kOne + Exp2(Times(fill, Factor(constants.sharpness)), 20));
    room_weight_ = kOne - slot_weight + Factor(constants.floor);
    slot_price_ = Times(slot_weight, capacity / limit);
    room_each_ = Times(mean, Factor(constants.room_mean));
    room_extra_ = Power(spread, constants.room_spread);
    need_each_ = Times(mean, Factor(constants.need_mean)) + 1;
    need_extra_ = Power(spread, constants.need_spread);
    need_price_ = Exp2(Log2(slot_price_) - Log2(need_each_), 6);
    const Fixed width = Log2(spread + capacity / 256) + Log2(Whole(limit)) / 2;
    room_ramp_ = Ramp(width + Thousandths(constants.room_width));
    need_ramp_ = Ramp(width + Thousandths(constants.need_width));
  }

  // `waste` is the price of the gap without the limit.
  Fixed Price(Fixed gap, Fixed waste, std::int64_t slots) const {
    if (slots <= 0 || gap == 0) return Sealed(gap, slots);
    slots = std::min(slots, kMostSlots);
    const Fixed room = std::max<Fixed>(gap - waste, 0);
    const Fixed spare_room = room_ramp_(room - slots * room_each_ - room_extra_);
    const Fixed lacking_room = need_ramp_(slots * need_each_ + need_extra_ - room);
    return Times(room_weight_, waste + std::min(spare_room, room)) +
           std::min(Times(need_price_, std::min(lacking_room, Whole(1 << 20))),
                    slots * slot_price_);
  }

  // The price of a bin that takes nothing more.
  Fixed Sealed(Fixed gap, std::int64_t slots) const {
    return Times(room_weight_, gap) + std::clamp<std::int64_t>(slots, 0, kMostSlots) * slot_price_;
  }

 private:
  static constexpr std::int64_t kMostSlots = 1 << 16;

  // max(0, x), with its corner rounded off on both sides.
  class Ramp {
   public:
    Ramp() = default;
    explicit Ramp(Fixed log_width)
        : width_(Exp2(log_width, 20)), curve_(Exp2(-log_width, 20) / 4) {}
    Fixed operator()(Fixed x) const {
      const Fixed rise = std::clamp(x, -width_, width_) + width_;
      return Times(rise, Times(rise, curve_)) + std::max<Fixed>(x - width_, 0);
    }

   private:
    Fixed width_ = 0;
    Fixed curve_ = 0;
  };

  Fixed room_weight_ = 0, slot_price_ = 0;
  Fixed room_each_ = 0, room_extra_ = 0;
  Fixed need_each_ = 0, need_extra_ = 0, need_price_ = 0;
  Ramp room_ramp_, need_ramp_;
};

}  // namespace ahpack::forecast
