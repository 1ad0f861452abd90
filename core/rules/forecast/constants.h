// The forecast's constants, in thousandths. docs/forecast.md has the formulas, and says how they
// were fitted. They decide stored bins, so they are frozen.
//
// A constant whose name ends in `by_x` is the power to which x is raised. Any other is the base-2
// logarithm of a factor, unless it is marked as plain.
#pragma once

#include <array>

namespace ahpack::forecast {

// How the sizes are learned.
struct Learning {
  // Plain: the part of a cell that is added to a size, where a cell holds many.
  int round_up;
  // The range of the blur; its weight for each size seen once; its share beyond the sizes seen.
  int blur, blur_by_count, blur_weight, blur_outside;
  // The items that are assumed, of all sizes alike.
  int prior;
  // The change in the sizes that is put down to chance, and how fast more of it erases the past.
  int drift_noise, drift;
};

// What is known of a stream. Each is a base-2 logarithm, and about 0 on a typical one.
enum Trait : unsigned char {
  kTwo,       // Always 1, so its power is a constant factor.
  kHorizon,   // The items that a bin may wait for.
  kBrevity,   // How few items there are to gain on.
  kProgress,  // The share of the expected length that has come.
  kMean,      // The mean size.
  kSpread,    // The mean distance from it, as a share of it.
  kSand,      // The share of sizes below an eighth of the capacity.
  kVariety,   // The number of common sizes.
  kFineness,  // The number of cells.
  kPrize,     // The share of Best Fit's bins that is wasted for good.
  kTraits,
};

// The power of each Trait in a product.
using Formula = std::array<int, kTraits>;

// How a gap is priced in one kind of outlook.
struct Pricing {
  // What gives the horizon, and the items below which a stream is brief: see Planner::Look.
  int horizon, head_start, brief;
  // What each further item of a run counts for; less if bins wait for its size, or on its way.
  int run, contest, detour;
  // The items on offer to a bin, and what each bin of its cell takes of them.
  Formula supply;
  int sharing;
  // What one more bin in the crowd adds to the odds of waste, and how that varies with the gap.
  Formula crowding;
  int crowding_by_behind, crowding_by_fitting, crowding_by_reach, crowding_by_gap;
  // Plain: the crowd of a bin that has no neighbours.
  int alone;
  // A neighbour's part in the crowd: one cell away, two, and at any distance.
  int above, below, second, far_above, far_below, far_by_horizon, far_range;
  // The least that a price rises within a cell.
  int slope;
  // What a new bin pays; how fast that changes as the rule falls behind Best Fit, and as it gets
  // ahead; and the share of it that any bin pays for a whole capacity of gap.
  Formula toll, toll_behind;
  int toll_ahead, lean;
};

// What a limit on a bin's items adds to the price.
struct Slots {
  // Where and how fast the scarce thing changes from room to slots, and room's least weight.
  int balance, sharpness, floor;
  // The room that the free slots can use, and the room that they need. The spreads are plain.
  int room_mean, room_spread, room_width;
  int need_mean, need_spread, need_width;
};

struct Constants {
  Learning learning;
  // With no length; in the first eighth of an expected one; and in the rest of it.
  Pricing open_ended, doubted, trusted;
  // When bins are sealed early: by the limit on open bins, and by the clock or a caller.
  Pricing few_open, hurried;
  Slots slots;
};

extern const Constants kConstants;

}  // namespace ahpack::forecast
