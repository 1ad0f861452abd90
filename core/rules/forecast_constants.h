// The forecast's constants, in thousandths. tests/forecast/fit.cc finds them, and
// docs/forecast.md gives the formulas. They decide stored bins, so they are frozen.
//
// A name that ends in `_by_x` is the power to which x is raised. Unless it says otherwise, any
// other constant is the base-2 logarithm of a factor.
#pragma once

namespace ahpack::forecast {

// How the sizes are learned.
struct Learning {
  int round_up;  // Plain.
  int blur, blur_by_count, blur_weight, blur_outside, prior;
  int drift_noise, drift;
};

// How a gap is priced. There is a set for each Outlook.
struct Pricing {
  int horizon;
  int supply, supply_by_horizon, supply_by_mean, supply_by_cells;
  int rivals, backlog, inflow;
  int crowding, crowding_by_horizon, crowding_by_mean, crowding_by_cells, crowding_by_fitting,
      crowding_by_reach, crowding_by_gap;
  int alone;  // Plain
  int above, below, near_by_cells, second;
  int far_above, far_below, far_range, far_by_horizon;
  int stock, stock_scale;
  int slope;
  int run, contest, contest_abs, contest_by_horizon, through, direct;
  int supply_by_variety, crowding_by_variety, stock_by_variety, crowding_by_small, supply_by_gap,
      alone_by_variety, lead;
  int toll, toll_behind, toll_by_horizon, toll_by_doubt, crowding_by_behind, crowding_by_doubt,
      supply_by_behind, noise_by_bins;
};

// What a limit on items a bin adds to the price.
struct Slots {
  int balance, sharpness, floor;
  int room_mean, room_spread /* Plain */, room_width;
  int need_mean, need_spread /* Plain */, need_width;
};

struct Constants {
  Learning learning;
  Pricing open_ended, known_length, few_open;
  Slots slots;
};

extern const Constants kConstants;

}  // namespace ahpack::forecast
